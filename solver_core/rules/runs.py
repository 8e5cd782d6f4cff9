"""Rules on runs: of worked days, of free days and of worked weekends.

A run is made of items, which are days or weekends. An item is marked when one of its days holds
one of some cells, and a rule judges the runs of marked items, or those of unmarked ones.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import ClassVar

from solver_core import wording
from solver_core.phrases import say, say_count
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule, shift_names
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, Series
from solver_core.rules.row_model import RowModel


def _days(line: KnownDays, shifts: Sequence[str] = ()) -> Series:
    items = tuple(range(day, day + 1) for day in line.known)
    return Series(items, line.first, line.cells_with(shifts))


@dataclass(frozen=True, kw_only=True)
class _Run(LocalRule):
    of_marked: ClassVar[bool] = True
    days_an_item: ClassVar[int] = 1

    limit: int = field(metadata={"kind": "count"})

    @property
    def reach(self) -> int:
        return max(super().reach, (self.limit + 1) * self.days_an_item)

    @abstractmethod
    def series(self, line: KnownDays) -> Series: ...

    @abstractmethod
    def amount(self, length: int, labels: Labels) -> str: ...

    @abstractmethod
    def units(self, run: range, series: Series, closed: bool) -> int: ...

    @abstractmethod
    def sentence(self, length: int, amount: str, when: str) -> str: ...

    @abstractmethod
    def advance(self, length: int, goes_on: bool) -> tuple[int, int]:
        """The run's length after one more item, as far as it matters, and the units charged."""

    def opening_length(self, line: KnownDays) -> int:
        return 0

    def closing_units(self, length: int, line: KnownDays) -> int:
        return 0

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        series = self.series(line)
        marked = {day for day, cell in enumerate(cells) if cell in series.cells}
        marked |= series.always_marked
        start = 0
        for unmarked, items in groupby(series.items, marked.isdisjoint):
            run = list(items)
            places = range(start, start + len(run))
            start = places.stop
            if unmarked != self.of_marked and (units := self.units(places, series, line.closed)):
                days = [day for item in run for day in item]
                amount = self.amount(len(run), line.calendar.labels)
                text = self.sentence(
                    len(run), amount, wording.span(line.dates_of((days[0], days[-1])))
                )
                yield Breach(units, days, text)

    def constrain(self, row: RowModel) -> None:
        series = self.series(row.line)
        row.charge_runs(
            series,
            self.of_marked,
            lambda run: self.units(run, series, row.line.closed),
            self.limit,
            self.weight,
        )

    def automaton(self, line: KnownDays) -> Automaton:
        series = self.series(line)
        phases: list[tuple[bool, bool] | None] = [None] * len(line.known)
        for item in series.items:
            for day in item:
                phases[day] = (day == item[-1], day in series.always_marked)

        def step(
            state: tuple[int, bool], phase: tuple[bool, bool] | None, cell: str
        ) -> tuple[tuple[int, bool], int]:
            if phase is None:
                return state, 0
            length, marked = state
            ends_item, always_marked = phase
            marked = marked or always_marked or cell in series.cells
            if not ends_item:
                return (length, marked), 0
            length, units = self.advance(length, marked == self.of_marked)
            return (length, False), units

        start = (self.opening_length(line), False)
        return Automaton(start, phases, step, lambda state: self.closing_units(state[0], line))


@dataclass(frozen=True, kw_only=True)
class _MaxRun(_Run):
    def units(self, run: range, series: Series, closed: bool) -> int:
        return max(0, run.stop - max(run.start + self.limit, series.first))

    def advance(self, length: int, goes_on: bool) -> tuple[int, int]:
        if not goes_on:
            return 0, 0
        return (length, 1) if length == self.limit else (length + 1, 0)

    def describe(self, labels: Labels) -> str:
        # Translators: %(amount)s is such as "5 working days" or "3 Night shifts".
        return say("At most %(amount)s in a row", amount=self.amount(self.limit, labels))

    def sentence(self, length: int, amount: str, when: str) -> str:
        return say_count(
            "%(amount)s %(when)s, the contract allows %(limit)s.",
            "%(amount)s in a row %(when)s, the contract allows %(limit)s.",
            length,
            amount=amount,
            when=when,
            limit=self.limit or wording.NONE,
        )


@dataclass(frozen=True, kw_only=True)
class _MinRun(_Run):
    def units(self, run: range, series: Series, closed: bool) -> int:
        may_go_on = not closed and (run.start == 0 or run.stop == len(series.items))
        if may_go_on or run.stop < series.first:
            return 0
        return max(0, self.limit - len(run))

    def advance(self, length: int, goes_on: bool) -> tuple[int, int]:
        if goes_on:
            return min(length + 1, self.limit), 0
        return 0, self.limit - length if length else 0

    def opening_length(self, line: KnownDays) -> int:
        return 0 if line.closed else self.limit

    def closing_units(self, length: int, line: KnownDays) -> int:
        return self.advance(length, False)[1] if line.closed else 0

    def describe(self, labels: Labels) -> str:
        return say("At least %(amount)s in a row", amount=self.amount(self.limit, labels))

    def sentence(self, length: int, amount: str, when: str) -> str:
        return say_count(
            "Only %(amount)s %(when)s, the contract asks for %(limit)s in a row.",
            "Only %(amount)s in a row %(when)s, the contract asks for %(limit)s in a row.",
            length,
            amount=amount,
            when=when,
            limit=self.limit,
        )


@dataclass(frozen=True, kw_only=True)
class _WorkRun(_Run):
    shifts: tuple[str, ...] = field(default=(), metadata={"kind": "shifts"})

    def series(self, line: KnownDays) -> Series:
        return _days(line, self.shifts)

    def amount(self, length: int, labels: Labels) -> str:
        if self.shifts:
            return wording.shifts(length, shift_names(self.shifts, labels))
        return wording.working_days(length)


@dataclass(frozen=True, kw_only=True)
class _FreeRun(_Run):
    of_marked = False

    def series(self, line: KnownDays) -> Series:
        return _days(line)

    def amount(self, length: int, labels: Labels) -> str:
        return wording.free_days(length)


@dataclass(frozen=True, kw_only=True)
class _WeekendRun(_Run):
    days_an_item = 7

    def series(self, line: KnownDays) -> Series:
        return Series(line.weekends, line.first_weekend, line.calendar.working)

    def amount(self, length: int, labels: Labels) -> str:
        return say_count("%(count)s working weekend", "%(count)s working weekends", length)


@dataclass(frozen=True, kw_only=True)
class MaxWorkRun(_MaxRun, _WorkRun):
    name = "max_work_run"
    title = say("Most working days in a row")


@dataclass(frozen=True, kw_only=True)
class MinWorkRun(_MinRun, _WorkRun):
    name = "min_work_run"
    title = say("Fewest working days in a row")


@dataclass(frozen=True, kw_only=True)
class MaxFreeRun(_MaxRun, _FreeRun):
    name = "max_free_run"
    title = say("Most free days in a row")

    def series(self, line: KnownDays) -> Series:
        return _days(line)._replace(always_marked=frozenset(line.leave))


@dataclass(frozen=True, kw_only=True)
class MinFreeRun(_MinRun, _FreeRun):
    name = "min_free_run"
    title = say("Fewest free days in a row")


@dataclass(frozen=True, kw_only=True)
class MaxWeekendRun(_MaxRun, _WeekendRun):
    name = "max_weekend_run"
    title = say("Most weekends in a row")


@dataclass(frozen=True, kw_only=True)
class MinWeekendRun(_MinRun, _WeekendRun):
    name = "min_weekend_run"
    title = say("Fewest weekends in a row")
