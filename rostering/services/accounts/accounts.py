"""The first account of a new install, the two kinds of account, and people's own details."""

import datetime as dt

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac

from rostering.models import Identity, User


def issuer() -> str:
    """The provider of single sign-on. Empty if there is none."""
    return settings.OIDC.issuer.rstrip("/") if settings.OIDC else ""


def is_connected(user: User) -> bool:
    """Whether it signs in by today's provider, and so in no other way."""
    return bool(issuer()) and Identity.objects.filter(user=user, issuer=issuer()).exists()


def is_overdue(user: User, within: dt.timedelta = dt.timedelta()) -> bool:
    """The provider speaks only at a sign-in, so someone it has blocked must not get by without."""
    if not (settings.OIDC and user.last_login):
        return False
    due = user.last_login + dt.timedelta(days=settings.OIDC.trusted_days)
    return timezone.now() + within > due and is_connected(user)


def is_local(user: User) -> bool:
    """Whether it may have a password."""
    return settings.PASSWORDS and not is_connected(user)


def setup_token() -> str | None:
    """The secret of the set-up link, until it is used. Only the server's terminal shows it."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("rostering.setup", "first account", algorithm="sha256").hexdigest()[:32]


def opens_setup(token: str) -> bool:
    expected = setup_token()
    return expected is not None and constant_time_compare(token, expected)


@transaction.atomic
def claim_install(token: str, user: User) -> User:
    """Saves this new user as the install's owner, which ends the set-up link."""
    if not opens_setup(token):
        raise PermissionDenied
    user.is_superuser = True
    user.save()
    return user


@transaction.atomic
def save_details(user: User) -> None:
    """Saves a changed name or address. Links mailed to the old address stop working."""
    if not User.objects.filter(pk=user.pk, email=user.email).exists():
        user.links.filter(ward=None).delete()
    user.save(update_fields=["first_name", "last_name", "email"])


def choose_language(user: User, language: str) -> None:
    user.language = language
    user.save(update_fields=["language"])
