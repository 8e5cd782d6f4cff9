"""The rows of the ward's roster on a nurse's phone. A template is too slow for so many cells."""

import datetime as dt
from collections.abc import Collection, Sequence

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from rostering.services.schedule import Duty
from rostering.templatetags.layout import chip_style

register = template.Library()
UNKNOWN = '<span class="muted">?</span>'


@register.simple_tag
def team_rows(
    nurses: Sequence[tuple[str, str]],
    own: str | None,
    days: Sequence[dt.date],
    duties: Sequence[Duty],
    unknown: Collection[dt.date],
) -> SafeString:
    """`nurses` are codes with names, and `own` is the reader's code."""
    empty = {day: _cell(day, UNKNOWN if day in unknown else "") for day in days}
    worked: dict[tuple[str, dt.date], str] = {}
    for duty in duties:
        cell = _cell(duty.date, key_chip(duty))
        worked.update({(code, duty.date): cell for code in duty.names})
    rows = []
    for code, name in nurses:
        start = '<tr class="own">' if code == own else "<tr>"
        cells = "".join(worked.get((code, day), empty[day]) for day in days)
        rows.append(f'{start}<th scope="row"><span>{escape(name)}</span></th>{cells}</tr>')
    return mark_safe("\n".join(rows))


@register.filter
def key_chip(duty: Duty) -> SafeString:
    """A shift's code in its colour, as the table and its key show it."""
    style = chip_style(duty.colour)
    return format_html('<span class="chip" style="{}">{}</span>', style, duty.shift.id)


def _cell(day: dt.date, html: str) -> str:
    return f'<td class="weekend">{html}</td>' if day.weekday() > 4 else f"<td>{html}</td>"
