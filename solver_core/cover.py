"""Which cover line holds on which day, and whom it counts."""

import datetime as dt
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from solver_core import wording
from solver_core.phrases import say_count
from solver_core.problem import CoverLine, Nurse, Pair, Problem, Subject
from solver_core.rules.calendar import ShiftCalendar
from solver_core.terms import HARD, WEEKDAYS, Weight


class Need(NamedTuple):
    """The line that holds for one day of the period and one subject."""

    day: int
    date: dt.date
    line: CoverLine
    cells: frozenset[str]
    """Those that hold any of the line's shifts."""
    runs: bool = True
    """False for a shift that does not run that day, whose line then allows nobody."""

    def counts(self, nurse: Nurse) -> bool:
        """Whether the nurse counts when on one of the cells, or for a role, could."""
        if nurse.supernumerary:
            return not self.runs
        skill = self.line.skill or self.line.role
        return skill is None or skill in nurse.skills


def needs(problem: Problem) -> list[Need]:
    """Every line in force, by day and then shift. Lines for anyone come first, and roles last."""
    by_weekday: dict[str, dict[Subject, CoverLine]] = {day: {} for day in WEEKDAYS}
    by_date: dict[dt.date, dict[Subject, CoverLine]] = {}
    for line in problem.cover:
        subject = line.subject
        for date in line.dates:
            by_date.setdefault(date, {})[subject] = line
        for weekday in () if line.dates else line.days:
            by_weekday[weekday][subject] = line

    calendar = _calendar(problem)
    closed = [
        (line.subject, line)
        for shift in problem.shifts
        if not (shift.pinned_only or shift.parts)
        for line in [CoverLine(shift=shift.id, max=0)]
    ]

    @cache
    def order(subject: Subject) -> tuple[list[int], str, str]:
        shifts, skill, role = subject
        return sorted(calendar.place[shift] for shift in shifts), role or "", skill or ""

    found: list[Need] = []
    for day, date in enumerate(problem.dates):
        lines = by_weekday[WEEKDAYS[date.weekday()]] | by_date.get(date, {})
        running = {shift for shifts, skill, _ in lines if skill is None for shift in shifts}
        today = lines | {subject: line for subject, line in closed if line.shift not in running}
        for subject in sorted(today, key=order):
            line = today[subject]
            found.append(Need(day, date, line, calendar.holding(line.named), subject in lines))
    return found


def closed_cells(problem: Problem, supernumerary: bool) -> Iterator[tuple[int, str]]:
    """Each day and cell on which cover allows no nurse, or no supernumerary one."""
    for need in needs(problem):
        if need.line.max == 0 and need.line.skill is None and not (supernumerary and need.runs):
            yield from ((need.day, cell) for cell in sorted(need.cells))


def plain_shifts(problem: Problem) -> dict[str, frozenset[str]]:
    """What pairs are judged on: each plain shift, with the cells that hold it."""
    calendar = _calendar(problem)
    return {each.id: calendar.holding([each.id]) for each in problem.shifts if not each.parts}


def _calendar(problem: Problem) -> ShiftCalendar:
    return ShiftCalendar(problem.shifts, (), problem.time_zone)


def line_label(problem: Problem, line: CoverLine) -> str:
    """Its name, or else its shifts."""
    return line.name or wording.either([problem.shift_by_id[each].label for each in line.named])


def counted_nurses(count: int, skill: str | None, role: str | None = None) -> str:
    """So many of the nurses whom a line counts, in words."""
    if role:
        return say_count(
            "%(count)s nurse in the role %(role)s",
            "%(count)s nurses in the role %(role)s",
            count,
            role=role,
        )
    if skill:
        return say_count(
            "%(count)s nurse with the skill %(skill)s",
            "%(count)s nurses with the skill %(skill)s",
            count,
            skill=skill,
        )
    return wording.nurses(count)


def open_shift_weight(problem: Problem) -> Weight:
    return HARD if problem.open_shift_weight is None else problem.open_shift_weight


def pair_weight(problem: Problem, pair: Pair) -> Weight:
    """A pair's weight, unless either nurse has it waived."""
    weight = pair.weight
    for nurse in pair.nurses:
        weight = problem.nurse_by_id[nurse].weight_of("pair", weight)
    return weight
