"""The last steps of every way in: the authenticator code, the record and the session."""

import time

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.urls import path, reverse
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_post_parameters

from rostering.forms.accounts import CodeForm
from rostering.middleware import client_address
from rostering.models import Link, SignIn, User
from rostering.services.accounts import authenticators, sign_ins
from rostering.views.form_pages import get_or_post

CODE_SECONDS = 600
_WAITING = "waiting_for_code"


def enter(request: HttpRequest, user: User, way: str, onward: str) -> HttpResponse:
    """For someone who has shown a password, a link or the provider's word."""
    if not authenticators.has(user):
        return _let_in(request, user, way, onward)
    note(request, user, way, SignIn.Outcome.CODE_ASKED)
    request.session.cycle_key()
    request.session[_WAITING] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "until": time.time() + CODE_SECONDS,
        "onward": onward,
    }
    return redirect("login-code")


def note(request: HttpRequest, user: User | None, way: str, outcome: str) -> None:
    agent = request.headers.get("User-Agent", "")
    sign_ins.record(user, way, outcome, client_address(request) or None, agent)


def asked_for(request: HttpRequest) -> str:
    """The page that sent someone to sign in, if it is one of this site's."""
    page = request.POST.get("next", request.GET.get("next", ""))
    is_ours = url_has_allowed_host_and_scheme(page, {request.get_host()}, request.is_secure())
    return page if is_ours and "/" in page else reverse("home")


def after_joining(link: Link) -> str:
    if link.hospital:
        return resolve_url(link.hospital)
    return reverse("my-shifts" if link.nurse else "ward", args=[link.ward_id])


@login_not_required
@sensitive_post_parameters()
@get_or_post
def code(request: HttpRequest) -> HttpResponse:
    user = _waiting(request)
    if user is None:
        messages.info(request, _("That took too long. Sign in again."))
        return redirect("login")
    form = CodeForm(request.POST or None)
    if form.is_valid() and (way := accepts_code(request, user, form)):
        if way == SignIn.Way.RECOVERY:
            _count_recovery_codes(request, user)
        return _let_in(request, user, way, request.session[_WAITING]["onward"])
    return render(request, "accounts/code.html", {"form": form})


def accepts_code(request: HttpRequest, user: User, form: CodeForm) -> str | None:
    """Which kind of code it was. A wrong one is recorded, and shown on the form."""
    verdict = authenticators.verify(user, form.cleaned_data["code"])
    if not verdict.refusal:
        return verdict.way
    if verdict.outcome:
        note(request, user, verdict.way, verdict.outcome)
    form.add_error("code", verdict.refusal)
    return None


def _waiting(request: HttpRequest) -> User | None:
    waiting = request.session.get(_WAITING)
    if not waiting or waiting["until"] < time.time():
        return None
    user = User.objects.filter(pk=waiting["user"], is_active=True).first()
    same = user and constant_time_compare(waiting["password"], user.get_session_auth_hash())
    return user if same else None


def _count_recovery_codes(request: HttpRequest, user: User) -> None:
    left = authenticators.recovery_codes_left(user)
    text = ngettext(
        "You have %(count)d recovery code left. You can make new ones under Your account.",
        "You have %(count)d recovery codes left. You can make new ones under Your account.",
        left,
    )
    messages.warning(request, text % {"count": left})


def _let_in(request: HttpRequest, user: User, way: str, onward: str) -> HttpResponse:
    request.session.pop(_WAITING, None)
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    note(request, user, way, SignIn.Outcome.ENTERED)
    return redirect(onward)


urlpatterns = [path("login/code/", code, name="login-code")]
