"""The record of sign-ins."""

from django.db.models import QuerySet

from rostering.models import SignIn, User

RECENT = 10
# The first match counts, since browsers also name those that they descend from.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "FxiOS": "Firefox", "CriOS": "Chrome"}
_BROWSERS |= {"Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = {name: name for name in ("iPhone", "iPad", "Android", "Windows", "Mac", "Linux")}


def record(user: User | None, way: str, outcome: str, address: str | None, agent: str) -> None:
    """Of the User-Agent header, only the kind of browser and system is kept."""
    found = (
        next((name for mark, name in names.items() if mark in agent), "")
        for names in (_BROWSERS, _SYSTEMS)
    )
    device = ", ".join(filter(None, found))
    SignIn.objects.create(user=user, way=way, outcome=outcome, address=address, device=device)


def recent(user: User) -> QuerySet[SignIn]:
    return user.sign_ins.all()[:RECENT]
