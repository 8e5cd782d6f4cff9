"""Rules on how weekends are worked."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from solver_core import wording
from solver_core.phrases import joined, say, say_count
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule
from solver_core.rules.days import KnownDays
from solver_core.rules.linear import Linear
from solver_core.rules.measures import Cells, is_worked
from solver_core.rules.row_model import RowModel
from solver_core.rules.windows import weekend_windows
from solver_core.terms import FREE

# Translators: a day without a shift, in a list such as "Early, free".
_FREE = say("free")


def _closings(line: KnownDays) -> list[int | None]:
    """For each day: None on a weekday, the weekend's length on its last day, else 0."""
    phases: list[int | None] = [None] * len(line.known)
    for days in line.weekends:
        for day in days:
            phases[day] = len(days) if day == days[-1] else 0
    return phases


@dataclass(frozen=True, kw_only=True)
class _Pieces(LocalRule):
    """A weekend's work falls into pieces, and each piece is charged the days that it lacks."""

    @abstractmethod
    def pieces(self, cells: Cells) -> list[int]:
        """The length of each piece."""

    @abstractmethod
    def count_pieces(self, row: RowModel, days: range) -> Linear: ...

    @abstractmethod
    def remember(self, cells: tuple[str, ...], cell: str) -> tuple[str, ...]:
        """The weekend so far, reduced to what `pieces` can tell apart."""

    @abstractmethod
    def sentence(self, date: str, shifts: str) -> str: ...

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for days in line.period_weekends:
            weekend = cells[days.start : days.stop]
            if units := sum(len(days) - piece for piece in self.pieces(weekend)):
                labels = [_FREE if cell == FREE else line.label(cell) for cell in weekend]
                date = wording.day(line.dates[days.start])
                yield Breach(units, days, self.sentence(date, joined(", ", labels)))

    def constrain(self, row: RowModel) -> None:
        for days in row.line.period_weekends:
            worked = row.sum(row.works(day) for day in days)
            row.charge(self.count_pieces(row, days) * len(days) - worked, self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        def step(
            cells: tuple[str, ...], length: int | None, cell: str
        ) -> tuple[tuple[str, ...], int]:
            if length is None:
                return (), 0
            cells = self.remember(cells, cell)
            if length == 0:
                return cells, 0
            return (), sum(length - piece for piece in self.pieces(cells))

        return Automaton((), _closings(line), step)


@dataclass(frozen=True, kw_only=True)
class CompleteWeekend(_Pieces):
    name = "complete_weekend"
    title = say("Whole weekends")

    def describe(self, labels: Labels) -> str:
        return say("A weekend is worked whole or not at all")

    def sentence(self, date: str, shifts: str) -> str:
        return say(
            "Only part of the weekend of %(date)s is worked: %(shifts)s.", date=date, shifts=shifts
        )

    def pieces(self, cells: Cells) -> list[int]:
        return [len([*run]) for free, run in groupby(cells, FREE.__eq__) if not free]

    def remember(self, cells: tuple[str, ...], cell: str) -> tuple[str, ...]:
        return (*cells, FREE if cell == FREE else "worked")

    def count_pieces(self, row: RowModel, days: range) -> Linear:
        later = (row.excess(row.works(day) - row.works(eve)) for eve, day in pairwise(days))
        return row.works(days.start) + row.sum(later)


@dataclass(frozen=True, kw_only=True)
class IdenticalWeekend(_Pieces):
    name = "identical_weekend"
    title = say("Same shift all weekend")

    def describe(self, labels: Labels) -> str:
        return say("The same shift on every day of a worked weekend")

    def sentence(self, date: str, shifts: str) -> str:
        return say(
            "Not the same shift throughout the weekend of %(date)s: %(shifts)s.",
            date=date,
            shifts=shifts,
        )

    def pieces(self, cells: Cells) -> list[int]:
        return [cells.count(shift) for shift in set(cells) - {FREE}]

    def remember(self, cells: tuple[str, ...], cell: str) -> tuple[str, ...]:
        return tuple(sorted((*cells, cell)))

    def count_pieces(self, row: RowModel, days: range) -> Linear:
        shifts = row.line.calendar.shifts
        return row.sum(row.excess(*(row.on(day, {shift}) for day in days)) for shift in shifts)


@dataclass(frozen=True, kw_only=True)
class MaxWeekendsInFour(LocalRule):
    name = "max_weekends_in_four"
    title = say("Most weekends in four weeks")

    limit: int = field(metadata={"kind": "count"})

    def describe(self, labels: Labels) -> str:
        return say_count(
            "At most %(count)s weekend worked in any four",
            "At most %(count)s weekends worked in any four",
            self.limit,
        )

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for window in weekend_windows(line, 4):
            worked = [days for days in window if is_worked(cells, days)]
            if len(worked) > self.limit:
                dates = line.dates_of((window[0][0], window[-1][-1]))
                yield Breach(
                    len(worked) - self.limit,
                    [day for days in worked for day in days if cells[day] != FREE],
                    say(
                        "%(amount)s %(when)s, the contract allows %(limit)s in four.",
                        amount=wording.weekends_worked(len(worked)),
                        when=wording.span(dates),
                        limit=self.limit,
                    ),
                )

    def constrain(self, row: RowModel) -> None:
        for window in weekend_windows(row.line, 4):
            row.charge(row.sum(map(row.works_any, window)) - self.limit, self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        judged = {window[-1][-1] for window in weekend_windows(line, 4)}
        phases = [(length, day in judged) for day, length in enumerate(_closings(line))]

        def step(worked: int, phase: tuple[int | None, bool], cell: str) -> tuple[int, int]:
            """`worked` has a bit for each of the last weekends, the current one lowest."""
            length, ends_window = phase
            if length is None:
                return worked, 0
            worked |= cell != FREE
            if length == 0:
                return worked, 0
            return worked << 1 & 0b1110, max(0, worked.bit_count() - self.limit) * ends_window

        return Automaton(0, phases, step)


@dataclass(frozen=True, kw_only=True)
class NoNightBeforeFreeWeekend(LocalRule):
    name = "no_night_before_free_weekend"
    title = say("No night before a free weekend")

    def describe(self, labels: Labels) -> str:
        return self.title

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for days in line.period_weekends:
            eve = days.start - 1
            if eve >= 0 and cells[eve] in line.calendar.nights and not is_worked(cells, days):
                text = say(
                    "A night on %(date)s runs into a free weekend.",
                    date=wording.day(line.dates[eve]),
                )
                yield Breach(1, range(eve, days.stop), text)

    def constrain(self, row: RowModel) -> None:
        for days in row.line.period_weekends:
            if days.start > 0:
                night = row.on(days.start - 1, row.line.calendar.nights)
                row.charge(night - row.works_any(days), self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        def step(at_risk: bool, length: int | None, cell: str) -> tuple[bool, int]:
            if length == 0:
                return at_risk and cell == FREE, 0
            broken = length is not None and at_risk and cell == FREE
            return cell in line.calendar.nights, int(broken)

        return Automaton(False, _closings(line), step)
