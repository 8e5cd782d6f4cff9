"""Why shifts are open, with patterns and bank offers named as what they are."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import solver_core
from rostering.services.problem.day_limits import DayLimit
from rostering.services.problem.sentences import Sentences
from solver_core import FREE, CoverLine, Nurse, OpenShift, Problem, Roster
from solver_core.toolkit import Phrase, joined, needs, say, say_count, wording

_MOST_NAMED = 3


def explained(problem: Problem, cells: Roster, sentences: Sentences) -> list[OpenShift]:
    found = solver_core.open_shifts(problem, cells)
    return [_with_limits(each, problem, cells, sentences) for each in found]


def _with_limits(
    shift: OpenShift, problem: Problem, cells: Roster, sentences: Sentences
) -> OpenShift:
    """The solver explains the shift for the other nurses, as if these were not on the ward."""
    day = (shift.date - problem.start).days
    barred: dict[str, tuple[Any, DayLimit | None]] = {
        each.nurse: (each, limit)
        for each in shift.reasons
        if each.kind not in ("skill", "supernumerary")
        and cells[each.nurse][day] == FREE
        and all(sentences.refusing(each.nurse, shift.date, way) for way in shift.shifts)
        and (limit := sentences.refusing(each.nurse, shift.date, shift.shift))
    }
    barred |= {
        each.nurse: (each, None)
        for each in shift.reasons
        if each.kind not in ("skill", "supernumerary")
        and sentences.elsewhere(each.nurse, shift.date)
    }
    if not barred:
        return shift
    lines = (need.line for need in needs(problem) if need.day == day and need.runs)
    rest = replace(
        problem,
        cover=tuple(_for_one_day(line, shift) for line in lines),
        nurses=tuple(each for each in problem.nurses if each.id not in barred),
        pairs=tuple(each for each in problem.pairs if barred.keys().isdisjoint(each.nurses)),
    )
    again = solver_core.open_shifts(rest, {each.id: cells[each.id] for each in rest.nurses})
    others = next(each for each in again if (each.skill, each.role) == (shift.skill, shift.role))
    limits = [(problem.nurse_by_id[code], limit) for code, (_reason, limit) in barred.items()]
    reasons = (
        replace(reason, kind="booked", text=_reason(problem.nurse_by_id[code], limit))
        for code, (reason, limit) in barred.items()
    )
    assert isinstance(others.text, Phrase)
    parts = [others.text.values["reasons"]] if others.reasons else []
    text = others.text.but(reasons=joined("; ", (*parts, *_summary(limits))))
    return replace(others, text=text, reasons=(*others.reasons, *reasons))


def _for_one_day(line: CoverLine, shift: OpenShift) -> CoverLine:
    """Only lines for the same shifts can be short, so that no others are explained again."""
    least = line.min if set(line.named) == set(shift.shifts) else 0
    return replace(line, dates=(shift.date,), min=least)


def _reason(nurse: Nurse, limit: DayLimit | None) -> str:
    if limit is None:
        return say("%(name)s is on another ward that day.", name=nurse.label)
    if limit.is_offer:
        return say("%(name)s is bank staff, and has not offered this shift.", name=nurse.label)
    return say("%(name)s has a working pattern that rules it out.", name=nurse.label)


def _summary(limits: list[tuple[Nurse, DayLimit | None]]) -> Iterator[str]:
    for is_offer in (False, True, None):
        names = [nurse.label for nurse, limit in limits if (limit and limit.is_offer) == is_offer]
        if not (count := len(names)):
            continue
        who = wording.listing(names) if count <= _MOST_NAMED else wording.nurses(count)
        if is_offer is None:
            yield say_count(
                "%(who)s is on another ward", "%(who)s are on other wards", count, who=who
            )
        elif is_offer:
            yield say_count(
                "%(who)s of the bank has not offered it",
                "%(who)s of the bank have not offered it",
                count,
                who=who,
            )
        else:
            yield say_count(
                "%(who)s is kept from it by a working pattern",
                "%(who)s are kept from it by working patterns",
                count,
                who=who,
            )
