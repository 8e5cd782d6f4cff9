"""The plain scorer: who breaks which rule on which days, at what cost, in a sentence."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from solver_core import wording
from solver_core.cover import Need, counted_nurses, line_label, open_shift_weight, pair_weight
from solver_core.errors import InputError
from solver_core.phrases import say
from solver_core.problem import CoverLine, Nurse, Pair, Problem, Roster
from solver_core.roles import RoleTaken
from solver_core.staffing import Staffing, staffing_by_day
from solver_core.terms import FREE, HARD, Shift, Weight
from solver_core.timeline import Timeline, timelines
from solver_core.wishes import wishes


@dataclass(frozen=True)
class Violation:
    """One place where a rule is broken. Cover and pairs belong to the ward and have no nurse."""

    nurse: str | None
    rule: str
    dates: tuple[dt.date, ...]
    hard: bool
    penalty: int
    text: str
    shift: str | None = None

    def as_dict(self) -> dict[str, Any]:
        return {
            "nurse": self.nurse,
            "rule": self.rule,
            "dates": [date.isoformat() for date in self.dates],
            "hard": self.hard,
            "penalty": self.penalty,
            "text": str(self.text),
        }


@dataclass(frozen=True)
class Score:
    violations: tuple[Violation, ...]
    roles: tuple[RoleTaken, ...] = ()
    """Who takes which role, by day, shift and role."""

    @cached_property
    def penalty(self) -> int:
        return sum(violation.penalty for violation in self.violations)

    @cached_property
    def feasible(self) -> bool:
        return not any(violation.hard for violation in self.violations)

    @cached_property
    def nurses(self) -> dict[str, dict[str, int]]:
        """Points by nurse and rule. Nurses and rules without any are left out."""
        return {nurse: points for nurse, points in self._points.items() if nurse is not None}

    @property
    def ward(self) -> dict[str, int]:
        return self._points.get(None, {})

    @cached_property
    def _points(self) -> dict[str | None, dict[str, int]]:
        points: dict[str | None, dict[str, int]] = {}
        for violation in self.violations:
            if violation.penalty:
                rules = points.setdefault(violation.nurse, {})
                rules[violation.rule] = rules.get(violation.rule, 0) + violation.penalty
        return points

    def as_dict(self) -> dict[str, Any]:
        roles = {"roles": [each.as_dict() for each in self.roles]} if self.roles else {}
        return {
            "penalty": self.penalty,
            "feasible": self.feasible,
            "nurses": self.nurses,
            "ward": self.ward,
            "violations": [violation.as_dict() for violation in self.violations],
            **roles,
        }


def score(problem: Problem, roster: Roster) -> Score:
    """Every violation of a roster. A broken hard rule costs no points: it makes it infeasible."""
    check_shape(problem, roster)
    found = [
        violation
        for line in timelines(problem)
        for violation in row_violations(line, roster[line.nurse.id])
    ]
    return with_ward(problem, roster, found)


def with_ward(
    problem: Problem, roster: Roster, of_rows: Iterable[Violation], days: Sequence[Staffing] = ()
) -> Score:
    """The score of a roster whose rows have been judged."""
    days = days or staffing_by_day(problem, roster)
    return Score(
        (*of_rows, *_ward_violations(problem, roster, days)),
        tuple(role for day in days for role in day.roles()),
    )


def check_shape(problem: Problem, roster: Roster) -> None:
    """Raise unless the roster has a known cell for each nurse and day, and nothing more."""
    for nurse in roster.keys() - problem.nurse_by_id.keys():
        raise InputError(say("there is no nurse %(nurse)s", nurse=repr(nurse)), "rows")
    for nurse in problem.nurse_by_id:
        if nurse not in roster:
            raise InputError(say("there is no row for nurse %(nurse)s", nurse=repr(nurse)), "rows")
        row = roster[nurse]
        if len(row) != len(problem.dates):
            cause = say(
                "expected %(count)s cells, one a day, found %(other_count)s",
                count=len(problem.dates),
                other_count=len(row),
            )
            raise InputError(cause, f"rows.{nurse}")
        for cell in set(row).difference(problem.cells):
            raise InputError(
                say("there is no shift %(cell)s", cell=repr(cell)),
                f"rows.{nurse}[{row.index(cell)}]",
            )


def row_violations(line: Timeline, row: Sequence[str]) -> Iterator[Violation]:
    cells = (*line.nurse.history, *row)
    nurse = line.nurse.id
    for rule in line.problem.rules_of(line.nurse):
        for units, days, text in rule.breaches(line, cells):
            yield Violation(nurse, rule.name, line.dates_of(days), *_cost(rule.weight, units), text)
    for wish in wishes(line, set(row)):
        if wish.is_refused_by(cell := cells[wish.day]):
            dates = (line.dates[wish.day],)
            text = wish.sentence(line, cell)
            yield Violation(nurse, wish.rule, dates, *_cost(wish.weight, 1), text)


def ward_violations(problem: Problem, roster: Roster) -> Iterator[Violation]:
    return _ward_violations(problem, roster, staffing_by_day(problem, roster))


def _ward_violations(
    problem: Problem, roster: Roster, days: Iterable[Staffing]
) -> Iterator[Violation]:
    for day in days:
        for need in day.cover.needs:
            yield from need_violations(problem, need, day.count(need))
    for pair in problem.pairs:
        yield from pair_violations(problem, pair, roster, range(len(problem.dates)))


def need_violations(problem: Problem, need: Need, staffed: int) -> Iterator[Violation]:
    line = need.line
    found: list[tuple[str, Weight, int, str]] = []
    if staffed < line.min:
        # Translators: %(nurses)s is such as "2 nurses", "no nurse" or "1 nurse with the skill ICU".
        text = say(
            "%(shift)s on %(date)s has %(nurses)s, it needs at least %(min)s.",
            min=line.min,
            **_words(problem, need, staffed),
        )
        found.append(("open_shift", open_shift_weight(problem), line.min - staffed, text))
    if line.max is not None and staffed > line.max:
        if need.runs:
            text = say(
                "%(shift)s on %(date)s has %(nurses)s, it allows at most %(max)s.",
                max=line.max,
                **_words(problem, need, staffed),
            )
        else:
            text = say(
                "%(shift)s on %(date)s has %(nurses)s, it does not run that day.",
                **_words(problem, need, staffed),
            )
        found.append(("cover", HARD, staffed - line.max, text))
    if line.preferred is not None and staffed != line.preferred:
        weight = line.under_weight if staffed < line.preferred else line.over_weight
        if weight:
            text = say(
                "%(shift)s on %(date)s has %(nurses)s, %(best)s would be best.",
                best=line.preferred,
                **_words(problem, need, staffed),
            )
            found.append(("cover", weight, abs(staffed - line.preferred), text))
    for rule, cost, units, said in found:
        yield Violation(None, rule, (need.date,), *_cost(cost, units), said, line.named[0])


def _words(problem: Problem, need: Need, staffed: int) -> dict[str, str]:
    shift, date = line_label(problem, need.line), wording.day(need.date)
    return {"shift": shift, "date": date, "nurses": _on_it(staffed, need.line)}


def _on_it(staffed: int, line: CoverLine) -> str:
    if staffed:
        return counted_nurses(staffed, line.skill, line.role)
    if line.role:
        return say("no nurse in the role %(role)s", role=line.role)
    return (
        say("no nurse with the skill %(skill)s", skill=line.skill)
        if line.skill
        else say("no nurse")
    )


def pair_violations(
    problem: Problem, pair: Pair, roster: Roster, days: Iterable[int]
) -> Iterator[Violation]:
    weight = pair_weight(problem, pair)
    first, *others = (problem.nurse_by_id[nurse] for nurse in pair.nurses)
    names = wording.either(nurse.label for nurse in others)

    def held(nurse: Nurse, day: int) -> tuple[Shift, ...]:
        cell = roster[nurse.id][day]
        return () if cell == FREE else problem.shift_by_id[cell].plain

    for day in days if weight != 0 else ():
        theirs = {shift.id for nurse in others for shift in held(nurse, day)}
        for shift in held(first, day):
            if (shift.id in theirs) == (pair.kind == "together"):
                continue
            date = problem.dates[day]
            if pair.kind == "apart":
                text = say(
                    "%(first)s and %(names)s both work %(shift)s on %(date)s, "
                    "but should be kept apart.",
                    first=first.label,
                    names=names,
                    shift=shift.label,
                    date=wording.day(date),
                )
            else:
                text = say(
                    "%(first)s works %(shift)s on %(date)s without %(names)s.",
                    first=first.label,
                    shift=shift.label,
                    date=wording.day(date),
                    names=names,
                )
            yield Violation(None, "pair", (date,), *_cost(weight, 1), text, shift.id)


def _cost(weight: Weight, units: int) -> tuple[bool, int]:
    return (True, 0) if weight == HARD else (False, weight * units)
