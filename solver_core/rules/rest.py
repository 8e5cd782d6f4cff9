"""Rules that protect rest: between shifts, after nights, and within a week."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

from solver_core import wording
from solver_core.phrases import say, say_count
from solver_core.rules.base import Automaton, Breach, Labels, LocalRule, shift_names
from solver_core.rules.calendar import ShiftTimes
from solver_core.rules.days import KnownDays
from solver_core.rules.measures import Cells, Tally
from solver_core.rules.row_model import RowModel
from solver_core.terms import FREE

_DAY = 1440


@dataclass(frozen=True, kw_only=True)
class MinRest(LocalRule):
    """Between two cells with work that follow each other. It passes over standby."""

    name = "min_rest"
    title = say("Rest between shifts")

    limit: int = field(metadata={"kind": "minutes", "most": 3 * _DAY})
    after: tuple[str, ...] = field(default=(), metadata={"kind": "shifts", "advanced": True})
    before: tuple[str, ...] = field(default=(), metadata={"kind": "shifts", "advanced": True})

    def describe(self, labels: Labels) -> str:
        earlier, later = (shift_names(each, labels) for each in (self.after, self.before))
        hours = wording.hours(self.limit)
        if earlier and later and labels.keys() - self.after == set(self.before):
            # Translators: %(earlier)s and %(later)s name shifts, such as "Early or Late".
            return say(
                "At least %(hours)s of rest after the last of a series of %(earlier)s shifts",
                hours=hours,
                earlier=earlier,
            )
        if earlier and later:
            return say(
                "At least %(hours)s of rest between %(earlier)s shifts and the %(later)s shifts "
                "that follow",
                hours=hours,
                earlier=earlier,
                later=later,
            )
        if earlier:
            return say(
                "At least %(hours)s of rest after %(earlier)s shifts", hours=hours, earlier=earlier
            )
        if later:
            return say(
                "At least %(hours)s of rest before %(later)s shifts", hours=hours, later=later
            )
        return say("At least %(hours)s of rest between shifts", hours=hours)

    @property
    def _farthest(self) -> int:
        """The most days from one shift to another that is too close. Work ends by the second
        midnight after it starts, and a change of the clocks can take an hour off the rest.
        """
        return 2 + (self.limit + 59) // _DAY

    def _rests(self, line: KnownDays, cells: Cells) -> Iterator[tuple[int, int, int]]:
        """The two days and the minutes of each rest that is judged."""
        calendar, after, before = line.calendar, *map(line.cells_with, (self.after, self.before))
        worked = (
            (day, work)
            for day in line.known[max(0, line.first - self._farthest) :]
            if cells[day] != FREE
            and (work := calendar.times(line.dates[day])[calendar.place[cells[day]]])
        )
        for (earlier, (_, end)), (day, (start, _)) in pairwise(worked):
            if day >= line.first and cells[earlier] in after and cells[day] in before:
                yield earlier, day, start + (day - earlier) * _DAY - end

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for earlier, day, rest in self._rests(line, cells):
            if rest < self.limit:
                words = {
                    "shift": line.label(cells[earlier]),
                    "date": wording.day(line.dates[earlier]),
                    "next_shift": line.label(cells[day]),
                    "next_date": wording.day(line.dates[day]),
                    "limit": wording.hours(self.limit),
                }
                if rest > 0:
                    text = say(
                        "Only %(hours)s of rest between %(shift)s on %(date)s and %(next_shift)s "
                        "on %(next_date)s, the contract asks for %(limit)s.",
                        hours=wording.hours(rest),
                        **words,
                    )
                else:
                    text = say(
                        "No rest between %(shift)s on %(date)s and %(next_shift)s "
                        "on %(next_date)s, the contract asks for %(limit)s.",
                        **words,
                    )
                yield Breach(1, (earlier, day), text)

    def constrain(self, row: RowModel) -> None:
        line = row.line
        shifts, times = tuple(line.calendar.shifts), line.calendar.times
        after, before = map(line.cells_with, (self.after, self.before))
        idle = {FREE, *(cell for cell, shift in line.calendar.shifts.items() if not shift.has_work)}
        for day in line.period:
            for earlier in range(max(0, day - self._farthest), day):
                wait = self.limit - (day - earlier) * _DAY
                pairs = _too_close(shifts, times(line.dates[earlier]), times(line.dates[day]), wait)
                for first, close in (
                    (a, b & before) for a, b in pairs if a in after and b & before
                ):
                    if earlier == day - 1:
                        row.charge_succession(day, first, close, self.weight)
                    else:
                        both = row.on(earlier, {first}) + row.on(day, close)
                        between = row.sum(row.on(each, idle) for each in range(earlier + 1, day))
                        row.charge(both + between - (day - earlier), self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        after, before = map(line.cells_with, (self.after, self.before))

        def step(ready: int | None, times: ShiftTimes, cell: str) -> tuple[int | None, int]:
            """`ready` is the minute from which the nurse has rested, if that may still matter."""
            work = None if cell == FREE else times[line.calendar.place[cell]]
            if work is None:
                return (ready - _DAY if ready is not None and ready > 0 else None), 0
            start, end = work
            too_soon = ready is not None and start < ready and cell in before
            return (end + self.limit - _DAY if cell in after else None), int(too_soon)

        return Automaton(None, [line.calendar.times(date) for date in line.dates], step)


@lru_cache(maxsize=64)
def _too_close(
    shifts: tuple[str, ...], earlier: ShiftTimes, later: ShiftTimes, wait: int
) -> tuple[tuple[str, frozenset[str]], ...]:
    """Each shift with the later day's that start less than `wait` after its end, by the clock.

    It is the same for all nurses and nearly all days, and grows with the square of the shifts.
    """
    starts = [(shift, work[0]) for shift, work in zip(shifts, later, strict=True) if work]
    return tuple(
        (first, close)
        for first, work in zip(shifts, earlier, strict=True)
        if work
        if (close := frozenset(second for second, start in starts if start - work[1] < wait))
    )


@dataclass(frozen=True, kw_only=True)
class FreeDaysAfterNights(LocalRule):
    name = "free_days_after_nights"
    title = say("Free days after nights")

    limit: int = field(metadata={"kind": "count"})

    @property
    def reach(self) -> int:
        return max(super().reach, self.limit)

    def describe(self, labels: Labels) -> str:
        return say_count(
            "%(count)s free day after the last of a series of nights",
            "%(count)s free days after the last of a series of nights",
            self.limit,
        )

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        nights = line.calendar.nights
        last_night = None
        for day in line.known[1:]:
            if cells[day - 1] in nights and cells[day] not in nights:
                last_night = day - 1
            if last_night is None or day < line.first or cells[day] == FREE:
                continue
            if day - last_night <= self.limit:
                yield Breach(
                    1,
                    (last_night, day),
                    say(
                        "Works on %(date)s after nights that ended on %(night)s, "
                        "the contract asks for %(free_days)s first.",
                        date=wording.day(line.dates[day]),
                        night=wording.day(line.dates[last_night]),
                        free_days=wording.free_days(self.limit),
                    ),
                )

    def constrain(self, row: RowModel) -> None:
        nights = row.line.calendar.nights
        for day in row.line.period:
            too_soon = (
                row.on(night, nights) - row.on(night + 1, nights) + row.works(day) - 1
                for night in range(max(0, day - self.limit), day)
            )
            row.charge_largest([*too_soon], self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        def step(state: tuple[bool, int], _: None, cell: str) -> tuple[tuple[bool, int], int]:
            was_night, owed = state
            is_night = cell in line.calendar.nights
            if was_night and not is_night:
                owed = self.limit
            return (is_night, max(0, owed - 1)), int(owed > 0 and cell != FREE)

        return Automaton((False, 0), [None] * len(line.known), step)


@dataclass(frozen=True, kw_only=True)
class NoNightBeforeLeave(LocalRule):
    name = "no_night_before_leave"
    title = say("No night before leave")

    def describe(self, labels: Labels) -> str:
        return self.title

    @staticmethod
    def _eves(line: KnownDays) -> list[int]:
        return [day for day in line.period if day + 1 in line.leave]

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for eve in self._eves(line):
            if cells[eve] in line.calendar.nights:
                yield Breach(1, (eve, eve + 1), self.sentence(line.dates[eve]))

    @staticmethod
    def sentence(eve: dt.date) -> str:
        return say("A night on %(date)s runs into a day of leave.", date=wording.day(eve))

    def constrain(self, row: RowModel) -> None:
        for eve in self._eves(row.line):
            row.charge(row.on(eve, row.line.calendar.nights), self.weight)

    def automaton(self, line: KnownDays) -> Automaton:
        def step(_: None, is_eve: bool, cell: str) -> tuple[None, int]:
            return None, int(is_eve and cell in line.calendar.nights)

        return Automaton(None, [day + 1 in line.leave for day in line.known], step)


@dataclass(frozen=True, kw_only=True)
class MaxMinutesPerWeek(LocalRule):
    name = "max_minutes_per_week"
    title = say("Most hours in a week")

    limit: int = field(metadata={"kind": "minutes"})

    def describe(self, labels: Labels) -> str:
        return say("At most %(limit)s in a week", limit=wording.hours(self.limit))

    def _weeks(self, line: KnownDays) -> Iterator[tuple[Tally, int]]:
        """Each week's minutes and how many it may hold: the history cannot be undone."""
        minutes = line.calendar.minutes
        for days in line.period_weeks:
            past = sum(minutes.get(cell, 0) for cell in line.history[days.start :])
            leave = line.credited(range(max(days.start, line.first), days.stop))
            yield Tally(minutes, days, offset=leave), max(self.limit, past)

    def breaches(self, line: KnownDays, cells: Cells) -> Iterator[Breach]:
        for week, allowed in self._weeks(line):
            total = week.total(line, cells)
            if total > allowed:
                yield Breach(
                    -((allowed - total) // 60),
                    week.counted_days(cells),
                    say(
                        "%(total)s in the week %(when)s, the contract allows %(limit)s.",
                        total=wording.hours(total),
                        when=wording.span(line.dates_of(week.days)),
                        limit=wording.hours(self.limit),
                    ),
                )

    def constrain(self, row: RowModel) -> None:
        for week, allowed in self._weeks(row.line):
            row.charge(row.total(week) - allowed, self.weight, per_unit=60)

    def automaton(self, line: KnownDays) -> Automaton:
        phases: list[tuple[int, int] | None] = [None] * len(line.known)
        for week, allowed in self._weeks(line):
            for day in week.days:
                phases[day] = (week.days[-1] - day, allowed - week.offset)
        longest = max(line.calendar.minutes.values())

        def step(
            total: int | None, phase: tuple[int, int] | None, cell: str
        ) -> tuple[int | None, int]:
            """The total is forgotten (None) once the rest of the week cannot pass the limit."""
            if phase is None:
                return 0, 0
            days_left, allowed = phase
            if total is None:
                return (None if days_left else 0), 0
            total += line.calendar.minutes.get(cell, 0)
            if days_left == 0:
                return 0, max(0, -((allowed - total) // 60))
            return (total if total + days_left * longest > allowed else None), 0

        return Automaton(0, phases, step)
