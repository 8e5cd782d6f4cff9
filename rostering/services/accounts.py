"""The first account of a new install."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac

from rostering.models import User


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
