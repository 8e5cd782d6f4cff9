"""Cover that contradicts itself: minimums that together need more nurses than a maximum allows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from solver_core import limits, wording
from solver_core.cover import Need, counted_nurses, line_label
from solver_core.phrases import joined, say
from solver_core.problem import CoverLine, Problem
from solver_core.result import Cause

_MOST_MAXIMUMS = 2 * limits.MAX_SHIFTS
"""Looked at on one day: one for each shift that a ward can have, and as many for several."""
_MOST_COMBINED = 8
"""Of the lines under one maximum, every set of the largest so many is tried."""


class Crowding:
    """Looks at one day at a time. Most days have the same lines, which are judged once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._judged: dict[tuple[int, tuple[CoverLine, ...]], Sequence[CoverLine]] = {}

    def causes(self, day: Sequence[Need]) -> Iterator[Cause]:
        wanted: dict[frozenset[str], list[Need]] = defaultdict(list)
        for need in day:
            if need.line.min:
                wanted[need.cells].append(need)
        # Lines lie under a maximum only if any one of their cells does.
        by_cell: dict[str, list[tuple[int, frozenset[str]]]] = defaultdict(list)
        for place, cells in enumerate(wanted):
            by_cell[min(cells)].append((place, cells))
        caps = (need for need in day if need.line.max is not None and need.line.skill is None)
        for cap in islice(caps, _MOST_MAXIMUMS):
            most = cap.line.max or 0
            near = sorted(each for cell in cap.cells for each in by_cell[cell])
            within = (wanted[cells] for _, cells in near if cells <= cap.cells)
            inside = [need for each in within for need in each if need is not cap]
            if sum(need.line.min for need in inside) <= most:
                continue
            inside = sorted(inside, key=lambda need: -need.line.min)
            key = most, tuple(replace(need.line, dates=()) for need in inside)
            if key not in self._judged:
                self._judged[key] = self._too_many(inside, most)
            if lines := self._judged[key]:
                yield self._cause(cap, lines)

    def _too_many(self, inside: Sequence[Need], most: int) -> list[CoverLine]:
        """The fewest lines that the `most` best qualified nurses cannot meet, if some are found."""
        if inside[0].line.min > most:
            return [inside[0].line]
        largest = inside[:_MOST_COMBINED]
        tried = [
            *(each for size in range(2, len(largest) + 1) for each in combinations(largest, size)),
            [need for need in inside if need.line.role],
        ]
        nurses = self._problem.nurses
        kinds = Counter((frozenset(n.skills), n.supernumerary) for n in nurses)
        one_of = {(frozenset(n.skills), n.supernumerary): n for n in nurses}
        for some in tried:
            needed = sum(need.line.min for need in some)
            if needed <= most:
                continue
            places = Counter[int]()
            for kind, number in kinds.items():
                places[_most_places([n for n in some if n.counts(one_of[kind])])] += number
            # With too few such nurses, it is not the maximum that is in the way.
            offered = sorted(places.elements(), reverse=True)
            if sum(offered[:most]) < needed <= sum(offered):
                return [need.line for need in some]
        return []

    def _cause(self, cap: Need, lines: Sequence[CoverLine]) -> Cause:
        def wanted(line: CoverLine) -> str:
            nurses = counted_nurses(line.min, line.skill, line.role)
            if set(line.named) == set(cap.line.named):
                return nurses
            return say(
                "%(nurses)s on %(shift)s", nurses=nurses, shift=line_label(self._problem, line)
            )

        text = say(
            "%(shift)s on %(date)s needs %(nurses)s, but allows %(most)s in all.",
            shift=line_label(self._problem, cap.line),
            date=wording.day(cap.date),
            nurses=wording.listing(map(wanted, lines)),
            most=wording.nurses(cap.line.max or 0),
        )
        if len(lines) > 1 and any(line.skill for line in lines):
            text = joined(" ", (text, say("Too few nurses can count for more than one of these.")))
        return Cause(text=text, rules=("cover",), dates=(cap.date,))


def _most_places(counting: Sequence[Need]) -> int:
    """How many of these lines one nurse can count on at once, with one role on each shift."""

    def places(cell: str) -> int:
        lines = [need.line for need in counting if cell in need.cells]
        return len({line.named if line.role else line.subject for line in lines})

    return max(map(places, {cell for need in counting for cell in need.cells}), default=0)
