"""Tags and filters that every template has."""

from typing import Any

from django import template
from django.db.models import Model
from django.urls import reverse
from django.utils.formats import number_format
from django.utils.translation import ngettext

from rostering.colours import ink_on
from rostering.navigation import GROUP_STARTS, TABS

register = template.Library()


@register.inclusion_tag("components/tabs.html", takes_context=True)
def tabs(context: template.Context, owner: Model) -> dict[str, Any]:
    """The owner's tabs. The current one has the longest address that starts the page's.

    A page elsewhere names its tab's route as `ward_tab`, `period_tab` or `roster_tab`.
    """
    kind = str(owner._meta.model_name)
    links = [
        (label, reverse(route, args=[owner.pk]), route in GROUP_STARTS)
        for label, route in TABS[kind]
    ]
    path = context["request"].path
    current = max((url for _, url, _ in links if path.startswith(url)), key=len, default="")
    if route := context.get(f"{kind}_tab"):
        current = reverse(route, args=[owner.pk])
    return {"links": links, "current": current, "label": str(owner)}


@register.filter
def hours(minutes: float | None) -> str:
    """Minutes as a number of hours, to one decimal where there is any."""
    return "" if minutes is None else decimal(minutes / 60)


@register.filter
def decimal(number: float) -> str:
    rounded = round(number, 1)
    return number_format(rounded, 0 if rounded == int(rounded) else 1)


@register.filter
def duration(seconds: float) -> str:
    if seconds < 120:
        count = round(seconds)
        return ngettext("%(count)d second", "%(count)d seconds", count) % {"count": count}
    count = round(seconds / 60)
    return ngettext("%(count)d minute", "%(count)d minutes", count) % {"count": count}


@register.filter
def chip_style(colour: str) -> str:
    return f"background-color: {colour}; color: {ink_on(colour)}"
