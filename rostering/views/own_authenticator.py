"""Setting up an authenticator, and holding those who must have one to that."""

from collections.abc import Callable

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django_htmx.http import HttpResponseClientRedirect

from rostering.forms.accounts import CodeForm, NewAuthenticatorForm
from rostering.forms.base import errors_on
from rostering.services.accounts import authenticators
from rostering.services.common import tokens
from rostering.views import entering
from rostering.views.base import SignedIn
from rostering.views.form_pages import get_or_post

_SECRET = "new_authenticator"


class AuthenticatorFirst(MiddlewareMixin):
    """Asked at every request, so it holds however someone got in or became a manager."""

    def process_view(
        self, request: SignedIn, view: Callable[..., object], *arguments: object
    ) -> HttpResponse | None:
        if settings.AUTHENTICATOR != "managers" or view is authenticator:
            return None
        if not getattr(view, "login_required", True) or not authenticators.is_owed(request.user):
            return None
        page = reverse("authenticator")
        return HttpResponseClientRedirect(page) if request.htmx else redirect(page)


@sensitive_post_parameters()
@get_or_post
def authenticator(request: SignedIn) -> HttpResponse:
    if authenticators.has(request.user):
        return _look_after(request)
    if authenticators.is_offered(request.user) or authenticators.is_owed(request.user):
        return _set_up(request)
    raise Http404


def _set_up(request: SignedIn) -> HttpResponse:
    user, secret = request.user, request.session.setdefault(_SECRET, authenticators.new_secret())
    form = NewAuthenticatorForm(request, request.POST or None)
    if form.is_valid():
        with errors_on(form):
            password, code = form.cleaned_data["password"], form.cleaned_data["code"]
            codes = authenticators.set_up(user, password, secret, code)
            del request.session[_SECRET]
            update_session_auth_hash(request, user)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
    owed = authenticators.is_owed(user)
    context = {
        "form": form,
        "owed": owed,
        "layout": "layouts/entrance.html" if owed else "layouts/account.html",
        "address": authenticators.address(user, secret),
        "key": " ".join(secret[at : at + 4] for at in range(0, len(secret), 4)),
        "has_tokens": tokens.api_tokens(user).exists(),
    }
    return render(request, "accounts/authenticator_new.html", context)


def _look_after(request: SignedIn) -> HttpResponse:
    user, form = request.user, CodeForm(request.POST or None)
    if form.is_valid() and entering.accepts_code(request, user, form):
        if "remove" not in request.POST:
            codes = authenticators.renew_recovery_codes(user)
            return render(request, "accounts/recovery_codes.html", {"codes": codes})
        authenticators.reset(user)
        messages.success(request, _("The codes of that app no longer work."))
        return redirect("account")
    context = {
        "form": form,
        "left": authenticators.recovery_codes_left(user),
        "required": authenticators.is_required(user),
    }
    return render(request, "accounts/authenticator.html", context)


urlpatterns = [path("account/authenticator/", authenticator, name="authenticator")]
