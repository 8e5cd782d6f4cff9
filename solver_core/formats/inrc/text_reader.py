"""INRC text to the tree."""

import re

from solver_core import limits
from solver_core.expectations import unexpected
from solver_core.formats.inrc.text_records import (
    REQUEST_SECTIONS,
    Section,
    read_sections,
    split_fields,
)
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc.vocabulary import LIMIT_RULES, SWITCH_RULES
from solver_core.phrases import say
from solver_core.validation import check_rule_count

_ENTRY = re.compile(r"\([^()]*\)|\S+")


def parse_text(text: str, room: int) -> Node:
    sections = read_sections(text, room)
    return _solution(sections) if "SOLUTION" in sections else _instance(sections)


def _solution(sections: dict[str, Section]) -> Node:
    heading = sections["SOLUTION"].heading
    assignments = (
        Node("Assignment", split_fields(record, "Date", "Employee", "ShiftType"), record.line)
        for record in sections["ASSIGNMENTS"].records
    )
    period = Node("SchedulingPeriodID", heading.text, heading.line)
    return Node("Solution", [period, *assignments], heading.line)


def _instance(sections: dict[str, Section]) -> Node:
    def listed(tag: str, name: str, children: list[Node]) -> Node:
        return Node(tag, children, sections[name].heading.line)

    records = {name: section.records for name, section in sections.items()}
    words = sum(len(each.text.rpartition(",")[2].split()) for each in records["CONTRACTS"])
    check_rule_count(words, sections["CONTRACTS"].heading.place)
    name, *dates = split_fields(records["SCHEDULING_PERIOD"][0], "ID", "StartDate", "EndDate")
    cover = [_cover(each, "DayOfWeekCover", "Day") for each in records["DAY_OF_WEEK_COVER"]]
    cover += [_cover(each, "DateSpecificCover", "Date") for each in records["DATE_SPECIFIC_COVER"]]
    parts = [
        listed("Skills", "SKILLS", [split_fields(each, "Skill")[0] for each in records["SKILLS"]]),
        listed("ShiftTypes", "SHIFT_TYPES", [_shift(each) for each in records["SHIFT_TYPES"]]),
        listed("Patterns", "PATTERNS", [_pattern(each) for each in records["PATTERNS"]]),
        listed("Contracts", "CONTRACTS", [_contract(each) for each in records["CONTRACTS"]]),
        listed("Employees", "EMPLOYEES", [_employee(each) for each in records["EMPLOYEES"]]),
        listed("CoverRequirements", "DAY_OF_WEEK_COVER", cover),
    ]
    for section, tag in REQUEST_SECTIONS.items():
        parts.append(
            listed(f"{tag}Requests", section, [_request(r, tag) for r in records[section]])
        )
    return Node("SchedulingPeriod", [*dates, *parts], name.line, ID=name.text)


def _with_list(record: Node, tags: tuple[str, ...], tag: str, entry: str, most: int) -> list[Node]:
    """The fields of a record that ends with a count and that many words."""
    if record.text.count(",") == len(tags):  # an empty list may be left out with its comma
        record = Node("", record.text + ",", record.line)
    *fields, count, words = split_fields(record, *tags, "count", tag)
    entries = _counted(count, words.text.split(), most)
    return [*fields, Node(tag, (Node(entry, word, record.line) for word in entries), record.line)]


def _counted(count: Node, entries: list[str], most: int) -> list[str]:
    if count.as_whole(most) != len(entries):
        raise count.error(
            say(
                "the count is %(count)s, but %(other_count)s entries follow",
                count=count.text,
                other_count=len(entries),
            )
        )
    return entries


def _bracketed(node: Node, *names: str) -> list[str]:
    parts = node.text[1:-1].split("|")
    if node.text[:1] + node.text[-1:] != "()" or len(parts) != len(names):
        raise unexpected(
            say("(%(names)s) for %(tag)s", names="|".join(names), tag=node.tag),
            node.text,
            node.place,
        )
    return [part.strip() for part in parts]


def _shift(record: Node) -> Node:
    tags = ("ID", "Description", "StartTime", "EndTime")
    name, *fields = _with_list(record, tags, "Skills", "Skill", limits.MAX_SKILLS)
    return Node("Shift", fields, record.line, ID=name.text)


def _employee(record: Node) -> Node:
    tags = ("ID", "Name", "ContractID")
    name, *fields = _with_list(record, tags, "Skills", "Skill", limits.MAX_SKILLS)
    return Node("Employee", fields, record.line, ID=name.text)


def _contract(record: Node) -> Node:
    tags = ("ID", "Description", "SingleAssignmentPerDay", *LIMIT_RULES)
    tags += ("WeekendDefinition", *SWITCH_RULES)
    name, *fields = _with_list(record, tags, "UnwantedPatterns", "Pattern", limits.MAX_RULES)
    return Node("Contract", map(_setting, fields), record.line, ID=name.text)


def _setting(field: Node) -> Node:
    if field.tag in LIMIT_RULES:
        on, weight, limit = _bracketed(field, "on", "weight", "value")
        return Node(field.tag, limit, field.line, on=on, weight=weight)
    if field.tag in SWITCH_RULES:
        on, weight = _bracketed(field, "on", "weight")
        return Node(field.tag, on, field.line, weight=weight)
    return field


def _pattern(record: Node) -> Node:
    line = record.line
    name, weight, rest = split_fields(record, "ID", "weight", "entries")
    count, *words = _ENTRY.findall(rest.text) or [""]
    entries = []
    for word in _counted(Node("count", count, line), words, limits.MAX_PATTERN):
        shift, day = _bracketed(Node.leaf(say("a pattern"), word, line), "shift", "day")
        fields = [Node.leaf("ShiftType", shift, line), Node.leaf("Day", day, line)]
        entries.append(Node("PatternEntry", fields, line))
    content = [Node("PatternEntries", entries, line)]
    return Node("Pattern", content, line, ID=name.text, weight=weight.text)


def _cover(record: Node, tag: str, when: str) -> Node:
    day, *fields = split_fields(record, when, "Shift", "Preferred")
    return Node(tag, [day, Node("Cover", fields, record.line)], record.line)


def _request(record: Node, tag: str) -> Node:
    shift = ("ShiftTypeID",) if tag.startswith("Shift") else ()
    *fields, weight = split_fields(record, "EmployeeID", "Date", *shift, "weight")
    # There can be 200,000, so the record itself becomes the element.
    record.tag, record.text, record.children = tag, "", fields
    record.attributes = {"weight": weight.text}
    return record
