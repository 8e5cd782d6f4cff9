"""Everything stored that bears on one period, read with a fixed number of queries."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import prefetch_related_objects

from rostering.dates import DAY
from rostering.models import (
    BankOffer,
    Contract,
    CoverLine,
    Nurse,
    Pair,
    PatternMember,
    Period,
    PeriodNurse,
    Pin,
    Request,
    Roster,
    ShiftType,
    Ward,
)
from rostering.services.common.in_force import in_force_before, today
from rostering.services.common.whereabouts import Whereabouts, whereabouts
from rostering.services.problem import input_queries as queries
from rostering.services.problem.homes import Home, homes_of
from rostering.services.terms.pattern_days import members_of
from rostering.services.terms.terms import TermsBook
from solver_core.toolkit import limits

HISTORY_DAYS = 28
"""The least that a period is given. Rules that reach further get more."""


@dataclass(frozen=True)
class Published:
    """The period's own version in force. It is empty if there is none."""

    start: dt.date = dt.date.max
    open_from: dt.date = dt.date.min
    cells: dict[str, list[str]] = field(default_factory=dict)
    targets: dict[str, dict[str, Any]] = field(default_factory=dict)

    def is_past(self, date: dt.date) -> bool:
        return self.start <= date < self.open_from

    def cell(self, nurse: str, date: dt.date) -> str | None:
        row, day = self.cells.get(nurse, ()), (date - self.start).days
        return row[day] if 0 <= day < len(row) else None


@dataclass(frozen=True, kw_only=True)
class Inputs:
    ward: Ward
    period: Period
    holidays: list[dt.date]
    shifts: list[ShiftType]
    cover: list[CoverLine]
    contracts: list[Contract]
    nurses: list[Nurse]
    """Those employed on some day of the period. The lists below are about them alone."""
    entries: dict[int, PeriodNurse]
    """By the nurse's primary key."""
    days_back: int
    """How much history the rules need."""
    requests: list[Request]
    """Also those before the period, since leave in the history matters."""
    proposed: list[Request]
    """The days of rosters that nurses propose, while the ward allows that."""
    pins: list[Pin]
    pairs: list[Pair]
    earlier: list[Roster]
    """The rosters in force before the period, the earliest first. They are light ones."""
    terms: TermsBook
    typed_balances: list[PeriodNurse]
    """Those given for this period or an earlier one."""
    members: dict[int, list[PatternMember]]
    """The patterns that each nurse follows, by her primary key."""
    offers: dict[tuple[int, dt.date], BankOffer]
    published: Published
    shared: dict[str, Whereabouts]
    """By code, for the guests and for those who are guests on other wards."""
    homes: dict[str, Home]
    """By each guest's code."""

    @cached_property
    def own_nurses(self) -> list[Nurse]:
        """Without the guests, whose hours and shares are their home wards' business."""
        return [nurse for nurse in self.nurses if nurse.home_id is None]

    @cached_property
    def shift_by_code(self) -> dict[str, ShiftType]:
        return {shift.code: shift for shift in self.shifts}

    @cached_property
    def first_start(self) -> dt.date:
        """Of the period that was opened first, so that adding an earlier one does not move it."""
        return (self.ward.periods.order_by("pk").first() or self.period).start

    def contract_of(self, nurse: Nurse) -> Contract:
        return self.terms.main_contract(nurse, self.period.start, self.period.end)


def load_inputs(period: Period, days_back: int = HISTORY_DAYS) -> Inputs:
    """With `days_back` of history, or as much more as the ward's rules need."""
    ward, span = period.ward, (period.start, period.end)
    scope = (ward.pk, *span)
    entries = {entry.nurse_id: entry for entry in queries.entries(*scope, period.pk)}
    contracts = list(ward.contracts.prefetch_related("rules"))
    nurses = queries.nurses(*scope)
    prefetch_related_objects(nurses, "skills", "rules")
    homes = homes_of([each for each in nurses if each.home_id], period, queries.COUNTED_REQUESTS)
    owners: list[Contract | Nurse] = [*contracts, *nurses]
    needed = [rule.to_solver().reach for owner in owners for rule in owner.rules.all()]
    needed += (home.reach for home in homes.values())
    days_back = min(max([days_back, *needed]), limits.MAX_HISTORY)
    reach = DAY * max([days_back, *(len(each.history or ()) for each in entries.values())])
    since = max(period.start, dt.date.min + reach) - reach
    last = period.end + DAY * ward.whole_days_off
    asked = queries.requests(*scope, period.start - DAY, period.end + DAY, since, last)
    pairs, cover = queries.pairs(*scope), queries.cover(ward.pk)
    prefetch_related_objects(pairs, "others")
    parts: list[Nurse | Pair | CoverLine] = [*nurses, *pairs, *cover]
    for part in parts:
        part.ward = ward
    members = defaultdict(list)
    for member in members_of(ward).filter(pattern__start__lte=period.end):
        members[member.nurse_id].append(member)
    has_bank = any(contract.is_bank for contract in contracts)
    offers = BankOffer.objects.filter(nurse__in=period.staff, date__range=span) if has_bank else ()
    needs_published = members or has_bank or today(ward) > period.start
    return Inputs(
        ward=ward,
        period=period,
        holidays=list(ward.holidays.filter(date__range=span).values_list("date", flat=True)),
        shifts=list(ward.shifts.prefetch_related("skills")),
        cover=cover,
        contracts=contracts,
        nurses=nurses,
        entries=entries,
        days_back=days_back,
        requests=[each for each in asked if not each.proposed],
        proposed=[each for each in asked if each.proposed and ward.self_rostering],
        pins=queries.pins(*scope),
        pairs=pairs,
        earlier=in_force_before(period),
        terms=TermsBook(ward, contracts),
        typed_balances=queries.typed_balances(*scope),
        members=dict(members),
        offers={(offer.nurse_id, offer.date): offer for offer in offers},
        published=_published(period) if needs_published else Published(),
        shared=whereabouts(
            [each for each in nurses if each.is_shared], since, period.end + DAY * days_back
        ),
        homes=homes,
    )


def _published(period: Period) -> Published:
    found = period.rosters.published().values_list("cells", "targets").first()
    return Published(period.start, today(period.ward), *found) if found else Published()
