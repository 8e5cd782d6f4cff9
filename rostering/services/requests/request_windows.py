"""When a nurse may ask, or take a request back: deadlines and allowances."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.dates import DAY, month_end
from rostering.models import Nurse, Period, Request, Roster, Ward
from rostering.models.prepared import prepared
from rostering.services.common.in_force import today


@dataclass(frozen=True)
class Window:
    """The dates that share a deadline and an allowance: a period, or a month that has none yet."""

    start: dt.date
    end: dt.date
    period: Period | None
    closed: str
    """Why nurses can no longer ask. Empty while they can."""
    allowance: int | None
    used: int
    """Days with a wish. Leave is not counted, since a manager decides on it."""

    @property
    def left(self) -> int | None:
        return None if self.allowance is None else max(0, self.allowance - self.used)


def windows(nurse: Nurse, first: dt.date, last: dt.date) -> list[Window]:
    """The windows that these dates touch, in order."""
    return _windows(nurse, _periods(nurse.ward), first, last)


def windows_ahead(nurse: Nurse) -> list[Window]:
    """From today to the first window after the ward's last period. Any later one is open."""
    now, periods = today(nurse.ward), _periods(nurse.ward)
    return _windows(nurse, periods, now, max([now, *(each.end + DAY for each in periods)]))


def _periods(ward: Ward) -> list[Any]:
    periods = _periods_of(ward.pk)
    for period in periods:
        period.ward = ward
    return periods


@prepared
def _periods_of(ward: int) -> QuerySet[Any]:
    published = Roster.objects.published().filter(period=OuterRef("pk"))
    return Period.objects.filter(ward=ward).annotate(is_published=Exists(published))


@prepared
def _wishes(nurse: int, since: dt.date) -> QuerySet[Request]:
    standing = Request.objects.standing().singly().filter(nurse=nurse, until__gte=since)
    return standing.exclude(kind=Request.Kind.LEAVE)


def _windows(nurse: Nurse, periods: list[Any], first: dt.date, last: dt.date) -> list[Window]:
    spans = []
    while first <= last:
        period = next((each for each in periods if each.start <= first <= each.end), None)
        start, end = (period.start, period.end) if period else _unopened(first, periods)
        spans.append((start, end, period))
        first = end + DAY
    wishes = _wishes(nurse.pk, spans[0][0]) if spans else []
    return [
        Window(
            start,
            end,
            period,
            why_closed(period, period.is_published) if period else "",
            nurse.ward.request_allowance,
            sum(wish.days_within(start, end) for wish in wishes),
        )
        for start, end, period in spans
    ]


def _unopened(date: dt.date, periods: list[Any]) -> tuple[dt.date, dt.date]:
    """The part of the date's month that lies between the periods around it."""
    return (
        max([date.replace(day=1), *(each.end + DAY for each in periods if each.end < date)]),
        min([month_end(date), *(each.start - DAY for each in periods if each.start > date)]),
    )


def why_closed(period: Period, published: bool) -> str:
    if published:
        text = _("The roster for %(period)s is published. Offer a swap, or ask your manager.")
        return text % {"period": period}
    if period.deadline and period.deadline < today(period.ward):
        text = _("Requests for %(period)s closed on %(date)s. Please speak to your manager.")
        return text % {"period": period, "date": date_format(period.deadline)}
    return ""


def check_window(request: Request, window: Window) -> None:
    if window.closed:
        raise ValidationError({"date": window.closed})
    days = request.days_within(window.start, window.end)
    if not request.is_leave and window.left is not None and days > window.left:
        text = _("You have %(left)d of your %(allowance)d request days left for %(period)s.")
        name = window.period or date_format(window.start, "YEAR_MONTH_FORMAT")
        values = {"left": window.left, "allowance": window.allowance, "period": name}
        raise ValidationError(text % values)


def why_not_withdrawn(request: Request, known: Iterable[Window] | None = None) -> str:
    """Why the nurse can no longer take this back, or nothing. A list passes the `known` windows."""
    if request.is_waiting and request.is_leave:
        return ""
    if request.date < today(request.nurse.ward):
        return _("It has already begun. Please speak to your manager.")
    known = windows(request.nurse, request.date, request.until) if known is None else known
    closed = (each for each in known if each.closed and request.days_within(each.start, each.end))
    return next((window.closed for window in closed), "")
