"""What follows a period and is already settled: published rosters, and leave on the next day.

A period's own problem ends with its last day, so its table sees neither. The solver is given them
as each nurse's following days, and whole rows are checked against them before they are published.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import takewhile

from rostering import models
from rostering.dates import DAY
from rostering.services.common.in_force import in_force_for
from rostering.services.problem.problems import build_problem
from rostering.services.problem.taken import is_carried_on
from rostering.services.versions.rosters import fitted
from solver_core import FREE, HARD, Nurse, Problem, Request, Roster, Rule, Violation
from solver_core.toolkit import (
    Calendar,
    NoNightBeforeLeave,
    Skill,
    Timeline,
    carried_on,
    goes_onward,
    limits,
    timelines,
)


def next_roster(period: models.Period) -> models.Roster | None:
    """The version in force for the period that starts the day after this one."""
    return next(iter(in_force_for(period.ward.periods.filter(start=period.end + DAY))), None)


@dataclass
class _Settled:
    """One nurse's days from the end of the period on, and the musts that she has then."""

    musts: list[Rule]
    cells: list[str] = field(default_factory=list)
    leave: list[Request] = field(default_factory=list)

    @property
    def reach(self) -> int:
        return min(max((rule.reach for rule in self.musts), default=0), limits.MAX_HISTORY)


class NextPeriod:
    """For any problem of the period's own dates. It reads the database once, when first asked."""

    def __init__(self, period: models.Period) -> None:
        self.period = period
        self._last_seen: tuple[Problem, Calendar] | None = None

    def broken(self, problem: Problem, rows: Roster) -> list[Violation]:
        """The musts that these rows break together with what follows."""
        found: list[Violation] = []
        for code, row in rows.items() if problem.end == self.period.end else ():
            found += self.night_into_leave(problem, problem.nurse_by_id[code], row[-1])
            if code not in self._settled:
                continue
            line = self._line(problem, code)
            for rule in self._settled[code].musts if line.following else ():
                settled = line.following[: rule.reach]
                after = line.after(len(settled), row)
                found += (
                    Violation(code, rule.name, after.dates_of(days), True, 0, text)
                    for _units, days, text in rule.breaches(after, (*after.history, *settled))
                    if any(day in line.period for day in days)
                )
        return found

    def night_into_leave(self, problem: Problem, nurse: Nurse, last: str) -> Iterator[Violation]:
        """The must that the cell `last`, of the last day, breaks if leave follows it."""
        is_night = last != FREE and problem.shift_by_id[last].is_night
        if is_night and any(ban.weight == HARD for ban in self._eve_of_leave(problem, nurse)):
            text = NoNightBeforeLeave.sentence(problem.end)
            dates = (problem.end, problem.end + DAY)
            yield Violation(nurse.id, NoNightBeforeLeave.name, dates, True, 0, text)

    def kept_in(self, problem: Problem) -> Problem:
        """The problem in which every must also holds together with what follows."""
        bans = [ban for nurse in problem.nurses for ban in self._eve_of_leave(problem, nurse)]
        nurses = []
        for nurse in problem.nurses:
            if nurse.id in self._settled:
                line = self._line(problem, nurse.id)
                # With more of her following days known, these are carried on afresh.
                kept = [rule for rule in nurse.rules if not is_carried_on(rule)]
                carried = (carried_on(rule, line) for rule in self._settled[nurse.id].musts)
                nurse = replace(line.nurse, rules=(*kept, *filter(None, carried)))
            nurses.append(nurse)
        requests = self._calendar(problem).problem.requests
        return replace(problem, nurses=tuple(nurses), requests=(*requests, *bans))

    def _line(self, problem: Problem, code: str) -> Timeline:
        """A shift that the problem does not have ends what is known."""
        cells = tuple(takewhile(problem.cells.__contains__, self._settled[code].cells))
        nurse = problem.nurse_by_id[code]
        following = (*cells, *nurse.following[len(cells) :])
        return Timeline(self._calendar(problem), replace(nurse, following=following))

    def _calendar(self, problem: Problem) -> Calendar:
        """Of the problem with the leave of the following days, which windows credit."""
        if self._last_seen is None or self._last_seen[0] is not problem:
            settled = {n: own for n, own in self._settled.items() if n in problem.nurse_by_id}
            requests = [each for own in settled.values() for each in own.leave]
            for each in problem.requests:
                is_replaced = each.kind == "leave" and each.nurse in settled
                requests += _between(each, dt.date.min, problem.end) if is_replaced else [each]
            self._last_seen = problem, Calendar(replace(problem, requests=tuple(requests)))
        return self._last_seen[1]

    def _eve_of_leave(self, problem: Problem, nurse: Nurse) -> list[Request]:
        if nurse.id not in self._on_leave:
            return []
        against = Request(nurse=nurse.id, kind="shift_off", date=problem.end)
        return [
            replace(against, shift=shift.id, weight=rule.weight)
            for rule in problem.rules_of(nurse)
            if isinstance(rule, NoNightBeforeLeave)
            for shift in problem.shifts
            if shift.is_night and not shift.parts
        ]

    @property
    def leave_follows(self) -> bool:
        return bool(self._on_leave)

    @cached_property
    def _on_leave(self) -> set[str]:
        day, stored = self.period.end + DAY, models.Request
        leave = stored.objects.filter(kind=stored.Kind.LEAVE, state=stored.State.APPROVED)
        own = leave.filter(nurse__ward=self.period.ward_id, from_time=None).touching(day, day)
        return set(own.values_list("nurse__code", flat=True))

    @cached_property
    def _settled(self) -> dict[str, _Settled]:
        """From the published periods that follow without a gap, as far as any must reaches."""
        found: dict[str, _Settled] = {}
        period, days = self.period, 0
        while (not days or any(len(own.cells) == days < own.reach for own in found.values())) and (
            roster := next_roster(period)
        ):
            period, problem = roster.period, build_problem(roster.period)
            rows, leave = fitted(roster, problem), defaultdict[str, list[Request]](list)
            for each in (each for each in problem.requests if each.kind == "leave"):
                leave[each.nurse] += _between(each, problem.start, problem.end)
            for line in timelines(problem):
                code = line.nurse.id
                if not days and (musts := _musts(problem, line.nurse)):
                    found[code] = _Settled(musts)
                if (own := found.get(code)) and len(own.cells) == days:
                    cells = enumerate(rows[code], line.first)
                    own.cells += (FREE if day in line.leave else cell for day, cell in cells)
                    own.leave += leave[code]
                    del own.cells[own.reach :]
            days += len(problem.dates)
        return found


def _musts(problem: Problem, nurse: Nurse) -> list[Rule]:
    """Those that the days before the problem can have a part in."""
    return [
        rule
        for rule in problem.rules_of(nurse)
        if rule.weight == HARD and goes_onward(rule) and not is_carried_on(rule)
        if not isinstance(rule, Skill | NoNightBeforeLeave)
    ]


def _between(request: Request, first: dt.date, last: dt.date) -> list[Request]:
    if first <= request.date and request.last <= last:
        return [request]
    part = replace(request, date=max(request.date, first), until=min(request.last, last))
    return [part] if part.date <= part.last else []
