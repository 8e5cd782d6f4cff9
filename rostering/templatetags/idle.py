"""The parts of every page that concern the end of a sign-in."""

from django import template
from django.conf import settings
from django.http import HttpRequest

from rostering import sessions
from rostering.models import User
from rostering.services.accounts import unsent

register = template.Library()
WARNING_SECONDS = 120


@register.inclusion_tag("accounts/_idle.html")
def idle_warning(request: HttpRequest, user: User) -> dict[str, object]:
    kept, here = sessions.unsent_forms(request, user), request.get_full_path()
    return {
        "facts": {
            "who": user.pk,
            "left": sessions.seconds_left(request),
            "warning": min(WARNING_SECONDS, settings.IDLE_SECONDS / 3),
            "precision": sessions.precision(),
            "ticket": unsent.ticket(user),
            "posted": request.method == "POST",
            "typed": next((each.fields for each in kept if each.path == here), None),
        },
        "elsewhere": [each for each in kept if each.path != here],
    }


@register.simple_tag
def stay_days() -> int:
    return settings.STAY_DAYS
