"""Codes from an authenticator app (RFC 6238), and recovery codes for when it is lost."""

import datetime as dt
import secrets
from typing import NamedTuple
from urllib.parse import urlsplit

import pyotp
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import Authenticator, SignIn, User
from rostering.services.accounts import accounts
from rostering.services.common import access, tokens

STEP_SECONDS = 30
RECOVERY_CODES = 10
FREE_TRIES = 5
FIRST_LOCK, LONGEST_LOCK = dt.timedelta(minutes=15), dt.timedelta(days=1)
_RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
_RECOVERY_LENGTH = 16


class Verdict(NamedTuple):
    way: str
    outcome: str | None
    """None if the code was not looked at, because of a lock."""
    refusal: str = ""


def has(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def is_offered(user: User) -> bool:
    return has(user) or (settings.AUTHENTICATOR != "off" and accounts.is_local(user))


def is_required(user: User) -> bool:
    """Of everyone who sees more than a nurse does, unless the provider checks who they are."""
    asked = settings.AUTHENTICATOR == "managers"
    return asked and access.sees_others(user) and not accounts.is_connected(user)


def is_owed(user: User) -> bool:
    """Until it is set up, neither the pages nor the API serve this account."""
    return settings.AUTHENTICATOR == "managers" and not has(user) and is_required(user)


def new_secret() -> str:
    return pyotp.random_base32()


def address(user: User, secret: str) -> str:
    """What the QR code holds."""
    host = urlsplit(settings.SITE_URL).hostname or ""
    issuer = f"Wardplan {host}" if host and ":" not in host else "Wardplan"
    return pyotp.TOTP(secret).provisioning_uri(name=user.username, issuer_name=issuer)


@transaction.atomic
def set_up(user: User, password: str, secret: str, code: str) -> list[str]:
    """Returns the recovery codes. Ends the sessions and API tokens that a password alone opened."""
    step = _step_of(secret, _plain(code))
    if step is None:
        text = _("That code does not match. Check the time on your phone, and try the next one.")
        raise ValidationError({"code": text})
    fresh = {"secret": secret, "last_step": step}
    if not Authenticator.objects.get_or_create(user=user, defaults=fresh)[1]:
        raise ValidationError(_("This account has an authenticator already."))
    # Sessions are signed with the password's hash, so a new salt ends them.
    user.set_password(password)
    user.save(update_fields=["password"])
    tokens.api_tokens(user).delete()
    return renew_recovery_codes(user)


def renew_recovery_codes(user: User) -> list[str]:
    """They are shown once. Each has 79 random bits, so a fast hash is enough."""
    codes = [
        "".join(secrets.choice(_RECOVERY_LETTERS) for _each in range(_RECOVERY_LENGTH))
        for _each in range(RECOVERY_CODES)
    ]
    Authenticator.objects.filter(user=user).update(recovery_codes=list(map(tokens.digest, codes)))
    return ["-".join(code[at : at + 4] for at in range(0, len(code), 4)) for code in codes]


def recovery_codes_left(user: User) -> int:
    return len(Authenticator.objects.get(user=user).recovery_codes)


@transaction.atomic
def verify(user: User, typed: str) -> Verdict:
    """Uses up a code of either kind, or counts a wrong one. Call it outside any transaction.

    The count is the account's, from any address: whoever gets this far has the password.
    """
    code, now = _plain(typed), timezone.now()
    way = SignIn.Way.RECOVERY if len(code) == _RECOVERY_LENGTH else SignIn.Way.CODE
    own = Authenticator.objects.select_for_update().filter(user=user).first()
    if own is None:
        return Verdict(way, None, _("This account has no authenticator. Sign in again."))
    # A recovery code cannot be guessed, so it works during a lock too.
    if tokens.digest(code) in own.recovery_codes:
        own.recovery_codes.remove(tokens.digest(code))
    elif own.locked_until and own.locked_until > now:
        return Verdict(way, None, _wait(own.locked_until - now))
    elif (step := _step_of(own.secret, code)) and step > own.last_step:
        own.last_step = step
    else:
        return _count_failure(own, way, now)
    own.failures, own.locked_until = 0, None
    own.save()
    return Verdict(way, SignIn.Outcome.ENTERED)


def reset(user: User) -> bool:
    """Removes the account's authenticator and recovery codes. False if it had none."""
    return bool(Authenticator.objects.filter(user=user).delete()[0])


def _count_failure(own: Authenticator, way: str, now: dt.datetime) -> Verdict:
    own.failures += 1
    if own.failures < FREE_TRIES:
        own.save()
        text = _("That code is wrong or has been used. Try the next one.")
        return Verdict(way, SignIn.Outcome.FAILED, text)
    lock = min(FIRST_LOCK * 2 ** min(own.failures - FREE_TRIES, 10), LONGEST_LOCK)
    own.locked_until = now + lock
    own.save()
    return Verdict(way, SignIn.Outcome.LOCKED, _wait(lock))


def _wait(time: dt.timedelta) -> str:
    minutes = -(-time // dt.timedelta(minutes=1))
    return ngettext(
        "Too many wrong codes. Try again in %(count)d minute, or use a recovery code.",
        "Too many wrong codes. Try again in %(count)d minutes, or use a recovery code.",
        minutes,
    ) % {"count": minutes}


def _plain(typed: str) -> str:
    return "".join(filter(str.isalnum, typed)).lower()


def _step_of(secret: str, code: str) -> int | None:
    """The half minute whose code this is. A phone's clock may be out by one."""
    now, codes = int(timezone.now().timestamp()) // STEP_SECONDS, pyotp.HOTP(secret)
    near = (now + 1, now, now - 1)
    return next((step for step in near if constant_time_compare(codes.at(step), code)), None)
