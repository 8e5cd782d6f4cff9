"""Cutting a sheet into blocks: a line of days, and the rows or columns that it heads."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.services.files.sheet_imports import furniture
from rostering.services.files.sheet_imports.grids.anchoring import Dates, Part
from rostering.services.files.sheet_imports.grids.codes import NOTHING, Codes
from rostering.services.files.sheet_imports.grids.day_lines import DayLine, Finder, weekday_line
from rostering.services.files.sheet_imports.grids.names import Names
from rostering.services.files.sheet_imports.grids.strips import (
    BLANK,
    Spot,
    Strip,
    Strips,
    texts_between,
)
from rostering.services.files.spreadsheets import why_spoiled

_MOST_BLOCKS = 200


@dataclass
class Block:
    line: DayLine
    strips: Strips
    above: list[Strip]
    down: bool
    names: Names
    codes: Codes

    @cached_property
    def start(self) -> int:
        """Where the days begin. Before them, "Band 5" or a line number only looks like one."""
        nameless = (at for at in self.line.marks if not self._holds_names(at))
        return min(next(nameless, self.line.start), self.line.run[0])

    def _holds_names(self, at: int) -> bool:
        texts = (strip.get(at, BLANK).text for strip in self.strips.values())
        return at < self.line.run[0] and not self.line.detail and not any(map(self._is_code, texts))

    def label(self, strip: Strip) -> tuple[str, ...]:
        return texts_between(strip, 0, self.start, 3 if self.down else 8)

    @cached_property
    def people(self) -> dict[int, tuple[str, ...]]:
        """The labels of the strips that are a nurse's."""
        labels = {index: self.label(strip) for index, strip in self.strips.items()}
        return {
            index: label
            for index, label in labels.items()
            if self.names.with_remark(label)
            or (self.names.knows(label) and not any(map(self._is_code, label)))
        }

    @cached_property
    def listing(self) -> list[int]:
        """The strips that have names in their cells."""
        return [
            index
            for index, strip in self.strips.items()
            if any(self._lists(spot.text) for at, spot in strip.items() if at in self.line.marks)
        ]

    def with_entries(self) -> Strips:
        """The strips that are plainly part of a grid, which a title with a name in it is not."""

        def count(index: int, fits: Callable[[str], bool]) -> int:
            spots = (spot for at, spot in self.strips[index].items() if at in self.line.marks)
            return sum(fits(spot.text) for spot in spots if not spot.spread)

        found = [index for index in self.people if count(index, self._is_code)]
        found += [index for index in self.listing if count(index, self._lists) > 1]
        return {index: self.strips[index] for index in sorted(found)}

    def unnumbered(self, spot: Spot) -> Spot:
        """A shift's places may be headed "Early 1" and "Early 2"."""
        bare = re.sub(r" #?\d\Z", "", spot.text)
        return (
            spot._replace(text=bare)
            if self._is_code(bare) and not self._is_code(spot.text)
            else spot
        )

    def _lists(self, text: str) -> bool:
        return self.names.lists_any(text) and is_worded(text) and not self.codes.known(text)

    @cached_property
    def by_shift(self) -> bool:
        """Whether the strips are shifts with names in them, and not nurses with shifts."""
        if self.people or self.listing:
            return len(self.listing) > len(self.people)
        return any(
            any(map(self._is_code, self.label(strip)))
            and sum(is_worded(spot.text) for at, spot in strip.items() if at in self.line.marks) > 2
            for strip in self.strips.values()
        )

    def _is_code(self, text: str) -> bool:
        return self.codes.known(text) not in (None, NOTHING)

    @cached_property
    def _used(self) -> tuple[set[int], set[int]]:
        """The places that hold any words, and those that hold what is plainly an entry."""
        own = self.listing if self.by_shift else self.people or self.strips
        cells = [(at, spot.text) for index in own for at, spot in self.strips[index].items()]
        plain = self._lists if self.by_shift else self._is_code
        return {at for at, it in cells if is_worded(it)}, {at for at, it in cells if plain(it)}

    def part(self, before: "Block | None") -> Part:
        beside = (*self.above[-1:], *list(self.strips.values())[:1])
        lines = (weekday_line(0, each) for each in beside if not self.names.knows(self.label(each)))
        weekdays = next((line.marks for line in lines if line), {})
        title = [*self.line.label]
        if self.down:
            spots = (it for strip in (*self.above, *self.strips.values()) for it in strip.items())
            title += [spot.text for at, spot in spots if at < self.start]
        else:
            title += [spot.text for strip in self.above for spot in strip.values()]
        title = [text for text in dict.fromkeys(title) if not self.names.with_remark((text,))]
        same = bool(
            before and (self.by_shift or {*self.people.values()} & {*before.people.values()})
        )
        used = self._used[0] | self._used[1]
        return Part(self.line, " | ".join(title)[-2000:], weekdays, used.__contains__, same)

    def completed(self, dates: Dates) -> Dates:
        """With the rows that go on under a date. Raises if entries are left without one."""
        dates, first, last = dict(dates), min(dates), max(dates)
        for at, spot in self.line.strip.items():
            if at > first and at - 1 in dates and (fault := why_spoiled(spot.text)):
                raise ValidationError(fault)
        steps = {later - earlier for earlier, later in pairwise(dates)}
        # Each day has several places, and its heading in the first.
        if len(steps) == 1 and (width := min(steps)) < 10:
            for at in range(first, last + width):
                if at - 1 in dates and not self.line.strip.get(at, BLANK).text:
                    dates.setdefault(at, dates[at - 1])
        for at in sorted(self._used[1] - dates.keys()):
            heading = self.line.strip.get(at, BLANK)
            if (self.down or self.by_shift) and at - 1 in dates and not heading.text:
                dates[at] = dates[at - 1]
            elif first < at < last and not self._is_headed_again(at):
                spot = next(strip[at] for strip in self.strips.values() if at in strip)
                raise ValidationError(_("%s has no date: its heading is not a day.") % spot.address)
        return dict(sorted(dates.items()))

    def _is_headed_again(self, at: int) -> bool:
        text = self.line.strip.get(at, BLANK).text
        return text in self.line.label or furniture.is_total(text)


def is_worded(text: str) -> bool:
    return any(map(str.isalpha, text[:40])) and not why_spoiled(text)


def blocks_of(
    strips: Strips, finder: Finder, names: Names, codes: Codes, down: bool
) -> list[Block]:
    found = list(_blocks(strips, finder.lines_of(strips), names, codes, down))
    if len(found) > _MOST_BLOCKS:
        raise ValidationError(_("The sheet has more than %d lines of dates.") % _MOST_BLOCKS)
    peopled = [block for block in found if block.people or block.listing]
    return peopled or sorted(found, key=lambda block: -block.line.length)[:1]


def _blocks(
    strips: Strips, lines: list[DayLine], names: Names, codes: Codes, down: bool
) -> Iterator[Block]:
    indexes = list(strips)
    cuts = [*(bisect_left(indexes, line.index) for line in lines), len(indexes)]
    if not lines:
        return
    before = {index: strips[index] for index in indexes[: cuts[0]]}
    # The dates may stand in the middle of the grid, or after it.
    early = Block(lines[0], before, [], down, names, codes).with_entries()
    above = [strip for index, strip in before.items() if index not in early][-10:]
    for line, (at, stop) in zip(lines, pairwise(cuts), strict=True):
        own = {index: strips[index] for index in indexes[at + 1 : stop]}
        own = early | own if line is lines[0] else own
        yield (block := Block(line, own, above, down, names, codes))
        if stop < len(indexes):
            end = max((*block.people, *block.listing), default=line.index)
            above = [strip for index, strip in own.items() if index > end][-3:]
