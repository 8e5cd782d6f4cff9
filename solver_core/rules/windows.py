"""Which windows a limit judges. No rule works that out for itself."""

import datetime as dt
from dataclasses import dataclass, field
from typing import ClassVar

from solver_core import limits, wording
from solver_core.errors import InputError
from solver_core.expectations import unexpected
from solver_core.phrases import say, say_count
from solver_core.rules.base import Rule
from solver_core.rules.days import KnownDays

_LENGTH = {"kind": "count", "most": limits.MAX_DAYS, "advanced": True}


@dataclass(frozen=True, kw_only=True)
class Windowed(Rule):
    """A limit on windows of `window` days, which start every `step` days, one on `anchor`."""

    sign: ClassVar[int]
    """1 for a maximum, -1 for a minimum."""
    usual_window: ClassVar[int] = 0
    """For a rule that is given none. With 0 it then judges the period."""

    window: int | None = field(default=None, metadata={**_LENGTH, "least": 2})
    step: int | None = field(default=None, metadata={**_LENGTH, "least": 1})
    anchor: dt.date | None = field(default=None, metadata={"kind": "date", "advanced": True})

    @property
    def length(self) -> int:
        return self.window or self.usual_window

    @property
    def is_windowed(self) -> bool:
        return self.length > 0

    @property
    def reach(self) -> int:
        """With the day before a window, whose night runs into it."""
        return max(super().reach, self.length)

    @property
    def drifts(self) -> bool:
        """Whether its windows depend on the week in which the period starts."""
        return self.is_windowed and not self.anchor and (self.step or self.length) not in (1, 7)

    def check(self) -> None:
        for key in ("step", "anchor"):
            if getattr(self, key) and not self.is_windowed:
                raise InputError(
                    say('this needs a "window": without one the period is judged'), key
                )
        if self.step and self.step > self.length:
            raise unexpected(
                say("at most the window's %(length)s days", length=self.length), self.step, "step"
            )

    def windows(self, line: KnownDays) -> list[range]:
        """The known days of each window that is judged, in order. All reach into the period.

        Those are the windows that end in the period. A minimum cannot be judged on a part of its
        window. A maximum can, so it goes on to the first that holds the period's last day.
        """
        length, step, known = self.length, self.step or self.length, len(line.known)
        anchor = line.week_start if self.anchor is None else (self.anchor - line.dates[0]).days
        first_stop = line.first + 1 + (anchor + length - line.first - 1) % step
        if self.sign > 0:
            stops = range(first_stop, known + step, step)
            return [range(max(0, stop - length), min(stop, known)) for stop in stops]
        stops = range(first_stop, known + 1, step)
        return [range(stop - length, stop) for stop in stops if stop >= length]

    @property
    def weeks_running(self) -> int:
        """How many of the ward's weeks it judges together, week after week. Else 0."""
        is_weekly = self.step == 7 < self.length and self.length % 7 == 0 and not self.anchor
        return self.length // 7 if is_weekly else 0

    def where(self) -> str:
        """Such as `in any 7 days`, `in each week` or `in each fortnight from Mon 4 Jan 2027`."""
        if not self.is_windowed:
            # Translators: each of these fills %(where)s, as in "At most 5 shifts in the period".
            return say("in the period")
        step = self.step or self.length
        if step == 1:
            return say("in any %(length)s days", length=self.length)
        if self.weeks_running:
            return say("in any %(weeks)s weeks", weeks=self.weeks_running)
        if step == self.length:
            where = _in_every(step)
        else:
            where = say(
                "in %(length)s, counted %(every)s", length=_stretch(self.length), every=_every(step)
            )
        if self.anchor:
            return say(
                "%(where)s from %(date)s", where=where, date=wording.day_and_year(self.anchor)
            )
        return where


def weekend_windows(line: KnownDays, size: int) -> list[tuple[range, ...]]:
    """Each `size` weekends in a row that end in the period. Fewer known ones make one window."""
    known = len(line.weekends)
    ends = range(max(line.first_weekend + 1, min(size, known)), known + 1)
    return [line.weekends[max(0, end - size) : end] for end in ends]


def _stretch(days: int) -> str:
    if days % 7:
        return say_count("%(count)s day", "%(count)s days", days)
    return wording.weeks(days // 7)


def _in_every(days: int) -> str:
    if days in (7, 14):
        return say("in each week") if days == 7 else say("in each fortnight")
    return say("in every %(length)s", length=_stretch(days))


def _every(days: int) -> str:
    if days in (7, 14):
        return say("each week") if days == 7 else say("each fortnight")
    return say("every %(length)s", length=_stretch(days))
