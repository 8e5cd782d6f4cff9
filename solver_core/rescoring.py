"""What changing a few cells of one day does to a score, found from the rows that change."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver_core.cover import Need, needs
from solver_core.problem import HARD, Pair, Problem, Roster
from solver_core.rules import RULES
from solver_core.scoring import (
    Violation,
    check_shape,
    need_violations,
    pair_violations,
    row_violations,
)
from solver_core.timeline import timelines


class Effect(NamedTuple):
    penalty_change: int
    breaks: tuple[Violation, ...]
    """The violations that are new or worse, hard ones first."""


class Rescorer:
    """Tries changes on a roster without making them."""

    def __init__(self, problem: Problem, roster: Roster) -> None:
        check_shape(problem, roster)
        self.problem = problem
        self.roster = roster
        self.lines = {line.nurse.id: line for line in timelines(problem)}
        self.needs: dict[int, list[Need]] = defaultdict(list)
        for need in needs(problem):
            self.needs[need.day].append(need)
        self._pairs: dict[str, list[int]] = defaultdict(list)
        for index, pair in enumerate(problem.pairs):
            for nurse in pair.nurses:
                self._pairs[nurse].append(index)
        self._staffed: dict[tuple[int, str | None], Counter[str]] = {}
        self._violations: dict[str, list[Violation]] = {}

    def staffed(self, need: Need) -> int:
        key = need.day, need.line.skill
        if key not in self._staffed:
            counted = filter(need.counts, self.problem.nurses)
            self._staffed[key] = Counter(self.roster[nurse.id][need.day] for nurse in counted)
        return self._staffed[key][need.line.shift]

    def row_effect(self, nurse: str, day: int, cell: str) -> Effect:
        """The effect on the nurse's own rules and requests."""
        line, row = self.lines[nurse], self._row_with(nurse, day, cell)
        if nurse not in self._violations:
            self._violations[nurse] = list(row_violations(line, self.roster[nurse]))
        before, after = self._violations[nurse], list(row_violations(line, row))
        # A broken hard rule has no points to compare, so its units tell whether it got worse.
        no_worse = {
            rule
            for rule in {each.rule for each in before if each.hard and each.rule in RULES}
            if self._hard_units(nurse, rule, row)
            <= self._hard_units(nurse, rule, self.roster[nurse])
        }
        return _difference(before, [v for v in after if not (v.hard and v.rule in no_worse)])

    def ward_effect(self, day: int, cells: Mapping[str, str]) -> Effect:
        """The effect on cover and pairs of giving these nurses these cells."""
        pairs = sorted({index for nurse in cells for index in self._pairs[nurse]})
        return combined(
            *self._cover_effects(day, cells),
            *(self._pair_effect(self.problem.pairs[index], day, cells) for index in pairs),
        )

    def _cover_effects(self, day: int, cells: Mapping[str, str]) -> Iterator[Effect]:
        for need in self.needs[day]:
            shift = need.line.shift
            gained = sum(
                (cell == shift) - (self.roster[nurse][day] == shift)
                for nurse, cell in cells.items()
                if need.counts(self.problem.nurse_by_id[nurse])
            )
            if gained:
                staffed = self.staffed(need)
                eased = "open_shift" if gained > 0 else "cover"
                after = need_violations(self.problem, need, staffed + gained)
                yield _difference(
                    list(need_violations(self.problem, need, staffed)),
                    [each for each in after if not (each.hard and each.rule == eased)],
                )

    def _pair_effect(self, pair: Pair, day: int, cells: Mapping[str, str]) -> Effect:
        rows = {
            nurse: self._row_with(nurse, day, cells.get(nurse, self.roster[nurse][day]))
            for nurse in pair.nurses
        }
        return _difference(
            list(pair_violations(self.problem, pair, self.roster, (day,))),
            list(pair_violations(self.problem, pair, rows, (day,))),
        )

    def _row_with(self, nurse: str, day: int, cell: str) -> Sequence[str]:
        row = self.roster[nurse]
        return (*row[:day], cell, *row[day + 1 :])

    def _hard_units(self, nurse: str, name: str, row: Sequence[str]) -> int:
        line = self.lines[nurse]
        return sum(
            breach.units
            for rule in self.problem.rules_of(line.nurse)
            if rule.name == name and rule.weight == HARD
            for breach in rule.breaches(line, (*line.nurse.history, *row))
        )


def combined(*effects: Effect) -> Effect:
    breaks = (violation for effect in effects for violation in effect.breaks)
    return Effect(
        sum(effect.penalty_change for effect in effects),
        tuple(sorted(breaks, key=lambda each: (not each.hard, -each.penalty))),
    )


def _difference(before: Sequence[Violation], after: Sequence[Violation]) -> Effect:
    change: Counter[str] = Counter()
    for violation in after:
        change[violation.rule] += violation.penalty
    for violation in before:
        change[violation.rule] -= violation.penalty
    known = set(before)
    breaks = (each for each in after if each not in known and (each.hard or change[each.rule] > 0))
    return combined(Effect(change.total(), tuple(breaks)))
