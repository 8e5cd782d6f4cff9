"""A grid with a row or a column for each nurse, and codes in its cells."""

import datetime as dt
import re
from collections import defaultdict
from itertools import islice, pairwise

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering.models import Nurse
from rostering.services.files.sheet_imports import furniture, headings
from rostering.services.files.sheet_imports.grids.anchoring import Dates
from rostering.services.files.sheet_imports.grids.blocks import Block, is_worded
from rostering.services.files.sheet_imports.grids.codes import (
    NOTHING,
    days_counted,
)
from rostering.services.files.sheet_imports.grids.entries import Entries
from rostering.services.files.sheet_imports.grids.strips import (
    BLANK,
    Strip,
    texts_between,
)
from rostering.services.files.sheet_imports.table import Headings
from rostering.services.files.spreadsheets import why_spoiled

_AS_BEFORE = re.compile(r"[-–—=]*[>→⟶➔]+|[\"〃″↓]")
_TICK = re.compile(r"[x✓✔√●•1]|y(es)?", re.IGNORECASE)
_CLOCK = re.compile(r"\d\d?:\d\d( ?[ap]m)?|\d{4}", re.IGNORECASE)
_TIME_OF_DAY = re.compile(r"\b(day|night|evening)s?\b", re.IGNORECASE)


class ByNurse:
    def __init__(self, entries: Entries) -> None:
        self.entries, self.asker = entries, entries.asker
        self.names, self.codes = entries.names, entries.codes
        self._seen: dict[tuple[Nurse, dt.date], tuple[int, str]] = {}
        self._headings = Headings(headings.SHIFTS)
        self._code = headings.spelt(gettext_lazy("Code"))

    def read(self, block: Block, dates: Dates) -> None:
        own = [block.strips[index] for index in block.people]
        usual = {spot.text for strip in own for at, spot in strip.items() if at in dates}
        telling, again = _telling_colours(block, dates), _after_gaps(dates)
        under = _subheadings(block, dates)
        in_key, section, nurse = False, "", None
        for index, strip in block.strips.items():
            label = block.label(strip)
            in_key |= any(map(furniture.starts_a_key, label[-1:]))
            texts = [spot.text for at, spot in strip.items() if at in dates and spot.text]
            entries = [each for each in texts if self._is_entry(each, usual, bool(own))]
            is_aside = in_key or not entries or strip is under or self._is_furniture(label)
            if index not in block.people and is_aside:
                self.entries.skip(label, strip)
                section = self._shift_in(label) or section
                continue
            with self.entries.noting():
                if label:
                    nurse = self._whose(label, strip, block)
                elif not self._goes_on(strip, dates):
                    continue
                spots = self._spots(strip, dates, under, self._shift_in(label) or section)
                for at, date in dates.items():
                    if at in again:
                        nurse = self._named_again(strip, again[at], at) or nurse
                    if nurse and self._is_read(nurse, date, index, strip, texts):
                        colour = spots[at].colour if (index, at) in telling else ""
                        self.entries.add(nurse, date, spots[at]._replace(colour=colour))

    def _spots(self, strip: Strip, dates: Dates, under: Strip, section: str) -> Strip:
        """Each with what it stands for, where that takes its neighbours or headings to tell."""
        spots: Strip = {}
        for at, date in dates.items():
            spot, before = strip.get(at, BLANK), spots.get(at - 1, BLANK)
            text = spot.text
            if self.codes.known(text):
                pass
            elif _AS_BEFORE.fullmatch(text):
                text = days_counted(before.text)[0] or text
            elif _TICK.fullmatch(text) and (heading := under.get(at, BLANK).text or section):
                is_plain = at in under and self.codes.known(heading)
                text = (
                    heading
                    if is_plain
                    else _("%(mark)s under %(heading)s") % {"mark": text, "heading": heading}
                )
            elif dates.get(at - 1) == date and all(map(_CLOCK.fullmatch, (before.text, text))):
                text, spots[at - 1] = f"{before.text}-{text}", BLANK
            spots[at] = spot._replace(text=text)
        return spots

    def _shift_in(self, label: tuple[str, ...]) -> str:
        """Some sheets have the nurses of each shift together, and only tick their days."""
        others = (text for text in label if not self.names.knows((text,)))
        return next(
            (
                it
                for it in others
                if _TIME_OF_DAY.search(it) or (len(it) > 2 and self.codes.known(it))
            ),
            "",
        )

    def _is_entry(self, text: str, usual: set[str], any_nurse: bool) -> bool:
        if meaning := self.codes.known(text):
            return meaning != NOTHING
        return text in usual or (is_worded(text) and not any_nurse)

    def _is_furniture(self, label: tuple[str, ...]) -> bool:
        """A total, a count of one shift, or a line of the key."""
        words = (word.strip() for text in label[:1] for word in (text, *re.split(r"[(:]", text)))
        return any(furniture.is_total(it) or (len(it) > 2 and self.codes.known(it)) for it in words)

    def _goes_on(self, strip: Strip, dates: Dates) -> bool:
        """Whether a strip without a name belongs to the nurse before it."""
        spots = [spot for at, spot in strip.items() if at in dates and spot.text]
        if 2 * sum(bool(self.codes.known(spot.text)) for spot in spots) <= len(spots):
            return False
        text = _("Some shifts have no name beside them, as in %s. Whose are they?")
        choices = {"before": _("The nurse's before them"), "skip": _("Nobody's: leave them out")}
        return self.asker.meaning("nameless", text % spots[0].address, choices) == "before"

    def _whose(self, label: tuple[str, ...], strip: Strip, block: Block) -> Nurse | None:
        cell = next(spot for spot in strip.values() if spot.text[:200] == label[-1]).address
        if not (found := self.names.with_remark(label)):
            if fault := next(filter(None, map(why_spoiled, label)), ""):
                raise ValidationError(f"{cell}: {fault}")
            if not (nurse := self.names.ask(label, cell)):
                self.entries.skip(label, strip)
            return nurse
        if len(found) > 1:
            keyed = (
                strip.get(at, BLANK).text
                for at, heading in block.line.strip.items()
                if headings.squeeze(heading.text) in self._code
                or self._headings(heading.text) == "staff_number"
            )
            found = found & self.names.numbered(list(keyed)) or found
        return self.names.one_of(found, cell)

    def _named_again(self, strip: Strip, after: int, at: int) -> Nurse | None:
        """Where weeks stand side by side, each with its own column of names."""
        words = tuple(filter(is_worded, texts_between(strip, after, at)))
        found = self.names.with_remark(words) if words else set()
        return next(iter(found)) if len(found) == 1 else None

    def _is_read(
        self, nurse: Nurse, date: dt.date, index: int, strip: Strip, texts: list[str]
    ) -> bool:
        """A nurse can have two strips for the same days, such as planned and worked."""
        if (nurse, date) not in self._seen:
            if not texts:
                return True
            self._seen[nurse, date] = index, next(iter(strip.values())).address
        first, cell = self._seen[nurse, date]
        if first == index:
            return True
        if not any(is_worded(each) or self.codes.known(each) for each in texts):
            return False
        if asked := self.asker.questions.get("twice"):
            return asked.answer in ("last", "both")
        text = _("%(nurse)s is there twice, at %(one)s and %(other)s. What counts in such a case?")
        values = {"nurse": nurse, "one": cell, "other": next(iter(strip.values())).address}
        choices = {
            "first": _("Only the first"),
            "last": _("The second, where it has an entry"),
            "both": _("Both together"),
        }
        return self.asker.meaning("twice", text % values, choices) in ("last", "both")


def _after_gaps(dates: Dates) -> dict[int, int]:
    """For each place that follows a gap in the days, where that gap starts."""
    return {at: before + 1 for before, at in pairwise(dates) if at > before + 1}


def _subheadings(block: Block, dates: Dates) -> Strip:
    """Such as "Day" and "Night", where a date has several places."""
    if len(set(dates.values())) < len(dates):
        for index, strip in islice(block.strips.items(), 2):
            texts = [strip.get(at, BLANK).text for at in dates]
            is_parted = all(texts) and texts[0] != texts[1]
            if (
                index not in block.people
                and is_parted
                and not block.names.knows(block.label(strip))
            ):
                return strip
    return {}


def _telling_colours(block: Block, dates: Dates) -> set[tuple[int, int]]:
    """The empty cells whose colour is not that of a weekend's column or a striped row."""
    strips = {index: block.strips[index] for index in block.people}
    empty: dict[int, dict[int, str]] = defaultdict(dict)
    for index, strip in strips.items() if any(map(_is_coloured, strips.values())) else ():
        for at in dates:
            if not (spot := strip.get(at, BLANK)).text:
                empty[at][index] = spot.colour
    stripes = {
        index: {spot.colour for at, spot in strip.items() if at < block.start}
        for index, strip in strips.items()
    }
    telling = set()
    for at, colours in empty.items():
        shades = {"", block.line.strip.get(at, BLANK).colour}
        if len(set(colours.values())) == 1 and (dates[at].weekday() > 4 or len(colours) > 3):
            continue
        telling |= {(n, at) for n, it in colours.items() if it not in shades | stripes[n]}
    # A colour that tells something on one day does so on a weekend too.
    meant = {empty[at][index] for index, at in telling}
    return telling | {
        (index, at)
        for at, colours in empty.items()
        for index, colour in colours.items()
        if colour in meant and colour != block.line.strip.get(at, BLANK).colour
    }


def _is_coloured(strip: Strip) -> bool:
    return any(spot.colour and not spot.text for spot in strip.values())
