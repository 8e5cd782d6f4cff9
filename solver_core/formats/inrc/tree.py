"""An element of an INRC file, which knows its line and reads its own value."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection, Iterable, Sequence

from solver_core.errors import InputError
from solver_core.expectations import expect_id, expect_name, unexpected, unknown
from solver_core.formats.clock import known_date, parse_date, parse_time
from solver_core.formats.spelling import Spelling
from solver_core.phrases import grouped, say

_WHOLE = re.compile(r"\+?(\d{1,18})(\.0+)?", re.ASCII)
_SMALL = {str(number): number for number in range(101)}
_FLAGS = {"1": True, "true": True, "0": False, "false": False}
# XML Schema lets a date or time name its zone, and Java's writers do. The ward's clock is meant.
_ZONE = re.compile(r"(Z|[+-]\d\d:\d\d)$", re.IGNORECASE)


class Node:
    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(
        self, tag: str, content: str | Iterable[Node] = "", line: int = 0, /, **attributes: str
    ) -> None:
        self.tag = tag
        self.line = line
        self.text = content if isinstance(content, str) else ""
        self.children: Sequence[Node] = () if isinstance(content, str) else list(content)
        self.attributes = attributes or None

    @staticmethod
    def leaf(tag: str, text: str, line: int) -> Node:
        """The same as `Node(tag, text, line)` in half the time: a reader makes a million."""
        node = object.__new__(Node)
        node.tag, node.text, node.line = tag, text, line
        node.children, node.attributes = (), None
        return node

    @property
    def place(self) -> str:
        return say("line %(number)s", number=self.line)

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place)

    def find(self, tag: str) -> Node | None:
        for child in self.children:
            if child.tag == tag:
                return child
        return None

    def child(self, tag: str) -> Node:
        for child in self.children:
            if child.tag == tag:
                return child
        raise self.error(say("<%(tag)s> has no <%(other_tag)s>", tag=self.tag, other_tag=tag))

    def all(self, tag: str) -> list[Node]:
        return [child for child in self.children if child.tag == tag]

    def listed(self, tag: str) -> Sequence[Node]:
        """The entries of a list that may be left out."""
        child = self.find(tag)
        return child.children if child else ()

    def attribute(self, name: str, default: str | None = None) -> Node:
        """An attribute as a node, so that its value is read like any other."""
        text = self.attributes.get(name, default) if self.attributes else default
        if text is None:
            raise self.error(say("<%(tag)s> has no attribute %(name)s", tag=self.tag, name=name))
        return Node.leaf(name, text.strip(), self.line)

    def as_id(self) -> str:
        expect_id(self.text, self.place)
        return self.text

    def as_name(self) -> str:
        expect_name(self.text, self.place)
        return self.text

    def as_whole(self, most: int) -> int:
        if (small := _SMALL.get(self.text)) is not None and small <= most:
            return small
        match = _WHOLE.fullmatch(self.text)
        if not match or int(match[1]) > most:
            expected = say(
                "a whole number from 0 to %(most)s for %(tag)s", most=grouped(most), tag=self.tag
            )
            raise unexpected(expected, self.text, self.place)
        return int(match[1])

    def as_flag(self) -> bool:
        if (flag := _FLAGS.get(self.text.lower())) is None:
            raise unexpected(
                say("true, false, 1 or 0 for %(tag)s", tag=self.tag), self.text, self.place
            )
        return flag

    def as_time(self) -> dt.time:
        return parse_time(_ZONE.sub("", self.text), self.place)

    def as_date(self) -> dt.date:
        if len(self.text) == 10 and (date := known_date(self.text)):
            return date
        return parse_date(_ZONE.sub("", self.text), self.place)

    def as_date_in(self, start: dt.date, end: dt.date) -> dt.date:
        date = self.as_date()
        if not start <= date <= end:
            raise self.error(
                say(
                    "%(date)s is outside the period %(start)s to %(end)s",
                    date=date,
                    start=start,
                    end=end,
                )
            )
        return date

    def among(self, known: Collection[str], what: str) -> str:
        if self.text not in known:
            raise unknown(what, self.text, known, self.place)
        return self.text

    def keyword(self, words: Collection[str], what: str, ids: Collection[str] = ()) -> str:
        """One of the file's own `ids` as it is spelled, or else one of `words` in any case."""
        if self.text in ids or self.text in words:
            return self.text
        if (word := Spelling(words)(self.text)) not in words:
            raise unknown(what, self.text, (*ids, *words), self.place)
        return str(word)
