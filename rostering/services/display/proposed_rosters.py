"""What nurses have proposed for a period, against its cover and their hours."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Nurse, Period, Roster
from rostering.services.common.in_force import in_force, in_force_for
from rostering.services.problem import proposals
from rostering.services.problem.absences import Absences
from rostering.services.problem.problems import valid_plan
from rostering.services.problem.sentences import Sentences
from rostering.services.problem.totals import Totals, totals_by_nurse
from rostering.services.requests.proposals import proposed_days
from solver_core import FREE, InputError, Violation
from solver_core.toolkit import Need, Rescorer, line_label


class Day(NamedTuple):
    date: dt.date
    proposed: str
    """A cell, or nothing."""
    pinned: str
    on_leave: bool
    given: str
    """The cell that the version has instead, if it differs from what counted."""


@dataclass(frozen=True)
class Row:
    nurse: Nurse
    days: list[Day]
    totals: Totals
    broken: list[Violation]
    """The nurse's musts that the proposal breaks."""

    @property
    def proposed(self) -> int:
        return sum(bool(day.proposed) for day in self.days)

    @property
    def lost(self) -> int:
        return sum(bool(day.given) for day in self.days)


class Staffed(NamedTuple):
    nurses: int
    least: int
    wanted: int


def outcome(nurse: Nurse, period: Period) -> tuple[int, int] | None:
    """Once it is published: how many of the days that counted are as proposed, and of how many."""
    roster = in_force(period)
    if roster and (own := proposals.stored(roster.targets).get(nurse.code)):
        return len(own) - len(proposals.refused(roster, nurse.code, own)), len(own)
    return None


class ProposedRosters:
    """Beside `version`, if given. Raises `InputError` if the ward is not a valid problem."""

    def __init__(self, period: Period, version: Roster | None = None) -> None:
        self.period, self.version, self._plan = period, version, valid_plan(period)
        self.problem = problem = self._plan.problem
        self._asked = proposals.by_nurse(proposed_days(period))
        self._leave = Absences(problem).days
        self._pins = {(pin.nurse, pin.date): pin.shift for pin in problem.pins}
        cells = {n: [self._cell(n, date) for date in problem.dates] for n in problem.nurse_by_id}
        self._rescorer = Rescorer(problem, cells)
        self._totals = totals_by_nurse(problem, cells, self._plan.targets)

    def _cell(self, nurse: str, date: dt.date) -> str:
        if (nurse, date) in self._leave:
            return FREE
        return self._pins.get((nurse, date)) or self._asked.get(nurse, {}).get(date, FREE)

    def rows(self) -> list[Row]:
        return [self.row(nurse) for nurse in self.period.staff]

    def row(self, nurse: Nurse) -> Row:
        code, own = nurse.code, self._asked.get(nurse.code, {})
        given = self._given(code)
        days = [
            Day(
                date,
                own.get(date, ""),
                self._pins.get((code, date), ""),
                (code, date) in self._leave,
                given.get(date, ""),
            )
            for date in self.problem.dates
        ]
        # A day that is left open may yet be anything, so it breaks nothing.
        left_open = {day.date for day in days if not (day.proposed or day.pinned or day.on_leave)}
        broken = [
            each
            for each in (self._rescorer.violations(code) if own else ())
            if each.hard and left_open.isdisjoint(each.dates or self.problem.dates)
        ]
        words = Sentences(self.problem, self._plan.targets)
        return Row(nurse, days, self._totals[code], list(words.of(broken, self._rescorer.roster)))

    def _given(self, code: str) -> dict[dt.date, str]:
        if not self.version or code not in self._counted:
            return {}
        cells = dict(zip(self.version.problem.dates, self.version.cells[code], strict=True))
        refused = proposals.refused(self.version, code, self._counted[code])
        return {date: cells[date] for date in refused}

    @cached_property
    def _counted(self) -> dict[str, proposals.Proposal]:
        return proposals.stored(self.version.targets) if self.version else {}

    @cached_property
    def owed(self) -> dict[str, float]:
        """By code: the days that each has lost lately beyond her colleagues' average."""
        earlier = self.period.ward.periods.filter(end__lt=self.period.start)
        return proposals.days_owed(in_force_for(earlier, light=True))

    def cover(self) -> dict[str, list[Staffed | None]]:
        """By the name of each line for anyone, day by day."""
        found: dict[str, list[Staffed | None]] = defaultdict(
            lambda: [None] * len(self.problem.dates)
        )
        for day in self._rescorer.needs:
            for need in (each for each in self._for_anyone(day) if each.runs):
                staffed = Staffed(self._rescorer.staffed(need), need.line.min, _wanted(need))
                found[restyled(line_label(self.problem, need.line))][day] = staffed
        return dict(found)

    def places_left(self, nurse: Nurse, date: dt.date) -> dict[str, int]:
        """For each shift, how many more it wants beside the colleagues who have proposed it."""
        day, who = (date - self.problem.start).days, self.problem.nurse_by_id[nurse.code]
        others, left = self._rescorer.staffing(day).changed({who.id: FREE}), dict[str, int]()
        for need in (each for each in self._for_anyone(day) if each.counts(who)):
            room = max(0, _wanted(need) - others.count(need))
            left |= {cell: min(room, left.get(cell, room)) for cell in need.cells}
        return left

    def _for_anyone(self, day: int) -> list[Need]:
        return [n for n in self._rescorer.needs[day] if not (n.line.skill or n.line.role)]


def own_sheet(period: Period) -> ProposedRosters:
    """For a nurse, who sees no draft. Raises `ValidationError`."""
    try:
        return ProposedRosters(period, in_force(period))
    except InputError as error:
        # The cause can name anyone.
        text = _("The ward's set-up has a fault. Please tell your manager.")
        raise ValidationError(text) from error


def _wanted(need: Need) -> int:
    return max(need.line.min, need.line.preferred or 0)
