"""The published version that a ward works to, and the days of it that are already past."""

import datetime as dt
from collections.abc import Iterable

from django.db.models import OuterRef, Subquery
from django.utils import timezone

from rostering.models import Period, Roster, Ward


def in_force(period: Period) -> Roster | None:
    """The version published last."""
    return period.rosters.published().first()


def in_force_for(periods: Iterable[Period]) -> list[Roster]:
    """The version in force for each of these periods that has one, by date, in one query."""
    latest = Roster.objects.published().filter(period=OuterRef("period")).values("pk")[:1]
    rosters = Roster.objects.filter(period__in=periods, pk=Subquery(latest))
    return list(rosters.select_related("period__ward").order_by("period__start", "period"))


def today(ward: Ward) -> dt.date:
    return timezone.localdate(timezone=ward.zone)


def first_open_day(period: Period) -> dt.date:
    """The first date that may still change. Until something is published, all of them may."""
    now = today(period.ward)
    return now if now > period.start and period.rosters.published().exists() else period.start
