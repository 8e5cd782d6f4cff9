"""What a nurse may see of the published rosters: everyone's shifts, and their own figures."""

import copy
import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain

from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.colours import DEFAULT_COLOUR
from rostering.dates import DAY, days_from, start_of_week
from rostering.models import Nurse, Request, Roster, ShiftType, Ward
from rostering.models.prepared import prepared
from rostering.services.common.elsewhere import is_taken, own_cell
from rostering.services.common.in_force import in_force_between
from rostering.services.common.mail import one_line
from rostering.services.display.breakdowns import Breakdown
from rostering.services.display.duties import Away, Duty, Published
from rostering.services.display.marks import times_of
from rostering.services.problem.totals import Totals, totals_by_nurse
from rostering.services.time_account.sums import Sums, sums_in
from solver_core import Shift, Violation


@dataclass(frozen=True)
class Figures:
    """How one published roster treats one nurse."""

    roster: Roster
    totals: Totals
    breakdown: list[Violation]
    """Only the nurse's own. Cover and pairs belong to the ward, and name other people."""
    _sums: Callable[[], dict[int, Sums]]

    @property
    def penalty(self) -> int:
        return sum(each.penalty for each in self.breakdown)

    @property
    def hours(self) -> Sums:
        """As in the account. `totals` are those of the roster as it was published."""
        return self._sums()[self.roster.period_id]


class Schedule:
    """The rosters in force from one date to another. It never holds a draft."""

    def __init__(self, ward: Ward, first: dt.date, last: dt.date = dt.date.max) -> None:
        self.first, self.last = first, last
        self.rosters = in_force_between(ward, first, last)
        self.colours = dict(_colours(ward.pk))
        self._ward = ward
        away = Away(ward, first, last)
        self._published = {roster.pk: Published(roster, away) for roster in self.rosters}

    def between(self, first: dt.date, last: dt.date = dt.date.max) -> "Schedule":
        """The schedule of other days. It takes no query if this one has them."""
        if first < self.first or last > self.last:
            return Schedule(self._ward, first, last)
        part = copy.copy(self)
        part.first, part.last = first, last
        part.rosters = [r for r in self.rosters if r.period.start <= last and r.period.end >= first]
        return part

    def is_published(self, date: dt.date) -> bool:
        return any(each.problem.start <= date <= each.problem.end for each in self.rosters)

    def duties(self, date: dt.date) -> list[Duty]:
        """The day's plain shifts that anyone was given, alone or in a combined duty."""
        return [
            duty
            for roster in self.rosters
            if roster.problem.start <= date <= roster.problem.end
            for shift in roster.problem.shifts
            if not (shift.parts or is_taken(shift.id))
            and ((duty := self._duty(roster, date, shift)).names or duty.absent)
        ]

    def duties_of(self, nurse: Nurse) -> Iterator[Duty]:
        """By date."""
        return self.duties_by_code(nurse.code)

    def duties_by_code(self, code: str) -> Iterator[Duty]:
        for roster in self.rosters:
            problem = roster.problem
            for date, cell in zip(problem.dates, roster.cells.get(code, ()), strict=False):
                if own_cell(cell) in problem.shift_by_id and self.first <= date <= self.last:
                    yield self._duty(roster, date, problem.shift_by_id[cell], code)

    def staff_by_grade(self) -> dict[str, dict[str, str]]:
        """Each grade's names by code. Someone whose grade changes stands under the earlier."""
        found: dict[str, dict[str, str]] = {}
        for roster in self.rosters:
            listed = {code for names in found.values() for code in names}
            for grade, codes in self._published[roster.pk].grades.items():
                for code in (each for each in codes if each not in listed):
                    found.setdefault(grade, {})[code] = roster.problem.nurse_by_id[code].label
        return found

    def figures_of(self, nurse: Nurse) -> list[Figures]:
        sums = cache(lambda: sums_in(self.rosters, nurse))
        return [
            Figures(
                roster,
                _totals(roster, nurse.code),
                Breakdown(roster).share_of(nurse.code).worst_first,
                sums,
            )
            for roster in self.rosters
            if nurse.code in roster.cells
        ]

    def _duty(self, roster: Roster, date: dt.date, shift: Shift, nurse: str = "") -> Duty:
        colour = self.colours.get(shift.id, DEFAULT_COLOUR)
        return Duty(self._published[roster.pk], date, shift, colour, nurse)


def duties_as_guest(
    nurse: Nurse, first: dt.date, last: dt.date = dt.date.max
) -> dict[Nurse, list[Duty]]:
    """Her published shifts on other wards, under her row on each."""
    near = nurse.guests.exclude(first_day__gt=last).exclude(last_day__lt=first)
    return {
        guest: list(Schedule(guest.ward, first, last).duties_of(guest))
        for guest in near.select_related("ward")
    }


def duties_anywhere(nurse: Nurse, at_home: Schedule) -> list[Duty]:
    """On all wards, for the days of her home ward's schedule, by date."""
    away = duties_as_guest(nurse, at_home.first, at_home.last) if nurse.ward.hospital_id else {}
    return sorted(chain(at_home.duties_of(nurse), *away.values()), key=lambda duty: duty.date)


def _totals(roster: Roster, code: str) -> Totals:
    alone = replace(roster.problem, nurses=(roster.problem.nurse_by_id[code],))
    return totals_by_nurse(alone, roster.cells, roster.targets)[code]


def leave_of(
    nurse: Nurse, first: dt.date, last: dt.date, *, whole_days: bool = False
) -> dict[dt.date, str]:
    """The nurse's own approved leave, by day."""
    return {
        date: ", ".join(filter(None, (leave.what, leave.part_of_day)))
        for leave in _leave(nurse.pk, first, last)
        if not (whole_days and leave.is_part_day)
        for date in days_from(max(first, leave.date), min(last, leave.until))
    }


def weeks_around(first: dt.date, last: dt.date, ward: Ward) -> list[list[dt.date]]:
    """The ward's whole weeks that hold these days."""
    starts = days_from(start_of_week(first, ward.week_start), last)[::7]
    return [days_from(start, start + 6 * DAY) for start in starts]


def day_name(date: dt.date) -> str:
    return f"{date_format(date, 'D')} {date_format(date, 'MONTH_DAY_FORMAT')}"


def shift_name(shift: Shift | None) -> str:
    if shift is None:
        return _("free")
    return f"{one_line(shift.label)} {times_of(shift)}"


@prepared
def _colours(ward: int) -> QuerySet[ShiftType, tuple[str, str]]:
    return ShiftType.objects.filter(ward=ward).order_by().values_list("code", "colour")


@prepared
def _leave(nurse: int, first: dt.date, last: dt.date) -> QuerySet[Request]:
    leave = Request.objects.touching(first, last).filter(nurse=nurse, kind=Request.Kind.LEAVE)
    return leave.filter(state=Request.State.APPROVED)
