"""The ways of signing in, from the environment. docs/signing-in.md lists the variables."""

import os
import re
from typing import NamedTuple

from django.core.exceptions import ImproperlyConfigured

from roster_site import environment

_ISSUER = re.compile(
    r"(https://[^\s/?#@]+|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?)(/[^\s?#]*)?"
)
_ROLE = re.compile(r"administrator|(manager|nurse|office):[1-9][0-9]{0,17}")


class Provider(NamedTuple):
    """The OpenID Connect provider."""

    issuer: str
    client_id: str
    client_secret: str
    name: str
    scopes: str
    groups_claim: str
    roles: dict[str, set[str]]
    """By role, such as "manager:3", the groups that give it."""
    ca_file: str
    trusted_days: int
    """How long its word lasts: for that long after a sign-in, sessions and API tokens work."""
    always_asks: bool
    """Whether it must ask who is there, even if it remembers someone in this browser."""


def provider(site: str) -> Provider | None:
    issuer = _text("WARDPLAN_OIDC_ISSUER")
    client = _text("WARDPLAN_OIDC_CLIENT_ID"), _text("WARDPLAN_OIDC_CLIENT_SECRET")
    if not (issuer or any(client)):
        return None
    if not _ISSUER.fullmatch(issuer) or "/.well-known/" in issuer:
        raise ImproperlyConfigured(
            "WARDPLAN_OIDC_ISSUER must be like https://login.example.org/staff, "
            f"without /.well-known/, not {issuer!r}"
        )
    if not all(client):
        raise ImproperlyConfigured(
            "Single sign-on needs both WARDPLAN_OIDC_CLIENT_ID and WARDPLAN_OIDC_CLIENT_SECRET"
        )
    if not site:
        raise ImproperlyConfigured("The provider sends people back, so set WARDPLAN_URL as well")
    scopes = (_text("WARDPLAN_OIDC_SCOPES") or "profile email").replace(",", " ").split()
    return Provider(
        issuer,
        *client,
        name=_text("WARDPLAN_OIDC_NAME"),
        scopes=" ".join(dict.fromkeys(["openid", *scopes])),
        groups_claim=_text("WARDPLAN_OIDC_GROUPS_CLAIM") or "groups",
        roles=_roles(),
        ca_file=environment.certificates("WARDPLAN_OIDC_CA_FILE"),
        trusted_days=environment.number("WARDPLAN_OIDC_DAYS", 30, least=1),
        always_asks=_choice("WARDPLAN_OIDC_PROMPT", "login", "auto") == "login",
    )


def passwords(provider: Provider | None) -> bool:
    allowed = _choice("WARDPLAN_PASSWORDS", "on", "off") == "on"
    if not (allowed or provider):
        raise ImproperlyConfigured(
            "With WARDPLAN_PASSWORDS off nobody could sign in: set WARDPLAN_OIDC_ISSUER as well"
        )
    return allowed


def authenticators() -> str:
    return _choice("WARDPLAN_AUTHENTICATOR", "off", "optional", "managers")


def _roles() -> dict[str, set[str]]:
    """The role comes first, since a group's name may hold any sign, as LDAP's do."""
    roles: dict[str, set[str]] = {}
    for entry in filter(str.strip, re.split(r"[;\n]", _text("WARDPLAN_OIDC_ROLES"))):
        role, _sign, group = (part.strip() for part in entry.partition("="))
        if not (group and _ROLE.fullmatch(role.lower())):
            raise ImproperlyConfigured(
                "Each entry of WARDPLAN_OIDC_ROLES must be like manager:3=GROUP, nurse:3=GROUP, "
                f"office:1=GROUP or administrator=GROUP, not {entry.strip()!r}"
            )
        roles.setdefault(role.lower(), set()).add(group)
    return roles


def _text(name: str) -> str:
    return os.environ.get(name, "").strip()


def _choice(name: str, *choices: str) -> str:
    """The first is the default. A slip is refused, since it could leave a way in open."""
    text = _text(name).lower() or choices[0]
    if text not in choices:
        named = f"{', '.join(choices[:-1])} or {choices[-1]}"
        raise ImproperlyConfigured(f"{name} must be {named}, not {text!r}")
    return text
