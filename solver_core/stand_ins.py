"""Who could take the shift of an absent nurse."""

import datetime as dt
from dataclasses import dataclass

from solver_core import wording
from solver_core.errors import InputError
from solver_core.expectations import expect_among
from solver_core.phrases import say
from solver_core.problem import Problem, Roster
from solver_core.rescoring import Rescorer, combined
from solver_core.scoring import Violation
from solver_core.staffing import Staffing
from solver_core.terms import FREE


@dataclass(frozen=True, kw_only=True)
class StandIn:
    nurse: str
    current: str
    """The cell that the stand-in has: `FREE`, a shift that can spare them, or one they keep."""
    duty: str | None = None
    """The combined duty on which they keep `current` and take the shift as well."""
    penalty_change: int
    """Of the whole roster, with the absent nurse free and the stand-in on the shift."""
    breaks: tuple[Violation, ...]
    """What is new or worse, hard first. The absent nurse's row is no stand-in's doing."""

    @property
    def feasible(self) -> bool:
        return not any(violation.hard for violation in self.breaks)


def stand_ins(problem: Problem, roster: Roster, nurse: str, date: dt.date) -> list[StandIn]:
    """Nurses who are free on `date` or can be spared by their shift, best first.

    Also those who could add it to their own, where a combined duty holds just the two. Those who
    break no hard rule come first, the cheapest at the top; those on leave come last. Nobody stands
    in for a supernumerary nurse, nor does one stand in.
    """
    expect_among(nurse, "", problem.nurse_by_id, "nurse")
    if not problem.start <= date <= problem.end:
        raise InputError(
            say(
                "%(date)s is outside the period %(start)s to %(end)s",
                date=date,
                start=problem.start,
                end=problem.end,
            )
        )
    rescorer, day = Rescorer(problem, roster), (date - problem.start).days
    shift = roster[nurse][day]
    if shift == FREE:
        raise InputError(
            say(
                "%(nurse)s has no shift on %(date)s",
                nurse=problem.nurse_by_id[nurse].label,
                date=wording.day(date),
            )
        )
    absence = rescorer.row_effect({(nurse, date): FREE}).penalty_change

    def on(other: str, duty: str | None) -> StandIn:
        move = {(other, date): duty or shift}
        change, breaks = combined(
            rescorer.row_effect(move), rescorer.ward_effect({(nurse, date): FREE} | move)
        )
        return StandIn(
            nurse=other,
            current=roster[other][day],
            duty=duty,
            penalty_change=absence + change,
            breaks=breaks,
        )

    found = []
    for other in problem.nurses if not problem.nurse_by_id[nurse].supernumerary else ():
        current, ways = roster[other.id][day], []
        if other.supernumerary or (current != FREE and shift in problem.shift_by_id[current].held):
            continue
        if _can_be_spared(rescorer, other.id, day, shift):
            ways.append(on(other.id, None))
        if current != FREE and (duty := joined_duty(problem, current, shift)):
            ways.append(on(other.id, duty))
        found += sorted(ways, key=_rank)[:1]
    return sorted(found, key=_rank)


def joined_duty(problem: Problem, cell: str, shift: str) -> str | None:
    """The combined duty that is these two and nothing else, if they share no part."""
    parts = sorted(part.id for each in (cell, shift) for part in problem.shift_by_id[each].plain)
    duties = (each for each in problem.shifts if not each.needs_pin)
    return next((each.id for each in duties if sorted(each.parts) == parts), None)


def _can_be_spared(rescorer: Rescorer, nurse: str, day: int, shift: str) -> bool:
    """Whether the lines that the nurse leaves for `shift` keep their minimum."""
    cell, who = rescorer.roster[nurse][day], rescorer.problem.nurse_by_id[nurse]
    left = [need for need in rescorer.needs[day] if cell in need.cells and shift not in need.cells]
    now = rescorer.staffing(day)
    roles = [need for need in left if need.line.role]

    def empty_places(staffing: Staffing) -> int:
        return sum(max(0, need.line.min - staffing.count(need)) for need in roles)

    lines = (need for need in left if not need.line.role and need.counts(who))
    return all(now.count(need) > need.line.min for need in lines) and (
        not roles or empty_places(now.changed({nurse: FREE})) == empty_places(now)
    )


def _rank(stand_in: StandIn) -> tuple[bool, int, int, bool]:
    hard = [violation.rule for violation in stand_in.breaks if violation.hard]
    return "leave" in hard, len(hard), stand_in.penalty_change, stand_in.current != FREE
