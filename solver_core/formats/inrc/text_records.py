"""The text format's outer layer: sections of records, and records of fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import repeat
from typing import Final

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import shown, unexpected
from solver_core.formats.inrc.tree import Node
from solver_core.phrases import grouped, joined, say

REQUEST_SECTIONS: Final = {
    "DAY_OFF_REQUESTS": "DayOff",
    "DAY_ON_REQUESTS": "DayOn",
    "SHIFT_OFF_REQUESTS": "ShiftOff",
    "SHIFT_ON_REQUESTS": "ShiftOn",
}
INSTANCE_SECTIONS: Final = {
    "SCHEDULING_PERIOD": 1,
    "SKILLS": limits.MAX_SKILLS,
    "SHIFT_TYPES": limits.MAX_SHIFTS,
    "CONTRACTS": limits.MAX_CONTRACTS,
    "PATTERNS": limits.MAX_INRC_PATTERNS,
    "EMPLOYEES": limits.MAX_NURSES,
    "DAY_OF_WEEK_COVER": 7 * limits.MAX_SHIFTS,
    "DATE_SPECIFIC_COVER": limits.MAX_DAYS * limits.MAX_SHIFTS,
    **dict.fromkeys(REQUEST_SECTIONS, limits.MAX_REQUESTS),
}
"""Each section with the most records that it may have."""
SOLUTION_SECTIONS: Final = {"SOLUTION": 1, "ASSIGNMENTS": limits.MAX_NURSES * limits.MAX_DAYS}

_HEADING = re.compile(r"([A-Za-z_]+)\b\s*=?(.*)")
_LONGEST_LINE = 100_000
_NO_FORMAT = say("this is not INRC XML, INRC text or Wardplan JSON")


@dataclass
class Section:
    heading: Node
    """Its tag is the section's name and its text what follows the `=`."""
    count: int
    records: list[Node] = field(default_factory=list)


def read_sections(text: str, room: int) -> dict[str, Section]:
    """All sections of an instance or of a solution, each with the records that it announces.

    Reading ends with the first assignment past `room`, since there is a fault by then.
    """
    if max(text.count("\n"), text.count(";")) > limits.MAX_FILE_ITEMS:
        raise InputError(
            say(
                "the file has more than the limit of %(limit)s lines",
                limit=grouped(limits.MAX_FILE_ITEMS),
            )
        )
    sections: dict[str, Section] = {}
    expected: dict[str, int] = {}
    section = None
    for record in _records(text):
        if section is None:
            expected = _sections_after(record)
        heading = _HEADING.fullmatch(record.text)
        name = heading[1].upper() if heading else ""
        if heading and name in expected and name not in sections and _is_heading(heading, section):
            if section:
                _check_complete(section, is_last=False)
            node = Node(name, heading[2].strip(), record.line)
            section = sections[node.tag] = Section(node, _count(node, expected[node.tag]))
            _check_requests(sections, node)
        elif section and len(section.records) < section.count:
            section.records.append(record)
            if section.heading.tag == "ASSIGNMENTS" and len(section.records) > room:
                return sections
        else:
            raise _surplus(record, section)
    if section is None:
        raise InputError(_NO_FORMAT, say("line %(number)s", number=1))
    _check_complete(section, is_last=True)
    for name in expected:
        if name not in sections:
            last = (section.records or [section.heading])[-1]
            raise last.error(say("the file is cut short or lacks the section %(name)s", name=name))
    return sections


def split_fields(record: Node, *names: str) -> list[Node]:
    """A record's fields as nodes with these tags."""
    values = record.text.split(",")
    if len(values) != len(names):
        listed = f" ({', '.join(names)})" if len(names) < 8 else ""
        raise record.error(
            say(
                "expected %(count)s fields%(listed)s, found %(other_count)s",
                count=len(names),
                listed=listed,
                other_count=len(values),
            )
        )
    return [*map(Node.leaf, names, map(str.strip, values), repeat(record.line))]


def _records(text: str) -> Iterator[Node]:
    started = False
    lines = text.rstrip().split("\n")
    for number, padded in enumerate(lines, 1):
        line = padded.strip()
        if not line or (line.startswith("//") and not line.endswith(";")) or not line.strip("/"):
            continue
        if not started:
            _sections_after(Node("", line, number))
        started = True
        if len(line) > _LONGEST_LINE:
            raise InputError(
                say("longer than %(limit)s characters", limit=grouped(_LONGEST_LINE)),
                say("line %(number)s", number=number),
            )
        if not line.endswith(";"):
            cause = say('the record does not end with ";"')
            raise InputError(
                _cut_short(cause, number == len(lines)), say("line %(number)s", number=number)
            )
        for record in line[:-1].split(";"):
            yield Node.leaf("", record.strip(), number)


def _sections_after(first: Node) -> dict[str, int]:
    if first.text.upper().startswith("SOLUTION"):
        return SOLUTION_SECTIONS
    if first.text.upper().startswith("SCHEDULING_PERIOD"):
        return INSTANCE_SECTIONS
    raise first.error(
        joined(": ", (_NO_FORMAT, say("it starts with %(first)s", first=shown(first.text))))
    )


def _is_heading(match: re.Match[str], section: Section | None) -> bool:
    """An id may be spelled like a section. Then other fields follow it, or it is a skill."""
    if section is None:
        return match[1].upper() == "SOLUTION" or "," not in match[2]
    is_skill = section.heading.tag == "SKILLS" and len(section.records) < section.count
    return "," not in match[2] and not (is_skill and "=" not in match[0])


def _count(heading: Node, most: int) -> int:
    return 1 if heading.tag in ("SCHEDULING_PERIOD", "SOLUTION") else heading.as_whole(most)


def _check_requests(sections: dict[str, Section], heading: Node) -> None:
    announced = sum(sections[name].count for name in REQUEST_SECTIONS if name in sections)
    if announced > limits.MAX_REQUESTS:
        raise heading.error(
            say(
                "the file has more than the limit of %(limit)s requests",
                limit=grouped(limits.MAX_REQUESTS),
            )
        )


def _check_complete(section: Section, is_last: bool) -> None:
    if len(section.records) < section.count:
        name, found = section.heading.tag, len(section.records)
        cause = say(
            "%(name)s has %(found)s of its %(count)s records",
            name=name,
            found=found,
            count=section.count,
        )
        raise section.heading.error(_cut_short(cause, is_last))


def _cut_short(cause: str, is_at_end: bool) -> str:
    return say("the file is cut short: %(cause)s", cause=cause) if is_at_end else cause


def _surplus(record: Node, section: Section | None) -> InputError:
    if section is None:
        return record.error(_NO_FORMAT)
    expected = say(
        "a new section after the %(count)s records of %(tag)s",
        count=section.count,
        tag=section.heading.tag,
    )
    return unexpected(expected, record.text, record.place)
