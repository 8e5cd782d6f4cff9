"""The rule that each window holds one long, unbroken rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from solver_core import wording
from solver_core.expectations import unexpected
from solver_core.phrases import grouped, say
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule
from solver_core.rules.calendar import ShiftTimes
from solver_core.rules.days import KnownDays
from solver_core.rules.linear import ONE, Linear
from solver_core.rules.measures import Cells
from solver_core.rules.row_model import RowModel
from solver_core.rules.windows import Windowed
from solver_core.terms import FREE

_DAY = 1440
_LONG_AGO = -_DAY
"""A minute before any day starts, in any time zone."""


class _Day(NamedTuple):
    """All minutes count from the date's midnight in UTC, as those of `times` do.

    `windows` hold the day. `too_soon` has, for each of the newest of them, the first minute at
    which a long enough rest can end inside it. For the others that minute is past.
    """

    times: ShiftTimes
    end: int
    windows: int
    too_soon: tuple[int, ...]
    opens: bool
    closes: bool


def _midnight(line: KnownDays, day: int) -> int:
    """When a known day starts, in real minutes on one scale for all days."""
    if day == len(line.known):
        return (day - 1) * _DAY + line.calendar.midnights(line.dates[-1])[1]
    return day * _DAY + line.calendar.midnights(line.dates[day])[0]


def _work(line: KnownDays, day: int) -> Iterator[tuple[str, int, int]]:
    """Each cell with work, and when that starts and ends on the scale of `_midnight`."""
    for cell, work in zip(line.calendar.shifts, line.calendar.times(line.dates[day]), strict=True):
        if work:
            yield cell, day * _DAY + work[0], day * _DAY + work[1]


def _with_eve(window: range) -> range:
    """The days whose work can lie in the window."""
    return range(max(0, window.start - 1), window.stop)


@dataclass(frozen=True, kw_only=True)
class _Rest(LocalRule):
    limit: int = field(metadata={"kind": "minutes"})


@dataclass(frozen=True, kw_only=True)
class MinWeeklyRest(Windowed, _Rest):
    name = "min_weekly_rest"
    title = say("Weekly rest")
    sign = -1
    usual_window = 7

    def check(self) -> None:
        super().check()
        if self.limit > self.length * _DAY:
            most = say(
                "at most the %(minutes)s minutes of %(days)s days",
                minutes=grouped(self.length * _DAY),
                days=self.length,
            )
            raise unexpected(most, self.limit, "limit")

    def describe(self, labels: Labels) -> str:
        return say(
            "At least %(limit)s of unbroken rest %(where)s",
            limit=wording.hours(self.limit),
            where=self.where(),
        )

    def _judged(self, line: KnownDays) -> list[range]:
        return self.windows(line) if self.limit else []

    @staticmethod
    def _longest_rest(line: KnownDays, cells: Cells, window: range) -> int:
        calendar = line.calendar
        longest, since = 0, _midnight(line, window.start)
        for day in _with_eve(window):
            if cells[day] == FREE:
                continue
            if work := calendar.times(line.dates[day])[calendar.place[cells[day]]]:
                longest = max(longest, day * _DAY + work[0] - since)
                since = max(since, day * _DAY + work[1])
        return max(longest, _midnight(line, window.stop) - since)

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for window in self._judged(line):
            if (longest := self._longest_rest(line, cells, window)) < self.limit:
                yield Breach(
                    1,
                    window,
                    say(
                        "The longest rest %(when)s is %(rest)s, the contract asks for %(limit)s.",
                        when=wording.span(line.dates_of(window)),
                        rest=wording.hours(longest),
                        limit=wording.hours(self.limit),
                    ),
                )

    def constrain(self, row: RowModel) -> None:
        """A rest can be taken to start with its window, or as some work ends. A window is charged
        if all those rests are disturbed.
        """
        line = row.line
        work = [[*_work(line, day)] for day in line.known]

        @cache
        def disturbers(start: int) -> tuple[tuple[int, frozenset[str]], ...]:
            stop = start + self.limit
            near = line.known[max(0, start // _DAY - 2) : stop // _DAY + 2]
            by_day = (
                (day, frozenset(cell for cell, on, off in work[day] if on < stop and off > start))
                for day in near
            )
            return tuple((day, cells) for day, cells in by_day if cells)

        @cache
        def disturbed(by: tuple[tuple[int, frozenset[str]], ...]) -> Linear:
            return row.excess(*(row.on(day, cells) for day, cells in by))

        for window in self._judged(line):
            first, last = _midnight(line, window.start), _midnight(line, window.stop) - self.limit
            starts = {first, *(off for day in _with_eve(window) for _, _, off in work[day])}
            rests = dict.fromkeys(disturbers(at) for at in sorted(starts) if first <= at <= last)
            row.charge(row.sum(disturbed(by) - ONE for by in rests) + 1, self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        def rested(waiting: int, day: _Day, until: int) -> int:
            return min(waiting, sum(until < first for first in day.too_soon))

        def step(state: tuple[int, int], day: _Day, cell: str) -> tuple[tuple[int, int], int]:
            """The rest under way is long enough at `ready`. The newest `waiting` windows have had
            none: a rest that serves one window serves all earlier ones that are still open.
            """
            ready, waiting = state
            waiting += day.opens
            if cell != FREE and (work := day.times[line.calendar.place[cell]]):
                if ready <= work[0]:
                    waiting = rested(waiting, day, work[0])
                ready = max(ready, work[1] + self.limit)
            if ready <= day.end:
                waiting = rested(waiting, day, day.end)
            missed = day.closes and waiting == day.windows
            ready = ready - _DAY if ready > day.end else _LONG_AGO
            return (ready, waiting - missed), int(missed)

        return Automaton((_LONG_AGO, 0), self._days(line), step)

    def _days(self, line: KnownDays) -> list[_Day]:
        holding: list[list[range]] = [[] for _ in line.known]
        earliest = {}
        for window in self._judged(line):
            earliest[window] = _midnight(line, window.start) + self.limit
            for day in window:
                holding[day].append(window)
        days = []
        for day, (date, windows) in enumerate(zip(line.dates, holding, strict=True)):
            start, end = line.calendar.midnights(date)
            firsts = (earliest[window] - day * _DAY for window in windows)
            days.append(
                _Day(
                    line.calendar.times(date),
                    end,
                    len(windows),
                    too_soon=tuple(first for first in firsts if first > start),
                    opens=bool(windows) and windows[-1][0] == day,
                    closes=bool(windows) and windows[0][-1] == day,
                )
            )
        return days
