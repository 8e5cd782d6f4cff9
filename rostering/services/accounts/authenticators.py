"""Codes from an authenticator app (RFC 6238), and recovery codes for when it is lost."""

from rostering.models import Authenticator, User


def has(user: User) -> bool:
    return Authenticator.objects.filter(user=user).exists()


def reset(user: User) -> bool:
    """Removes the account's authenticator and recovery codes. False if it had none."""
    return bool(Authenticator.objects.filter(user=user).delete()[0])
