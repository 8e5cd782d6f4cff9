"""The days that a nurse's rules look at: the history, then the period.

Rules address days by their place among these known days, so the period's first is `first`. A
problem holds rules, so rules are given these classes and never the problem itself.
`solver_core.timeline` makes them from a problem.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from solver_core import wording
from solver_core.rules.calendar import ShiftCalendar
from solver_core.terms import FREE, WEEKDAYS


class KnownDays(ABC):
    """One nurse's known days. With `closed`, a run ends where they do."""

    def __init__(
        self,
        calendar: ShiftCalendar,
        period: Sequence[dt.date],
        *,
        history: Sequence[str],
        following: Sequence[str],
        skills: Sequence[str],
        weekend: Sequence[str],
        closed: bool,
        week_start: str | None = None,
        holidays: Sequence[dt.date] | None = None,
    ) -> None:
        self.calendar = calendar
        self.history = history
        self.following = following
        self.skills = skills
        self.closed = closed
        self.first = len(history)
        past = (period[0] - dt.timedelta(days=back) for back in range(self.first, 0, -1))
        self.dates = (*past, *period)
        self.known = range(len(self.dates))
        self.period = range(self.first, len(self.dates))
        self.holidays = calendar.holidays if holidays is None else frozenset(holidays)
        self._first_weekday = WEEKDAYS.index(week_start) if week_start else calendar.week_start
        self._weekend = weekend

    @property
    @abstractmethod
    def leave(self) -> Mapping[int, int]:
        """Each known day of leave with the minutes it credits; none in the history."""

    @property
    @abstractmethod
    def credit(self) -> Mapping[int, int]:
        """The minutes that leave credits on each known day, also for part of a day."""

    @abstractmethod
    def after(self, days: int, row: Sequence[str] = ()) -> "KnownDays":
        """So many following days as a period. Its history ends in `row`, or else in free days."""

    def credited(self, days: Iterable[int]) -> int:
        return sum(self.credit.get(day, 0) for day in days) if self.credit else 0

    def cells_with(self, shifts: Sequence[str]) -> frozenset[str]:
        """The cells that a rule means by these shifts. To name none is to mean all."""
        return self.calendar.holding(shifts) if shifts else self.calendar.working

    def on_weekdays(self, days: range, weekdays: Sequence[str]) -> Sequence[int]:
        """Those of the days that fall on these weekdays. To name none is to mean all."""
        if not weekdays:
            return days
        return [day for day in days if WEEKDAYS[self.dates[day].weekday()] in weekdays]

    def dates_of(self, days: Iterable[int]) -> tuple[dt.date, ...]:
        return tuple(map(self.dates.__getitem__, days))

    def label(self, cell: str) -> str:
        return wording.FREE_DAY if cell == FREE else self.calendar.labels[cell]

    @cached_property
    def weekends(self) -> tuple[range, ...]:
        """The known days of each weekend, history's included."""
        return self._weekly(WEEKDAYS.index(self._weekend[0]), len(self._weekend))

    @cached_property
    def first_weekend(self) -> int:
        """The place in `weekends` of the first that belongs to the period."""
        return sum(days.stop <= self.first for days in self.weekends)

    @property
    def period_weekends(self) -> tuple[range, ...]:
        return self.weekends[self.first_weekend :]

    @property
    def week_start(self) -> int:
        """The first day of the period's first week. It may lie before the known days."""
        return self.first - (self.dates[self.first].weekday() - self._first_weekday) % 7

    @cached_property
    def period_weeks(self) -> tuple[range, ...]:
        """The known days of each week that reaches into the period."""
        weeks = self._weekly(self._first_weekday, 7)
        return tuple(days for days in weeks if days.stop > self.first)

    def _weekly(self, weekday: int, length: int) -> tuple[range, ...]:
        size = len(self.dates)
        earliest = (weekday - self.dates[0].weekday()) % 7 - 7
        spans = (range(max(at, 0), min(at + length, size)) for at in range(earliest, size, 7))
        return tuple(days for days in spans if days)
