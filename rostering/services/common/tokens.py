"""API tokens and calendar links: shown once, stored hashed, and ended at any time."""

import datetime as dt
import hashlib
import secrets

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering import outages
from rostering.models import Nurse, Token, User
from rostering.services.common import access, audit

MAX_API_TOKENS = 20
USE_PRECISION = dt.timedelta(minutes=10)
"""A token's last use is noted this roughly, so that reading seldom needs a write."""


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """A fast hash is enough, since 256 random bits cannot be guessed."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def api_tokens(user: User) -> QuerySet[Token]:
    return user.tokens.filter(nurse=None)


def add_api_token(user: User, name: str) -> tuple[Token, str]:
    """Returns the token and its secret, which cannot be had again."""
    if not name.strip():
        raise ValidationError({"name": _("Say what the token is for.")})
    if api_tokens(user).count() >= MAX_API_TOKENS:
        text = _("An account can have %(limit)d tokens. Revoke one first.")
        raise ValidationError(text % {"limit": MAX_API_TOKENS})
    secret = new_secret()
    token = Token(user=user, name=name.strip(), digest=digest(secret))
    token.full_clean()
    token.save()
    return token, secret


def revoke_api_token(user: User, pk: int) -> bool:
    """False if the user has no such token."""
    return bool(api_tokens(user).filter(pk=pk).delete()[0])


def find_api_token(secret: str) -> Token | None:
    return _use(Token.objects.filter(nurse=None), secret)


def calendar_links(nurse: Nurse) -> QuerySet[Token]:
    """Her own, and any that she made on a ward where she has since become a guest."""
    return Token.objects.filter(Q(nurse=nurse) | Q(nurse__home=nurse))


@transaction.atomic
def renew_calendar_link(nurse: Nurse) -> str:
    """Ends the nurse's calendar link, if any, and returns the secret of a new one."""
    if nurse.user is None:
        raise PermissionDenied
    secret = new_secret()
    fresh = {"digest": digest(secret), "created_at": timezone.now(), "last_used_at": None}
    calendar_links(nurse).exclude(nurse=nurse).delete()
    Token.objects.update_or_create(nurse=nurse, defaults={"user": nurse.user, **fresh})
    audit.record(nurse.user, nurse, "calendar_linked", _("Made a calendar link"))
    return secret


@transaction.atomic
def revoke_calendar_link(nurse: Nurse) -> None:
    if calendar_links(nurse).delete()[0]:
        audit.record(nurse.user, nurse, "calendar_unlinked", _("Ended their calendar link"))


def find_calendar_nurse(secret: str) -> Nurse | None:
    token = _use(Token.objects.exclude(nurse=None).select_related("nurse__ward"), secret)
    nurse = (token.nurse.home or token.nurse) if token and token.nurse else None
    if not (token and nurse and nurse.user_id == token.user_id):
        return None
    return (
        None if access.has_left(nurse) and access.has_left_ward(token.user, nurse.ward) else nurse
    )


def _use(tokens: QuerySet[Token], secret: str) -> Token | None:
    live = tokens.filter(user__is_active=True).select_related("user")
    token, now = live.filter(digest=digest(secret)).first(), timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > USE_PRECISION):
        with outages.dispensable():
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token
