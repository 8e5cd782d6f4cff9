"""Which ways of signing in a page should offer."""

from typing import Any

from django import template
from django.conf import settings

from rostering.models import User
from rostering.services.accounts import accounts, authenticators

register = template.Library()


@register.simple_tag
def ways_in() -> dict[str, Any]:
    provider = settings.OIDC
    name = provider.name if provider else ""
    return {"passwords": settings.PASSWORDS, "provider": provider is not None, "name": name}


@register.simple_tag
def ways_of(user: User) -> dict[str, bool]:
    connected = accounts.is_connected(user)
    return {
        "password": settings.PASSWORDS and not connected,
        "authenticator": authenticators.is_offered(user),
        "connected": connected,
        "may_connect": settings.OIDC is not None and not connected,
    }
