"""What people do with their own account: details, password, API tokens and notices."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from rostering.forms.accounts import ChangePasswordForm, DetailsForm, TokenForm
from rostering.models import User, Ward
from rostering.services.accounts import accounts, passwords, sign_ins
from rostering.services.common import notices, tokens
from rostering.views.base import SignedIn
from rostering.views.form_pages import get_or_post

NOTICES_A_PAGE = 30


@sensitive_post_parameters()
@get_or_post
def details(request: SignedIn) -> HttpResponse:
    # A copy, since a rejected form leaves what was typed on its instance.
    user = User.objects.get(pk=request.user.pk)
    form = DetailsForm(request.POST or None, instance=user, request=request)
    if form.is_valid():
        accounts.save_details(form.instance)
        messages.success(request, _("Your details are saved."))
        return redirect("account")
    events = user.account_events.select_related("actor")
    context = {"form": form, "sign_ins": sign_ins.recent(user), "events": events}
    ward = Ward.objects.filter(memberships__user=user).first()
    with timezone.override(ward.zone if ward else None):
        return render(request, "accounts/details.html", context)


@sensitive_post_parameters()
@get_or_post
def password(request: SignedIn) -> HttpResponse:
    if not accounts.is_local(request.user):
        raise Http404
    form = ChangePasswordForm(request, request.POST or None)
    if form.is_valid():
        passwords.change(request.user, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password is changed, and other devices are signed out."))
        return redirect("account")
    return render(request, "accounts/password.html", {"form": form})


@get_or_post
def api_tokens(request: SignedIn) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        try:
            secret = tokens.add_api_token(request.user, form.cleaned_data["name"])[1]
            form = TokenForm()
        except ValidationError as error:
            form.add_error(None, error)
    context = {"form": form, "secret": secret, "tokens": tokens.api_tokens(request.user)}
    return render(request, "accounts/tokens.html", context)


@require_POST
def revoke_token(request: SignedIn, pk: int) -> HttpResponse:
    if not tokens.revoke_api_token(request.user, pk):
        raise Http404
    messages.success(request, _("The token no longer works."))
    return redirect("tokens")


@require_safe
def notice_list(request: SignedIn) -> HttpResponse:
    own = notices.notices_of(request.user).select_related("ward")
    shown = Paginator(own, NOTICES_A_PAGE).get_page(request.GET.get("page"))
    unread = [notice.pk for notice in shown if notice.read_at is None]
    return render(request, "accounts/notices.html", {"notices": shown, "unread": unread})


@require_POST
def notices_read(request: SignedIn) -> HttpResponse:
    """The list posts here once it is on the screen."""
    named = request.POST.getlist("notice")
    notices.mark_read(request.user, (int(pk) for pk in named if pk.isdecimal() and len(pk) < 19))
    return HttpResponse() if request.htmx else redirect("notices")


urlpatterns = [
    path("account/", details, name="account"),
    path("account/password/", password, name="password-change"),
    path("account/tokens/", api_tokens, name="tokens"),
    path("tokens/<int:pk>/revoke/", revoke_token, name="token-revoke"),
    path("notices/", notice_list, name="notices"),
    path("notices/read/", notices_read, name="notices-read"),
]
