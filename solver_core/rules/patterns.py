"""Rules on which shifts a nurse works, alone or in sequence."""

from collections.abc import Iterator, Set
from dataclasses import dataclass, field
from functools import reduce

from solver_core import wording
from solver_core.phrases import joined, say, say_count
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, is_worked
from solver_core.rules.row_model import RowModel
from solver_core.terms import ANY_SHIFT, FREE, WEEKDAYS

_Partial = tuple[tuple[int, bool], ...]
"""Matches under way: the entries matched, and whether the match would count."""
_A_SHIFT = say("a shift")


def _or(others: str, last: str) -> str:
    return wording.either((others, last))


@dataclass(frozen=True, kw_only=True)
class Skill(LocalRule):
    name = "skill"
    title = say("Skills for the shift")

    def describe(self, labels: Labels) -> str:
        return say("Only shifts that the nurse has the skills for")

    @staticmethod
    def beyond(line: KnownDays) -> frozenset[str]:
        return line.calendar.beyond(frozenset(line.skills))

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        beyond = self.beyond(line)
        for day in line.period:
            if cells[day] in beyond:
                shift = line.calendar.shifts[cells[day]]
                lacks = wording.listing(s for s in shift.skills if s not in line.skills)
                date = wording.day(line.dates[day])
                yield Breach(
                    1,
                    (day,),
                    say(
                        "Works %(shift)s on %(date)s without the skill %(lacks)s.",
                        shift=shift.label,
                        date=date,
                        lacks=lacks,
                    ),
                )

    def constrain(self, row: RowModel) -> None:
        beyond = self.beyond(row.line)
        for day in row.line.period:
            row.charge(row.on(day, beyond), self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        phases = [self.beyond(line)] * len(line.known)
        return Automaton(None, phases, lambda _, beyond, cell: (None, int(cell in beyond)))


@dataclass(frozen=True, kw_only=True)
class UnwantedPattern(LocalRule):
    name = "unwanted_pattern"
    title = say("Unwanted pattern")

    pattern: tuple[str | tuple[str, ...], ...] = field(metadata={"kind": "pattern"})
    starts: str | None = field(default=None, metadata={"kind": "weekday"})

    @property
    def _entries(self) -> list[tuple[str, ...]]:
        """For each day, what it may match."""
        return [(entry,) if isinstance(entry, str) else entry for entry in self.pattern]

    @property
    def _is_loose(self) -> bool:
        """A free weekday and then only `*` matches if any later day is worked, as in INRC."""
        first, *later = self.pattern
        return self.starts is not None and first == FREE and set(later) == {ANY_SHIFT}

    def _words(self, labels: Labels) -> str:
        if self.starts and self._is_loose:
            return say_count(
                "a free %(weekday)s, then work on the next day",
                "a free %(weekday)s, then work in the next %(count)s days",
                len(self.pattern) - 1,
                weekday=wording.weekday(self.starts),
            )
        names = {**labels, FREE: wording.FREE_DAY, ANY_SHIFT: _A_SHIFT}
        words, *later = (
            reduce(_or, [names.get(each, each) for each in entry]) for entry in self._entries
        )
        if self.starts:
            words = joined(" ", (words, wording.on_a(self.starts)))
        for each in later:
            # Translators: the shifts of days that follow each other.
            words = say("%(earlier)s, then %(later)s", earlier=words, later=each)
        return words

    def describe(self, labels: Labels) -> str:
        return say("Avoid %(pattern)s", pattern=self._words(labels))

    def _cells(self, line: KnownDays) -> list[Set[str]]:
        calendar = line.calendar
        return [
            calendar.holding(each for each in entry if each not in (FREE, ANY_SHIFT))
            | (calendar.working if ANY_SHIFT in entry else frozenset())
            | {FREE}.intersection(entry)
            for entry in self._entries
        ]

    def _places(self, line: KnownDays) -> range:
        """The days on which a match may start."""
        size = len(self.pattern)
        first = max(0, line.first - size + 1)
        if self.starts is None:
            return range(first, len(line.known) - size + 1)
        first += (WEEKDAYS.index(self.starts) - line.dates[first].weekday()) % 7
        return range(first, len(line.known) - size + 1, 7)

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        wanted, loose, pattern = self._cells(line), self._is_loose, ""
        for start in self._places(line):
            if cells[start] not in wanted[0]:
                continue
            days = range(start, start + len(wanted))
            if loose:
                matches = is_worked(cells, days[1:])
            else:
                matches = all(cells[day] in each for day, each in zip(days, wanted, strict=True))
            if matches:
                when = wording.span(line.dates_of(days))
                pattern = pattern or self._words(line.calendar.labels)
                yield Breach(
                    1,
                    days,
                    say("An unwanted pattern %(when)s: %(pattern)s.", when=when, pattern=pattern),
                )

    def constrain(self, row: RowModel) -> None:
        wanted = self._cells(row.line)
        for start in self._places(row.line):
            if self._is_loose:
                later = range(start + 1, start + len(wanted))
                row.charge(row.works_any(later) - row.works(start), self.weight)
            elif len(wanted) == 2:
                for first in wanted[0]:
                    row.charge_succession(start + 1, first, wanted[1], self.weight)
            else:
                held = row.sum(row.on(day, each) for day, each in enumerate(wanted, start))
                row.charge(held - (len(wanted) - 1), self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        wanted, loose = self._cells(line), self._is_loose

        def step(partial: _Partial, may_start: bool, cell: str) -> tuple[_Partial, int]:
            going = [
                (done + 1, not loose or worked or cell != FREE)
                for done, worked in ((0, False),) * may_start + partial
                if cell in wanted[done] or (loose and done > 0)
            ]
            if going and going[-1][0] == len(wanted):
                return tuple(going[:-1]), int(going[-1][1])
            return tuple(going), 0

        places = self._places(line)
        return Automaton((), [day in places for day in line.known], step)
