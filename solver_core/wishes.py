"""Requests, leave, pins and the baseline, which all come down to a cost on single cells."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from solver_core import wording
from solver_core.phrases import say
from solver_core.terms import FREE, HARD, Weight
from solver_core.timeline import Timeline


class Wish(NamedTuple):
    """That a known day holds `cell`, or, if not `wanted`, that it does not."""

    rule: str
    day: int
    cell: str
    wanted: bool
    weight: Weight
    among: frozenset[str] | None = None
    """The cells that count as `cell`, if others do than itself."""
    hours: str = ""
    """Of a request for part of a day, in words."""

    @property
    def cells(self) -> Collection[str]:
        return (self.cell,) if self.among is None else self.among

    def is_refused_by(self, cell: str) -> bool:
        return (cell in self.cells) != self.wanted

    def sentence(self, line: Timeline, cell: str) -> str:
        """What went wrong when the day holds `cell`."""
        when = wording.day(line.dates[self.day])
        words = {"date": when, "shift": line.label(cell), "wish": line.label(self.cell)}
        if self.hours:
            if self.rule == "leave":
                # Translators: %(hours)s is such as "from 08:00 to 12:00 on Mon 1 Mar".
                return say(
                    "Is on leave %(hours)s, but works %(shift)s on %(date)s.",
                    hours=self.hours,
                    **words,
                )
            return say(
                "Asked to be off %(hours)s, but works %(shift)s on %(date)s.",
                hours=self.hours,
                **words,
            )
        match self.rule:
            case "day_off":
                # Translators: in such sentences the subject is the nurse, who is named beside them.
                return say("Asked for %(date)s off, but works %(shift)s.", **words)
            case "day_on":
                return say("Asked to work on %(date)s, but is free.", **words)
            case "shift_off":
                return say("Asked not to work %(wish)s on %(date)s, but does.", **words)
            case "shift_on" if cell == FREE:
                return say("Asked for %(wish)s on %(date)s, but is free.", **words)
            case "shift_on":
                return say("Asked for %(wish)s on %(date)s, but works %(shift)s.", **words)
            case "leave":
                return say("Is on leave on %(date)s, but works %(shift)s.", **words)
            case "pin" if not self.wanted:
                return say("Works %(wish)s on %(date)s, which only a pin can assign.", **words)
            case "pin" if cell == FREE:
                return say("Is pinned to %(wish)s on %(date)s, but is free.", **words)
            case "pin":
                return say("Is pinned to %(wish)s on %(date)s, but works %(shift)s.", **words)
        if cell == FREE:
            return say("Had %(wish)s on %(date)s, and now is free.", **words)
        return say("Had %(wish)s on %(date)s, and now works %(shift)s.", **words)

    def describe(self, line: Timeline) -> str:
        """The wish itself, without its day, as one of the things that cannot all hold."""
        wish = line.label(self.cell)
        if self.hours:
            if self.rule == "leave":
                return say("leave %(hours)s, against shifts", hours=self.hours)
            return say("time off %(hours)s, against shifts", hours=self.hours)
        return {
            "day_off": say("the day off"),
            "day_on": say("the request to work"),
            "shift_off": say("the request against %(wish)s", wish=wish),
            "shift_on": say("the request for %(wish)s", wish=wish),
            "leave": say("leave"),
            "pin": say("the pin to %(wish)s", wish=wish)
            if self.wanted
            else say("no %(wish)s without a pin", wish=wish),
            "change": say("keeping %(wish)s", wish=wish),
            "cover": say("%(wish)s not running", wish=wish),
        }[self.rule]


def wishes(line: Timeline, cells: Collection[str] | None = None) -> list[Wish]:
    """Given the `cells` that matter, it leaves out that the others need a pin."""
    every = (*_requests(line), *_pins(line, cells), *_baseline(line))
    return [wish for wish in every if wish.weight != 0]


def _requests(line: Timeline) -> Iterator[Wish]:
    on_leave = line.nurse.weight_of("leave", HARD)
    for day in sorted(line.leave):
        if day >= line.first:
            yield Wish("leave", day, FREE, True, on_leave)
    for request in line.calendar.requests.get(line.nurse.id, ()):
        weight = line.nurse.weight_of(request.kind, request.weight)
        if request.times:
            dates = wording.span([*dict.fromkeys((request.date, request.last))])
            if request.is_calendar_day:
                hours = say("all day %(when)s", when=dates)
            else:
                start, end = map(wording.time, request.times)
                hours = say("from %(start)s to %(end)s %(when)s", start=start, end=end, when=dates)
            for day, cells in line.clashes_with(request):
                yield Wish(request.kind, day, FREE, False, weight, cells, hours)
        if request.times or request.kind == "leave":
            continue
        cell = request.shift if request.shift and request.kind.startswith("shift") else FREE
        wanted = request.kind in ("day_off", "shift_on")
        among = None if cell == FREE else line.calendar.holding([cell])
        for day in line.days_of(request):
            if day >= line.first:
                yield Wish(request.kind, day, cell, wanted, weight, among)


def _pins(line: Timeline, cells: Collection[str] | None) -> Iterator[Wish]:
    pins = dict.fromkeys(
        ((date - line.dates[0]).days, cell)
        for date, cell in line.calendar.pins.get(line.nurse.id, ())
    )
    for day, cell in pins:
        if day in line.period:
            yield Wish("pin", day, cell, True, HARD)
    for shift in line.calendar.needing_pins:
        if cells is None or shift in cells:
            unpinned = (day for day in line.period if (day, shift) not in pins)
            yield from (Wish("pin", day, shift, False, HARD) for day in unpinned)


def _baseline(line: Timeline) -> Iterator[Wish]:
    if baseline := line.problem.baseline:
        for day, cell in enumerate(baseline.rows.get(line.nurse.id, ()), line.first):
            yield Wish("change", day, cell, True, baseline.weight)
