"""An INRC-II file line by line: headings, and records of words."""

import re
from collections.abc import Iterator
from typing import Final

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import unexpected, unknown
from solver_core.formats.inrc.tree import Node
from solver_core.phrases import grouped, say
from solver_core.terms import WEEKDAYS

WORD: Final = re.compile(r"[^\s(),=]+")
"""Brackets, commas and the equals sign only separate words."""
DAYS: Final = tuple(day[:3] for day in WEEKDAYS)

_DAY_NUMBERS = {name.lower(): at for names in (DAYS, WEEKDAYS) for at, name in enumerate(names)}
_LONGEST_LINE = 100_000


class Lines:
    """Hands out the lines that are not blank. Each is a node with a child for each word."""

    def __init__(self, text: str) -> None:
        if text.count("\n") > limits.MAX_FILE_ITEMS:
            raise InputError(
                say(
                    "the file has more than the limit of %(limit)s lines",
                    limit=grouped(limits.MAX_FILE_ITEMS),
                )
            )
        self._rest = _records(text)
        self._last = 1
        self.coming = next(self._rest, None)

    def take(self, expected: str) -> Node:
        if (line := self.coming) is None:
            cause = say("the file is cut short: expected %(expected)s", expected=expected)
            raise InputError(cause, say("line %(number)s", number=self._last))
        self._last, self.coming = line.line, next(self._rest, None)
        return line

    def is_at(self, heading: str) -> bool:
        return self.coming is not None and self.coming.children[0].text.upper() == heading

    def heading(self, name: str, *values: str) -> list[Node]:
        """The values of a line such as `WEEKS = 4`."""
        expected = " = ".join((name, *(f"<{each}>" for each in values)))
        is_there, line = self.is_at(name), self.take(expected)
        if not is_there or len(line.children) != 1 + len(values):
            raise unexpected(expected, line.text, line.place)
        return fields(line, name, *values)[1:]

    def counted(self, name: str, most: int, least: int = 0) -> Iterator[Node]:
        """The records of a section whose heading says how many there are."""
        (count,) = self.heading(name, "count")
        if (total := count.as_whole(most)) < least:
            raise count.error(say("%(name)s needs at least %(least)s", name=name, least=least))
        for found in range(total):
            if self.coming is None or "=" in self.coming.text:
                raise count.error(
                    say(
                        "%(name)s has %(found)s of its %(total)s lines",
                        name=name,
                        found=found,
                        total=total,
                    )
                )
            yield self.take(name)

    def until(self, heading: str) -> Iterator[Node]:
        while not self.is_at(heading):
            yield self.take(heading)

    def end(self, after: str) -> None:
        if self.coming is not None:
            expected = say("the end of the file after %(after)s", after=after)
            raise unexpected(expected, self.coming.text, self.coming.place)


def fields(line: Node, *names: str) -> list[Node]:
    """A record's words, which errors call by these names."""
    if len(line.children) != len(names):
        listed = ", ".join(dict.fromkeys(names))
        raise line.error(
            say(
                "expected %(count)s values (%(listed)s), found %(other_count)s",
                count=len(names),
                listed=listed,
                other_count=len(line.children),
            )
        )
    for word, name in zip(line.children, names, strict=True):
        word.tag = name
    return list(line.children)


def with_list(line: Node, *names: str) -> tuple[list[Node], list[Node]]:
    """The words of a record that ends with a count and that many more."""
    head, rest = line.children[: len(names) + 1], line.children[len(names) + 1 :]
    *named, count = fields(Node("", head, line.line), *names, "count")
    if count.as_whole(limits.MAX_SKILLS) != len(rest):
        raise line.error(
            say(
                "the count is %(count)s, but %(other_count)s entries follow",
                count=count.text,
                other_count=len(rest),
            )
        )
    return named, list(rest)


def weekday(word: Node) -> int:
    if (day := _DAY_NUMBERS.get(word.text.lower())) is None:
        raise unknown("day", word.text, DAYS, word.place)
    return day


def _records(text: str) -> Iterator[Node]:
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                say("longer than %(limit)s characters", limit=grouped(_LONGEST_LINE)),
                say("line %(number)s", number=number),
            )
        if words := WORD.findall(line):
            record = Node.leaf("", line.strip(), number)
            record.children = [Node.leaf("", word, number) for word in words]
            yield record
