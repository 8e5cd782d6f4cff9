"""Rules on totals over the period or over windows: shifts, hours, weekends and fair shares."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from solver_core import limits, wording
from solver_core.errors import InputError
from solver_core.phrases import number, say, say_count
from solver_core.rules.base import Breach, Labels, TotalRule, shift_names
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, Tally
from solver_core.rules.row_model import RowModel
from solver_core.rules.windows import Windowed, weekend_windows

_WEEKDAYS = {"kind": "weekdays", "advanced": True}


def _weekend_tally(line: KnownDays, weekends: Sequence[range]) -> Tally:
    days = [day for weekend in weekends for day in weekend]
    return Tally(dict.fromkeys(line.calendar.working, 1), days, weekends=weekends)


def _shift_tally(
    line: KnownDays, days: range, shifts: Sequence[str], weekdays: Sequence[str]
) -> Tally:
    return Tally(dict.fromkeys(line.cells_with(shifts), 1), line.on_weekdays(days, weekdays))


def _on(amount: str, weekdays: Sequence[str]) -> str:
    """`2 shifts on Saturdays or Sundays`, or the amount alone for a rule about all days."""
    if not weekdays:
        return amount
    # Translators: such as "2 shifts on Saturdays or Sundays".
    return say("%(shifts)s on %(weekdays)s", shifts=amount, weekdays=wording.weekdays(weekdays))


@dataclass(frozen=True, kw_only=True)
class Limit(TotalRule):
    """Totals that should stay on one side of a limit."""

    sign: ClassVar[int]
    """1 for a maximum, -1 for a minimum."""
    per_unit: ClassVar[int] = 1

    limit: int = field(metadata={"kind": "count"})

    @abstractmethod
    def amount(self, total: int, labels: Labels) -> str: ...

    @abstractmethod
    def where(self) -> str: ...

    def units(self, total: int) -> int:
        return max(0, -(self.sign * (self.limit - total) // self.per_unit))

    def constrain(self, row: RowModel) -> None:
        for tally in self.tallies(row.line):
            excess = (row.total(tally) - self.limit - tally.allowance) * self.sign
            row.charge(excess, self.weight, self.per_unit)

    def describe(self, labels: Labels) -> str:
        amount, where = self.amount(self.limit, labels), self.where()
        if self.sign > 0:
            # Translators: such as "At most 5 shifts in each week".
            return say("At most %(amount)s %(where)s", amount=amount, where=where)
        return say("At least %(amount)s %(where)s", amount=amount, where=where)

    @property
    def _limit(self) -> str | int:
        return wording.hours(self.limit) if self.per_unit > 1 else self.limit or wording.NONE

    def sentence(self, total: int, labels: Labels) -> str:
        amount = self.amount(total, labels)
        if self.sign > 0:
            return say(
                "%(amount)s in the period, the contract allows %(limit)s.",
                amount=amount,
                limit=self._limit,
            )
        return say(
            "%(amount)s in the period, the contract asks for %(limit)s.",
            amount=amount,
            limit=self._limit,
        )

    def _of_window(self, amount: str, when: str, leave: int) -> str:
        words = {"amount": amount, "when": when, "limit": self._limit, "where": self.where()}
        if self.sign > 0:
            # Translators: such as "6 shifts from … to …, the contract allows 5 in each week."
            return say("%(amount)s %(when)s, the contract allows %(limit)s %(where)s.", **words)
        if leave > 0:
            return say(
                "%(amount)s %(when)s, the contract asks for %(limit)s %(where)s, "
                "less %(days)s for leave.",
                days=leave,
                **words,
            )
        return say("%(amount)s %(when)s, the contract asks for %(limit)s %(where)s.", **words)

    def breach(self, line: KnownDays, cells: Cells, tally: Tally, total: int) -> Breach:
        if (window := tally.window) is None:
            return super().breach(line, cells, tally, total)
        when = wording.span(line.dates_of((window[0], window[-1])))
        amount = self.amount(total, line.calendar.labels)
        return Breach(
            self.units(total - tally.allowance),
            # What a window lacks is on none of its worked days, and it may have none.
            tally.counted_days(cells) if self.sign > 0 else window,
            self._of_window(amount, when, -tally.allowance),
        )


@dataclass(frozen=True, kw_only=True)
class _DayLimit(Windowed, Limit):
    """A limit on what some days add up to."""

    @abstractmethod
    def count(self, line: KnownDays, days: range) -> Tally: ...

    def allowance(self, line: KnownDays, window: range, tally: Tally) -> int:
        """A maximum gives way to what the history already holds, which cannot be undone."""
        if self.sign < 0:
            return 0
        past = self.count(line, range(window.start, line.first))
        return max(0, past.total(line, line.history) - self.limit)

    def tally(self, line: KnownDays) -> Tally:
        return self.count(line, line.period)

    def tallies(self, line: KnownDays) -> list[Tally]:
        if not self.is_windowed:
            return [self.tally(line)]
        counted = ((window, self.count(line, window)) for window in self.windows(line))
        return [
            tally._replace(window=window, allowance=self.allowance(line, window, tally))
            for window, tally in counted
        ]


@dataclass(frozen=True, kw_only=True)
class _Assignments(_DayLimit):
    shifts: tuple[str, ...] = field(default=(), metadata={"kind": "shifts"})
    days: tuple[str, ...] = field(default=(), metadata=_WEEKDAYS)

    def count(self, line: KnownDays, days: range) -> Tally:
        return _shift_tally(line, days, self.shifts, self.days)

    def amount(self, total: int, labels: Labels) -> str:
        return _on(wording.shifts(total, shift_names(self.shifts, labels)), self.days)


@dataclass(frozen=True, kw_only=True)
class MaxAssignments(_Assignments):
    name = "max_assignments"
    title = say("Most shifts")
    sign = 1

    @property
    def caps_the_period(self) -> bool:
        """Whether the period holds no more of its shifts than the limit."""
        return not self.days and (self.limit == 0 or not self.is_windowed)

    def describe(self, labels: Labels) -> str:
        if self.limit == 0:
            shifts = shift_names(self.shifts, labels)
            return _on(
                say("No %(shifts)s shifts", shifts=shifts) if shifts else say("No shifts"),
                self.days,
            )
        return super().describe(labels)


@dataclass(frozen=True, kw_only=True)
class MinAssignments(_Assignments):
    name = "min_assignments"
    title = say("Fewest shifts")
    sign = -1

    def allowance(self, line: KnownDays, window: range, tally: Tally) -> int:
        return -sum(day in line.leave for day in tally.days)


@dataclass(frozen=True, kw_only=True)
class _Minutes(_DayLimit):
    per_unit = 60

    limit: int = field(metadata={"kind": "minutes"})

    def count(self, line: KnownDays, days: range) -> Tally:
        return Tally(line.calendar.minutes, days, offset=line.credited(days))

    def amount(self, total: int, labels: Labels) -> str:
        return wording.hours(total)

    @property
    def weekly_average(self) -> int | None:
        """The limit in minutes a week, if it is one for several weeks that divides so."""
        weeks = self.weeks_running
        return self.limit // weeks if weeks and self.limit % weeks == 0 else None

    def describe(self, labels: Labels) -> str:
        if (weekly := self.weekly_average) is None:
            return super().describe(labels)
        hours, weeks = wording.hours(weekly), self.weeks_running
        if self.sign > 0:
            return say(
                "On average at most %(hours)s a week over %(weeks)s weeks", hours=hours, weeks=weeks
            )
        return say(
            "On average at least %(hours)s a week over %(weeks)s weeks", hours=hours, weeks=weeks
        )

    def where(self) -> str:
        if (weekly := self.weekly_average) is None:
            return super().where()
        return say(
            "%(where)s, which is %(hours)s a week",
            where=super().where(),
            hours=wording.hours(weekly),
        )


@dataclass(frozen=True, kw_only=True)
class MaxMinutes(_Minutes):
    name = "max_minutes"
    title = say("Most hours")
    sign = 1


@dataclass(frozen=True, kw_only=True)
class MinMinutes(_Minutes):
    name = "min_minutes"
    title = say("Fewest hours")
    sign = -1


@dataclass(frozen=True, kw_only=True)
class MaxWeekends(Limit):
    name = "max_weekends"
    title = say("Most weekends")
    sign = 1

    window: int | None = field(
        default=None,
        metadata={"kind": "count", "least": 1, "most": limits.MAX_DAYS, "advanced": True},
    )
    """In weekends."""

    @property
    def is_windowed(self) -> bool:
        return self.window is not None

    @property
    def reach(self) -> int:
        return max(super().reach, 7 * (self.window or 0))

    def tally(self, line: KnownDays) -> Tally:
        return _weekend_tally(line, line.period_weekends)

    def tallies(self, line: KnownDays) -> list[Tally]:
        if self.window is None:
            return [self.tally(line)]
        return [
            _weekend_tally(line, each)._replace(window=range(each[0].start, each[-1].stop))
            for each in weekend_windows(line, self.window)
        ]

    def amount(self, total: int, labels: Labels) -> str:
        return wording.weekends_worked(total)

    def where(self) -> str:
        # Translators: %(window)s is a number of weekends.
        return say("in any %(window)s", window=self.window) if self.window else say("in the period")


@dataclass(frozen=True, kw_only=True)
class FairShare(TotalRule):
    name = "fair_share"
    title = say("Fair share")

    of: Literal["nights", "weekends", "holidays", "shifts"] = field(
        metadata={"kind": "choice", "choices": ("nights", "weekends", "holidays", "shifts")}
    )
    target: float = field(metadata={"kind": "number"})
    shifts: tuple[str, ...] = field(default=(), metadata={"kind": "shifts", "advanced": True})
    days: tuple[str, ...] = field(default=(), metadata=_WEEKDAYS)

    def check(self) -> None:
        for key in ("shifts", "days"):
            if getattr(self, key) and self.of != "shifts":
                raise InputError(
                    say('this needs "of": "shifts", found a share of %(of)s', of=self.of), key
                )

    def tally(self, line: KnownDays) -> Tally:
        if self.of == "shifts":
            return _shift_tally(line, line.period, self.shifts, self.days)
        if self.of == "weekends":
            return _weekend_tally(line, line.period_weekends)
        if self.of == "nights":
            return Tally(dict.fromkeys(line.calendar.nights, 1), line.period)
        days = [day for day in line.period if line.dates[day] in line.holidays]
        return Tally(dict.fromkeys(line.calendar.working, 1), days)

    def units(self, total: int) -> int:
        return max(0, math.floor(self.target) - total, total - math.ceil(self.target)) ** 2

    def constrain(self, row: RowModel) -> None:
        tally = self.tally(row.line)
        row.charge_convex(row.total(tally), self.units, len(tally.days), self.weight)

    def describe(self, labels: Labels) -> str:
        target = number(round(self.target, 1))
        match self.of:
            case "nights":
                return say("A fair share of nights, about %(target)s", target=target)
            case "weekends":
                return say("A fair share of weekends, about %(target)s", target=target)
            case "holidays":
                return say("A fair share of holidays, about %(target)s", target=target)
        names = shift_names(self.shifts, labels)
        # Translators: these two fill "A fair share of %(shifts)s".
        shifts = _on(say("%(names)s shifts", names=names) if names else say("shifts"), self.days)
        return say("A fair share of %(shifts)s, about %(target)s", shifts=shifts, target=target)

    def sentence(self, total: int, labels: Labels) -> str:
        worked, target = _on(self._worked(total, labels), self.days), number(round(self.target, 1))
        return say("%(worked)s, a fair share is about %(target)s.", worked=worked, target=target)

    def _worked(self, total: int, labels: Labels) -> str:
        match self.of:
            case "nights":
                return say_count("%(count)s night worked", "%(count)s nights worked", total)
            case "weekends":
                return wording.weekends_worked(total)
            case "holidays":
                return say_count("%(count)s holiday worked", "%(count)s holidays worked", total)
        if names := shift_names(self.shifts, labels):
            return say_count(
                "%(count)s %(shifts)s shift worked",
                "%(count)s %(shifts)s shifts worked",
                total,
                shifts=names,
            )
        return say_count("%(count)s shift worked", "%(count)s shifts worked", total)
