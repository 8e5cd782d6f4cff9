"""Keeps what was typed when a sign-in ends, on the server and for the same person alone."""

import datetime as dt

from django.core import signing
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from rostering.models import UnsentForm, User

LIFE = dt.timedelta(hours=24)
MAX_PAGES = 10
MAX_BYTES = 500_000
_SALT = "rostering.unsent"


def ticket(user: User) -> str:
    """Lets a page hand its typing in, even if it wakes after the sign-in has ended.

    It reads nothing, and ends with the password.
    """
    return signing.dumps([user.pk, _seal(user)], salt=_SALT)


def holder(ticket: str) -> User | None:
    try:
        pk, seal = signing.loads(ticket, salt=_SALT, max_age=LIFE)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, is_active=True).first()
    return user if user and constant_time_compare(seal, _seal(user)) else None


def _seal(user: User) -> str:
    return signing.Signer(salt=_SALT).signature(user.password)


@transaction.atomic
def keep(user: User, path: str, title: str, fields: list[list[str]]) -> None:
    """With no fields, forgets the page."""
    if not fields:
        user.unsent_forms.filter(path=path).delete()
        return
    user.unsent_forms.update_or_create(path=path, defaults={"title": title, "fields": fields})
    oldest = list(user.unsent_forms.values_list("pk", flat=True)[MAX_PAGES:])
    user.unsent_forms.filter(pk__in=oldest).delete()


def of(user: User) -> QuerySet[UnsentForm]:
    return user.unsent_forms.filter(saved_at__gt=timezone.now() - LIFE)


def forget_old() -> None:
    UnsentForm.objects.filter(saved_at__lte=timezone.now() - LIFE).delete()
