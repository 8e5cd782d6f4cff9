"""The published version that a ward works to, and the days of it that are already past."""

import datetime as dt
from collections.abc import Iterable

from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import timezone

from rostering.models import Period, Roster, Ward
from rostering.models.prepared import prepared

# Building this takes longer than the database does to answer it. It is only ever narrowed further.
_LATEST = Roster.objects.published().filter(period=OuterRef("period")).values("pk")[:1]
_IN_FORCE = Roster.objects.filter(pk=Subquery(_LATEST)).order_by("period__start", "period_id")


def in_force(period: Period, *, light: bool = False) -> Roster | None:
    """The version published last. A `light` one is read without its large fields."""
    for roster in (_light_latest if light else _latest)(period.pk):
        roster.period = period
        return roster
    return None


@prepared
def _latest(period: int) -> QuerySet[Roster]:
    return Roster.objects.published().filter(period=period)[:1]


@prepared
def _light_latest(period: int) -> QuerySet[Roster]:
    return Roster.objects.published().light().filter(period=period)[:1]


def in_force_id(period_id: int) -> int | None:
    return Roster.objects.published().filter(period=period_id).values_list("pk", flat=True).first()


def in_force_for(periods: Iterable[Period], *, light: bool = False) -> list[Roster]:
    """The version in force for each of these periods that has one, by date, in one query."""
    found = _IN_FORCE.filter(period__in=periods).select_related("period__ward")
    return list(found.light() if light else found)


def in_force_between(ward: Ward, first: dt.date, last: dt.date) -> list[Roster]:
    """The versions in force on any of these days, by date."""
    rosters = _between(ward.pk, first, last)
    for roster in rosters:
        roster.period.ward = ward
    return rosters


@prepared
def _between(ward: int, first: dt.date, last: dt.date) -> QuerySet[Roster]:
    touching = _IN_FORCE.filter(period__ward=ward, period__start__lte=last, period__end__gte=first)
    return touching.select_related("period")


def in_force_before(period: Period) -> list[Roster]:
    """Light versions of the ward's earlier periods, by date."""
    return _before(period.ward_id, period.start)


@prepared
def _before(ward: int, date: dt.date) -> QuerySet[Roster]:
    earlier = _IN_FORCE.filter(period__ward=ward, period__end__lt=date)
    return earlier.light().select_related("period__ward")


def in_force_on(wards: Iterable[int], first: dt.date, last: dt.date) -> list[Roster]:
    """Light versions of the wards with these ids that touch these days, by date."""
    touching = Period.objects.filter(ward__in=wards, start__lte=last, end__gte=first)
    return in_force_for(touching, light=True)


def today(ward: Ward) -> dt.date:
    return timezone.localdate(timezone=ward.zone)


def first_open_day(period: Period) -> dt.date:
    """The first date that may still change. Until something is published, all of them may."""
    now = today(period.ward)
    return now if now > period.start and period.rosters.published().exists() else period.start
