"""The queries behind a period's `Inputs`. Most take a ward's id and the period's two dates."""

import datetime as dt
from typing import Any

from django.db.models import Q, QuerySet

from rostering.models import CoverLine, Nurse, Pair, PeriodNurse, Pin, Request
from rostering.models.periods import at_work
from rostering.models.prepared import prepared
from rostering.services.common.elsewhere import IS_SHARED

# A wish counts as soon as it is made. Leave, and anything else hard, counts once approved.
COUNTED_REQUESTS = Q(state=Request.State.APPROVED) | Q(
    state=Request.State.PENDING, weight__isnull=False
)


def _staff(ward: int, start: dt.date, end: dt.date) -> QuerySet[Nurse]:
    return at_work(Nurse.objects.filter(ward=ward), start, end)


@prepared
def nurses(ward: int, start: dt.date, end: dt.date) -> QuerySet[Any]:
    """Each with `is_shared`."""
    return _staff(ward, start, end).annotate(is_shared=IS_SHARED)


@prepared
def entries(ward: int, start: dt.date, end: dt.date, period: int) -> QuerySet[PeriodNurse]:
    return PeriodNurse.objects.filter(period=period, nurse__in=_staff(ward, start, end))


@prepared
def typed_balances(ward: int, start: dt.date, end: dt.date) -> QuerySet[PeriodNurse]:
    rows = PeriodNurse.objects.filter(nurse__in=_staff(ward, start, end), period__start__lte=start)
    return rows.exclude(
        minutes_balance=None, nights_balance=None, weekends_balance=None, holidays_balance=None
    ).select_related("period", "nurse")


@prepared
def requests(
    ward: int,
    start: dt.date,
    end: dt.date,
    day_before: dt.date,
    day_after: dt.date,
    leave_since: dt.date,
    days_off_until: dt.date,
) -> QuerySet[Request]:
    return Request.objects.filter(
        COUNTED_REQUESTS,
        Q(until__gte=start, date__lte=end)
        | Q(kind=Request.Kind.DAY_OFF, proposed=False, until__gte=start, date__lte=days_off_until)
        | Q(kind=Request.Kind.LEAVE, until__gte=leave_since, date__lte=end)
        # Hours on the day before or after can overlap a shift of the period.
        | Q(from_time__isnull=False, until__gte=day_before, date__lte=day_after),
        nurse__in=_staff(ward, start, end),
    ).select_related("nurse", "shift")


@prepared
def pins(ward: int, start: dt.date, end: dt.date) -> QuerySet[Pin]:
    rows = Pin.objects.filter(nurse__in=_staff(ward, start, end), date__gte=start, date__lte=end)
    return rows.select_related("nurse", "shift", "role")


@prepared
def pairs(ward: int, start: dt.date, end: dt.date) -> QuerySet[Pair]:
    rows = Pair.objects.filter(ward=ward, first__in=_staff(ward, start, end))
    return rows.select_related("first", "second")


@prepared
def cover(ward: int) -> QuerySet[CoverLine]:
    return CoverLine.objects.filter(ward=ward).select_related("shift", "skill")
