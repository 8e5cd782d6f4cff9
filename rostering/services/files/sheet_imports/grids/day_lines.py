"""Finding the rows or columns that head a grid with its days, however those are written."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from rostering.services.files.sheet_imports.grids.strips import Strip, Strips, texts_between
from rostering.services.files.spreadsheets import ORDERS, date_in, fold, month_named, weekdays_named

_WAYS = (*ORDERS, "weekday")
"""In the last, `mar 2` is a French Tuesday."""
_DAY = re.compile(r"(\D{0,12})(\d\d?)(?:[.,]0+)?(\D{0,12})")
_NUMBER = re.compile(r"\d{3,4}|[^2-6]\d{4}|\d{6,7}")
_WORD_AFTER = re.compile(r"(?<=\d)[ .,]*(\(\D+\)| \D+)\Z")
_DIGIT = re.compile(r"\d")
_AFTER_A_DAY = set(fold("st nd rd th er o 일 日").split())
_NO_DAY = {"w", "wk", "kw", "wo", "h", "hr", "hrs"}
_LEAP_YEAR = 2028
_MOST_TEXTS = 20_000
"""With digits, that are tried as dates. Fifty years have fewer days."""


@cache
def _days_after(weekdays: frozenset[int]) -> frozenset[int]:
    return frozenset((each + 1) % 7 for each in weekdays)


class Mark(NamedTuple):
    """What a heading says of its date. What it leaves open is 0 or empty."""

    day: int = 0
    month: int = 0
    year: int = 0
    weekdays: frozenset[int] = frozenset()

    def fits(self, date: dt.date) -> bool:
        if not self.day:
            return date.weekday() in self.weekdays
        return (
            self.day == date.day and self.month in (0, date.month) and self.year in (0, date.year)
        )

    def follows(self, other: "Mark") -> bool:
        if not self.day:
            return not self.weekdays.isdisjoint(_days_after(other.weekdays))
        if self.day != 1 and self.day != other.day + 1:
            return False
        turns = self.day == 1 and other.day >= 28
        month = other.month % 12 + 1 if turns else other.month
        in_order = turns or self.day == other.day + 1
        return in_order and (self.month == month or not (self.month and other.month))


@dataclass
class DayLine:
    index: int
    strip: Strip
    marks: dict[int, Mark]

    @cached_property
    def run(self) -> list[int]:
        """The places of the most days that follow each other."""
        marks = iter(self.marks.items())
        at, earlier = next(marks)
        longest = run = [at]
        for at, mark in marks:
            if mark.follows(earlier):
                run.append(at)
                longest = run if len(run) > len(longest) else longest
            elif mark != earlier:
                run = [at]
            earlier = mark
        return longest

    def repeats(self, at: int, other: int) -> bool:
        """Whether two places share a day. Once in a line, and not merged, it is a slip."""
        one, two = self.strip[at], self.strip[other]
        is_meant = one.spread or two.spread or one.column == two.column or self._is_doubled
        return abs(at - other) == 1 and one.text == two.text and is_meant

    @cached_property
    def _is_doubled(self) -> bool:
        return 3 * sum(a == b for a, b in pairwise(self.marks.values())) >= len(self.marks)

    @property
    def detail(self) -> int:
        """2 for whole dates, 1 for those without a year, and 0 for less."""
        mark = self.marks[self.run[0]]
        return bool(mark.month) + bool(mark.year)

    @cached_property
    def length(self) -> int:
        return max(len(self.run), len({mark for mark in self.marks.values() if mark.year}))

    @property
    def start(self) -> int:
        return next(iter(self.marks))

    @property
    def label(self) -> tuple[str, ...]:
        return texts_between(self.strip, 0, self.start)


def _marks(text: str) -> dict[str, Mark]:
    """By the way of reading it."""
    if _NUMBER.fullmatch(text):
        return {}
    bare = _WORD_AFTER.sub(lambda m: m[0] * (not weekdays_named(m[1])), text)
    found = {way: Mark(d.day, d.month, d.year) for way in ORDERS if (d := date_in(bare, way))}
    if not found:
        dates = (
            (way, date_in(f"{each} {_LEAP_YEAR}", way))
            for each in dict.fromkeys((text, bare))
            for way in ORDERS[:2]
        )
        found = {way: Mark(date.day, date.month) for way, date in dates if date}
    if (match := _DAY.fullmatch(text)) and 1 <= int(match[2]) <= 31:
        words = [
            each for each in fold(f"{match[1]} {match[3]}").split() if each not in _AFTER_A_DAY
        ]
        weekdays = weekdays_named(words[0]) if words else frozenset()
        is_short = all(len(each) <= 3 and each not in _NO_DAY for each in words)
        if (weekdays and len(words[0]) > 1) or (is_short and not any(map(month_named, words))):
            mark = Mark(int(match[2]), weekdays=weekdays)
            return dict.fromkeys(_WAYS, mark) | found
        if weekdays and not found:
            return dict.fromkeys(_WAYS, Mark(int(match[2]), weekdays=weekdays))
    return found


class _Marks(dict[str, dict[str, Mark]]):
    """What each text says as a day's heading, worked out when it is first asked for."""

    room = _MOST_TEXTS

    def __missing__(self, text: str) -> dict[str, Mark]:
        if self.room <= 0:
            return {}
        could_be = len(text) <= 40 and bool(_DIGIT.search(text))
        self.room -= could_be
        return self.setdefault(text, _marks(text) if could_be else {})


class Finder:
    def __init__(self, is_nurse: Callable[[tuple[str, ...]], bool], order: str) -> None:
        """`order` is how the ward writes dates. It counts where the sheet leaves that open."""
        self.is_nurse, self._marks = is_nurse, _Marks()
        self.ways = sorted(_WAYS, key=lambda way: way != order)

    def lines_of(self, strips: Strips) -> list[DayLine]:
        """One for each part of a sheet that has, say, a week under a week."""
        lines = [line for each in strips.items() if (line := self._dated(*each))]
        if max((line.length for line in lines), default=0) < 2:
            named = [line for each in strips.items() if (line := weekday_line(*each))]
            lines = [line for line in named if line.length >= 5] or lines
        lines = [line for line in lines if not self.is_nurse(line.label)]
        if not lines:
            return []
        best = max(lines, key=lambda line: (line.length, line.detail))
        kept: list[DayLine] = []
        for line in (each for each in lines if each is best or _heads_a_part(each, best)):
            if kept and line.index == kept[-1].index + 1:
                # The days may also be numbered from 1, next to their dates.
                kept[-1] = max(kept[-1], line, key=_telling)
            else:
                kept.append(line)
        return kept

    def _dated(self, index: int, strip: Strip) -> DayLine | None:
        known = self._marks
        if not (found := {at: marks for at, spot in strip.items() if (marks := known[spot.text])}):
            return None
        # Among plain numbers, "D9" heads a total.
        others = [at for at in found if not strip[at].text.isdecimal()]
        for at in others if 4 * len(others) <= len(found) else ():
            if strip[at].text[0].isalpha() and not any(it.month for it in found[at].values()):
                del found[at]
        # The date of a title is parted from the days by a heading.
        while len(places := list(islice(found, 3))) == 3 and places[2] == places[1] + 1:
            if not texts_between(strip, places[0] + 1, places[1]):
                break
            del found[places[0]]
        readings: list[dict[int, Mark]] = []
        for way in self.ways:
            own = {at: marks[way] for at, marks in found.items() if way in marks}
            if own and own not in readings:
                readings.append(own)
        lines = (DayLine(index, strip, own) for own in readings)
        return max(lines, key=lambda line: (len(line.run), len(line.marks)), default=None)


@lru_cache(maxsize=256)
def _weekday_mark(text: str) -> Mark | None:
    days = weekdays_named(text)
    return Mark(weekdays=days) if days else None


def weekday_line(index: int, strip: Strip) -> DayLine | None:
    """Of the names of weekdays, if most of them follow each other."""
    marks = {
        at: mark
        for at, spot in strip.items()
        if spot.text and not spot.spread and (mark := _weekday_mark(spot.text[:20]))
    }
    steps = [later.follows(earlier) for earlier, later in pairwise(marks.values())]
    if len(set(marks.values())) < 2 or 3 * sum(steps) < 2 * len(steps):
        return None
    line = DayLine(index, strip, marks)
    line.marks = {at: mark for at, mark in marks.items() if at >= line.run[0] or len(marks) > 9}
    return line


def _telling(line: DayLine) -> tuple[bool, int, bool]:
    return line.length > 1, line.detail, line.marks[line.run[0]].day != 1


def _heads_a_part(line: DayLine, best: DayLine) -> bool:
    if line.length >= (3 if line.detail else 5):
        return line.detail > 0 or 2 * len(line.run) > len(set(line.marks.values()))
    # The few days that are left of a month.
    is_alike = (line.detail, line.label in (best.label, ())) == (best.detail, True)
    is_whole = len(line.run) == len(line.marks) and line.start in best.marks
    return is_alike and is_whole and line.index > best.index + 1
