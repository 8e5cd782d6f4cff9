"""How long a sign-in lasts: until it is idle, or for days on a nurse's own phone."""

import time
from contextlib import suppress

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest
from django.utils.translation import gettext as _

from rostering.models import UnsentForm, User
from rostering.services.accounts import accounts, unsent
from rostering.services.common import access

ACTIVE_AT, STAYS, ASKED_AT, HAS_UNSENT = "active_at", "stays", "asked_to_stay_at", "has_unsent"
CHOICE_SECONDS = 600
"""How long a tick in the box waits for a code, or for the provider of single sign-on."""


def note_choice(request: HttpRequest, stay: bool) -> None:
    """Call it when the sign-in form is sent. The choice waits in the session for `begin`."""
    if stay and settings.STAY_DAYS:
        request.session[ASKED_AT] = time.time()
    else:
        request.session.pop(ASKED_AT, None)


def begin(request: HttpRequest, user: User, **signal: object) -> None:
    """Django calls this after every way of signing in."""
    asked = time.time() - request.session.pop(ASKED_AT, 0) < CHOICE_SECONDS
    _set_staying(request, asked and _may_stay(user))
    request.session[ACTIVE_AT] = time.time()
    request.session[HAS_UNSENT] = unsent.of(user).exists()
    if asked and not request.session[STAYS]:
        text = _("Your account sees other people's records, so it is still signed out when idle.")
        messages.info(request, text)


def drop_messages(request: HttpRequest, **signal: object) -> None:
    """On signing out: they wait in a cookie, where the next person would find them."""
    list(messages.get_messages(request))


def keep_or_end(request: HttpRequest, user: User) -> None:
    """Signs an idle user out, and otherwise notes what counts as activity."""
    if accounts.is_overdue(user):
        logout(request)
        messages.info(request, _("It is time to sign in with your work account again."))
        return
    idle = time.time() - request.session.get(ACTIVE_AT, 0)
    if idle < precision():
        return
    if request.session.get(STAYS) and not _may_stay(user):
        _set_staying(request, False)
    if seconds_left(request) <= 0:
        logout(request)
        messages.info(request, _("You were signed out, as Wardplan was not being used."))
    elif _is_by_hand(request):
        _note_activity(request)


def _note_activity(request: HttpRequest) -> None:
    """Saves at once, since the page must still open on a full disk."""
    request.session[ACTIVE_AT] = time.time()
    request.session.modified = False
    with suppress(UpdateError):
        request.session.save()
        # Only a cookie with a date needs sending again.
        request.session.modified = request.session.get(STAYS, False)


def precision() -> float:
    """Activity is noted this roughly, in seconds, so that reading seldom needs a write."""
    return min(30, settings.IDLE_SECONDS / 10)


def seconds_left(request: HttpRequest) -> float:
    allowed = _stay_seconds() if request.session.get(STAYS) else settings.IDLE_SECONDS
    return request.session.get(ACTIVE_AT, 0) + allowed - time.time()


def unsent_forms(request: HttpRequest, user: User) -> list[UnsentForm]:
    """Takes a query only in a session that began with some."""
    return list(unsent.of(user)) if request.session.get(HAS_UNSENT) else []


def _is_by_hand(request: HttpRequest) -> bool:
    """Opening a page or sending something. What scripts fetch never counts, so polling cannot."""
    return request.method == "POST" or "text/html" in request.headers.get("Accept", "")


def _may_stay(user: User) -> bool:
    return bool(settings.STAY_DAYS) and not access.sees_others(user)


def _stay_seconds() -> int:
    return settings.STAY_DAYS * 24 * 3600


def _set_staying(request: HttpRequest, stays: bool) -> None:
    request.session[STAYS] = stays
    # With 0, the cookie goes when the browser closes.
    request.session.set_expiry(_stay_seconds() if stays else 0)
