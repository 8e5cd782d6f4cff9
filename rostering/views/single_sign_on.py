"""Going to the provider of single sign-on, and coming back."""

from typing import Any, Literal

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET

from rostering.forms.accounts import OwnPasswordForm
from rostering.models import SignIn, User
from rostering.services.accounts import accounts, identities, provider
from rostering.views import entering
from rostering.views.base import SignedIn
from rostering.views.form_pages import get_or_post

Purpose = Literal["sign-in", "invitation", "set-up", "link", "connect"]
# A link's secret waits in the browser, since the database holds only digests.
_SECRET = "wardplan_link"


def is_chosen(request: HttpRequest) -> bool:
    return settings.OIDC is not None and "provider" in request.POST


def leave(request: HttpRequest, purpose: Purpose, secret: str = "") -> HttpResponse:
    """A page and no redirect, since a form may only lead to this site."""
    errand = {"purpose": purpose, "user": request.user.pk, "onward": entering.asked_for(request)}
    try:
        # What binds an account for good must not take whoever was last at this computer.
        address = provider.begin(request, errand, ask=purpose != "sign-in")
    except provider.Failure as failure:
        return _failed(request, str(failure), failure.status)
    response = render(request, "accounts/to_provider.html", {"address": address})
    if secret:
        response.set_cookie(
            _SECRET,
            secret,
            max_age=1800,
            path=reverse("provider-return"),
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
    return response


@sensitive_post_parameters()
@get_or_post
def connect(request: SignedIn) -> HttpResponse:
    if settings.OIDC is None:
        raise Http404
    if accounts.is_connected(request.user):
        return redirect("account")
    form = OwnPasswordForm(request, request.POST or None)
    if form.is_valid():
        return leave(request, "connect")
    return render(request, "accounts/connect.html", {"form": form})


@login_not_required
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    if settings.OIDC is None:
        raise Http404
    try:
        person, errand = provider.finish(request)
    except provider.Failure as failure:
        return _failed(request, str(failure), failure.status)
    try:
        user, onward = _carry_out(request, person, errand)
    except ValidationError as error:
        known = identities.account_of(person)
        entering.note(request, known, SignIn.Way.PROVIDER, SignIn.Outcome.FAILED)
        response = _failed(request, " ".join(error.messages), 403)
    else:
        response = entering.enter(request, user, SignIn.Way.PROVIDER, onward)
        if errand["purpose"] in ("connect", "link"):
            messages.success(request, _("From now on you sign in with your work account."))
    response.delete_cookie(_SECRET, path=reverse("provider-return"))
    return response


def _carry_out(
    request: HttpRequest, person: provider.Person, errand: dict[str, Any]
) -> tuple[User, str]:
    secret = request.COOKIES.get(_SECRET, "")
    match errand["purpose"]:
        case "invitation":
            user, link = identities.accept_invitation(person, secret)
            return user, entering.after_joining(link)
        case "set-up":
            return identities.claim_install(person, secret), reverse("home")
        case "link":
            return identities.connect_by_link(person, secret), reverse("home")
        case "connect":
            if not isinstance(request.user, User) or request.user.pk != errand["user"]:
                raise ValidationError(_("That took too long. Sign in again."))
            return identities.connect(request.user, person), reverse("account")
    return identities.sign_in(person), errand["onward"]


def _failed(request: HttpRequest, text: str, status: int) -> HttpResponse:
    return render(request, "accounts/provider_failed.html", {"text": text}, status=status)


urlpatterns = [
    path("login/provider/", come_back, name="provider-return"),
    path("account/connect/", connect, name="provider-connect"),
]
