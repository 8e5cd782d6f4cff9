"""The days that a nurse's rules look at: the history, then the period.

Rules address days by their place among these known days, so the period's first is `first`.
"""

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import cached_property
from zoneinfo import ZoneInfo

from solver_core.problem import FREE, WEEKDAYS, Nurse, Problem, Request

ShiftTimes = tuple[tuple[int, int], ...]
"""For each shift, its start and end in minutes after its date's midnight in UTC."""


class Calendar:
    """What all nurses of a problem share, worked out once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.working = frozenset(problem.shift_by_id)
        self.nights = frozenset(shift.id for shift in problem.shifts if shift.is_night)
        self.minutes = {shift.id: shift.minutes for shift in problem.shifts}
        self.labels = {shift.id: shift.label for shift in problem.shifts}
        self.place = {shift.id: place for place, shift in enumerate(problem.shifts)}
        self.requests: dict[str, list[Request]] = {}
        for request in problem.requests:
            self.requests.setdefault(request.nurse, []).append(request)
        self.pins: dict[str, list[tuple[dt.date, str]]] = {}
        for pin in problem.pins:
            self.pins.setdefault(pin.nurse, []).append((pin.date, pin.shift))
        self._times: dict[dt.date, ShiftTimes] = {}

    def times(self, date: dt.date) -> ShiftTimes:
        if date not in self._times:
            zone = ZoneInfo(self.problem.time_zone)
            midnight = dt.datetime.combine(date, dt.time(), dt.UTC)
            minute = dt.timedelta(minutes=1)
            instants = (shift.instants(date, zone) for shift in self.problem.shifts)
            self._times[date] = tuple(
                ((start - midnight) // minute, (end - midnight) // minute)
                for start, end in instants
            )
        return self._times[date]


class Timeline:
    """One nurse's known days."""

    def __init__(self, calendar: Calendar, nurse: Nurse) -> None:
        problem = calendar.problem
        self.calendar = calendar
        self.problem = problem
        self.nurse = nurse
        self.first = len(nurse.history)
        past = (problem.start - dt.timedelta(days=back) for back in range(self.first, 0, -1))
        self.dates = (*past, *problem.dates)
        self.known = range(len(self.dates))
        self.period = range(self.first, len(self.dates))
        self.closed = problem.edges == "closed"

    def days_of(self, request: Request) -> range:
        """The known days that a request covers."""
        start = (request.date - self.dates[0]).days
        stop = (request.last - self.dates[0]).days + 1
        return range(max(start, 0), min(stop, len(self.dates)))

    def dates_of(self, days: Iterable[int]) -> tuple[dt.date, ...]:
        return tuple(self.dates[day] for day in days)

    def label(self, cell: str) -> str:
        return "a free day" if cell == FREE else self.calendar.labels[cell]

    @cached_property
    def leave(self) -> Mapping[int, int]:
        """Each known day of leave with the minutes it credits; none in the history."""
        credit: dict[int, int] = {}
        for request in self.calendar.requests.get(self.nurse.id, ()):
            if request.kind == "leave":
                for day in self.days_of(request):
                    minutes = request.paid_minutes if day >= self.first else 0
                    credit[day] = max(credit.get(day, 0), minutes)
        return credit

    @cached_property
    def weekends(self) -> tuple[range, ...]:
        """The known days of each weekend, history's included."""
        weekend = self.problem.contract_by_id[self.nurse.contract].weekend
        return self._weekly(WEEKDAYS.index(weekend[0]), len(weekend))

    @cached_property
    def first_weekend(self) -> int:
        """The place in `weekends` of the first that belongs to the period."""
        return sum(days.stop <= self.first for days in self.weekends)

    @property
    def period_weekends(self) -> tuple[range, ...]:
        return self.weekends[self.first_weekend :]

    @cached_property
    def period_weeks(self) -> tuple[range, ...]:
        """The known days of each Monday to Sunday that reaches into the period."""
        return tuple(days for days in self._weekly(0, 7) if days.stop > self.first)

    def _weekly(self, weekday: int, length: int) -> tuple[range, ...]:
        size = len(self.dates)
        earliest = (weekday - self.dates[0].weekday()) % 7 - 7
        spans = (range(max(at, 0), min(at + length, size)) for at in range(earliest, size, 7))
        return tuple(days for days in spans if days)


def timelines(problem: Problem) -> list[Timeline]:
    calendar = Calendar(problem)
    return [Timeline(calendar, nurse) for nurse in problem.nurses]
