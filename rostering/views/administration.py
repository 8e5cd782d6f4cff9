"""A site administrator's pages: accounts, sign-ins, and what administrators have done."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.db.models import Model, Prefetch, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from rostering.forms.administration import ReasonForm
from rostering.forms.base import errors_on
from rostering.models import AccountEvent, SignIn, User
from rostering.services.accounts import administration, authenticators, sign_ins
from rostering.services.common import access
from rostering.services.common.links import full_address
from rostering.views.base import SignedIn
from rostering.views.form_pages import View, bind, get_or_post

ROWS_A_PAGE = 50
Row = TypeVar("Row", bound=Model)


def for_administrators(view: View) -> View:
    @wraps(view)
    def guarded(request: SignedIn, **route: int) -> HttpResponse:
        access.require_administrator(request.user)
        return view(request, **route)

    return guarded


def _page_of(request: SignedIn, rows: QuerySet[Row]) -> Page[Row]:
    return Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page"))


@require_safe
@for_administrators
def account_list(request: SignedIn) -> HttpResponse:
    words, only = request.GET.get("q", ""), request.GET.get("only", "")
    roles = Prefetch("memberships", access.MEMBERSHIPS.order_by("ward__name"))
    shown = _page_of(request, administration.search(words, only).prefetch_related(roles, "offices"))
    rows = [(each, access.current(each.memberships.all())) for each in shown]
    context = {"accounts": shown, "rows": rows, "words": words, "only": only}
    return render(request, "site/accounts.html", context)


@require_safe
@for_administrators
def account(request: SignedIn, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    roles = access.MEMBERSHIPS.filter(user=user).order_by("ward__name")
    context = {
        "account": user,
        "roles": [(it, access.has_ended(it), administration.may_take_over(it)) for it in roles],
        "has_authenticator": authenticators.has(user),
        "api_tokens": user.tokens.filter(nurse=None).count(),
        "calendar_links": user.tokens.exclude(nurse=None).count(),
        "sign_ins": sign_ins.recent(user),
        "events": user.account_events.select_related("actor")[:ROWS_A_PAGE],
    }
    return render(request, "site/account.html", context)


@require_safe
@for_administrators
def sign_in_list(request: SignedIn) -> HttpResponse:
    rows = SignIn.objects.select_related("user")
    named = request.GET.get("account", "")
    user = get_object_or_404(User, pk=named) if named.isdecimal() and len(named) < 19 else None
    if user:
        rows = rows.filter(user=user)
    if failed := "failed" in request.GET:
        rows = rows.exclude(outcome=SignIn.Outcome.ENTERED)
    context = {"sign_ins": _page_of(request, rows), "account": user, "failed": failed}
    return render(request, "site/sign_ins.html", context)


@require_safe
@for_administrators
def trail(request: SignedIn) -> HttpResponse:
    events = AccountEvent.objects.select_related("user", "actor")
    return render(request, "site/trail.html", {"events": _page_of(request, events)})


def _confirm(
    request: SignedIn, user: User, act: Callable[[str], str | None], done: str, **context: object
) -> HttpResponse:
    """Asks for a reason and passes it to `act`, which may give the path of a link to show."""
    form, back = bind(ReasonForm, request), reverse("site-account", args=[user.pk])
    if form.is_valid():
        with errors_on(form):
            if link := act(form.cleaned_data["reason"]):
                shown = {"account": user, "address": full_address(request, link)}
                return render(request, "site/link.html", shown)
            messages.success(request, done)
            return redirect(back)
    text = _("This goes on record, and the managers of their wards are told.")
    asked = {"form": form, "back": back, "text": text}
    return render(request, "site/confirm.html", asked | context)


@get_or_post
@for_administrators
def close(request: SignedIn, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    alone = _("%(ward)s will have no manager. You can then make one of its nurses the manager.")
    return _confirm(
        request,
        user,
        lambda reason: administration.close(user, request.user, reason),
        _("The account is closed."),
        title=_("Close the account of %(name)s?") % {"name": user},
        consequences=[
            _("They are signed out everywhere, and their password stops working."),
            _("Their API tokens, calendar links, open swaps and the invitations they made end."),
            _("Their shifts and roles stay, and you can reopen the account."),
            *(alone % {"ward": ward} for ward in administration.managed_alone(user)),
        ],
        submit=_("Close the account"),
    )


@get_or_post
@for_administrators
def reopen(request: SignedIn, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    return _confirm(
        request,
        user,
        lambda reason: administration.reopen(user, request.user, reason),
        _("The account is open. Unless it uses single sign-on, it needs a recovery link."),
        title=_("Reopen the account of %(name)s?") % {"name": user},
        consequences=[_("It has its roles again. Its old password, tokens and links stay ended.")],
        submit=_("Reopen"),
        tone="primary",
    )


@get_or_post
@for_administrators
def recover(request: SignedIn, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    if administration.is_mailed(user):
        way = _("The link is emailed to %(address)s. You do not see it.") % {"address": user.email}
    else:
        way = _("No email can reach them, so you get the link. Check who is asking for it.")
    return _confirm(
        request,
        user,
        lambda reason: administration.recover(user, request.user, reason),
        _("The link is on its way."),
        title=_("Make a recovery link for %(name)s?") % {"name": user},
        consequences=[way, _("Using it ends their old password, sessions and API tokens.")],
        submit=_("Make the link"),
        tone="primary",
    )


@get_or_post
@for_administrators
def remove_authenticator(request: SignedIn, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    return _confirm(
        request,
        user,
        lambda reason: administration.remove_authenticator(user, request.user, reason),
        _("The authenticator is removed."),
        title=_("Remove the authenticator of %(name)s?") % {"name": user},
        consequences=[_("Their password alone then lets them in. Check who is asking for this.")],
        submit=_("Remove"),
    )


@get_or_post
@for_administrators
def make_manager(request: SignedIn, pk: int) -> HttpResponse:
    membership = get_object_or_404(access.MEMBERSHIPS, pk=pk)
    names = {"name": membership.user, "ward": membership.ward}
    return _confirm(
        request,
        membership.user,
        lambda reason: administration.make_manager(membership, request.user, reason),
        _("The role is changed."),
        title=_("Make %(name)s the manager of %(ward)s?") % names,
        consequences=[_("They will see and change everything in the ward, sickness included.")],
        submit=_("Make a manager"),
    )


urlpatterns = [
    path("site/accounts/", account_list, name="site-accounts"),
    path("site/accounts/<int:pk>/", account, name="site-account"),
    path("site/accounts/<int:pk>/close/", close, name="site-account-close"),
    path("site/accounts/<int:pk>/reopen/", reopen, name="site-account-reopen"),
    path("site/accounts/<int:pk>/recover/", recover, name="site-account-recover"),
    path("site/accounts/<int:pk>/authenticator/", remove_authenticator, name="site-account-codes"),
    path("site/members/<int:pk>/manager/", make_manager, name="site-member-manager"),
    path("site/sign-ins/", sign_in_list, name="site-sign-ins"),
    path("site/activity/", trail, name="site-activity"),
]
