"""An INRC instance as a problem.

The order of an INRC file's entries means nothing and differs between its XML and its text, so
everything is sorted: shifts by their start, the rest by id with numbers in numeric order.
"""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver_core import limits
from solver_core.expectations import noun, shown
from solver_core.formats.inrc import vocabulary as inrc
from solver_core.formats.inrc.tree import Node
from solver_core.phrases import say
from solver_core.problem import Contract, CoverLine, Nurse, Problem, Request
from solver_core.rules import RULES, Rule
from solver_core.terms import WEEKDAYS, Shift
from solver_core.validation import check_period, validate


def import_problem(root: Node) -> Problem:
    if root.tag != "SchedulingPeriod":
        raise root.error(say("this is a solution; expected an instance"))
    start, end = root.child("StartDate").as_date(), root.child("EndDate").as_date()
    check_period(start, end, root.child("EndDate").place)
    skills = dict.fromkeys(each.as_id() for each in root.listed("Skills"))
    shifts = _by_id(_required(root, "ShiftTypes", "shift"), "shift")
    contracts = _by_id(_required(root, "Contracts", "contract"), "contract")
    nurses = _by_id(_required(root, "Employees", "nurse"), "nurse")
    patterns = {
        name: _pattern(node, shifts)
        for name, node in _by_id(root.listed("Patterns"), "pattern").items()
    }
    shift_types = (_shift(name, node, skills) for name, node in shifts.items())
    problem = Problem(
        name=root.attribute("ID").as_name(),
        start=start,
        end=end,
        edges="closed",
        shifts=tuple(sorted(shift_types, key=lambda shift: shift.start)),
        cover=_cover(root.child("CoverRequirements"), shifts, start, end),
        contracts=tuple(_contract(name, node, patterns) for name, node in contracts.items()),
        nurses=tuple(_nurse(name, node, contracts, skills) for name, node in nurses.items()),
        requests=_requests(root, nurses, shifts, start, end),
    )
    validate(problem)
    return problem


def _natural(name: str) -> tuple[list[Any], str]:
    parts = re.split("([0-9]+)", name)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _required(root: Node, tag: str, what: str) -> Sequence[Node]:
    if not (entries := root.child(tag).children):
        raise root.child(tag).error(say("expected at least one %(what)s", what=noun(what)))
    return entries


def _by_id(nodes: Sequence[Node], what: str) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for node in nodes:
        name = node.attribute("ID").as_id()
        if name in found:
            raise node.error(
                say(
                    "%(what)s %(name)s is already defined on %(place)s",
                    what=noun(what),
                    name=shown(name),
                    place=found[name].place,
                )
            )
        found[name] = node
    return {name: found[name] for name in sorted(found, key=_natural)}


def _name(node: Node, tag: str) -> str:
    child = node.find(tag)
    return child.as_name() if child else ""


def _skills(node: Node, declared: Collection[str]) -> tuple[str, ...]:
    """Declaring the skills is optional. Where a file does, another one is a misspelling."""
    skills = node.listed("Skills")
    names = {each.among(declared, "skill") if declared else each.as_id() for each in skills}
    return tuple(sorted(names, key=_natural))


def _shift(name: str, node: Node, skills: Collection[str]) -> Shift:
    if name in inrc.PATTERN_CELLS or name in inrc.PATTERN_CELLS.values():
        raise node.error(
            say("%(name)s has a meaning in patterns and cannot be a shift's id", name=shown(name))
        )
    shift = Shift(
        id=name,
        name=_name(node, "Description"),
        start=node.child("StartTime").as_time(),
        end=node.child("EndTime").as_time(),
        skills=_skills(node, skills),
    )
    # In INRC a night is a shift that ends on the next day.
    is_night = shift.ends_next_day
    return shift if shift.is_night == is_night else replace(shift, night=is_night)


def _nurse(name: str, node: Node, contracts: Collection[str], skills: Collection[str]) -> Nurse:
    contract = node.child("ContractID").among(contracts, "contract")
    return Nurse(id=name, name=_name(node, "Name"), contract=contract, skills=_skills(node, skills))


def _weight(node: Node) -> int:
    return node.attribute("weight", "1").as_whole(limits.MAX_WEIGHT)


def _pattern(node: Node, shifts: Collection[str]) -> dict[str, Any]:
    """The fields of an `unwanted_pattern` rule."""
    entries: dict[int, Node] = {}
    for position, entry in enumerate(_required(node, "PatternEntries", "entry")):
        index = entry.attribute("index", str(position)).as_whole(limits.MAX_COUNT)
        if entries.setdefault(index, entry) is not entry:
            raise entry.error(
                say("the pattern has two entries with the index %(index)s", index=index)
            )
    cells, starts = [], None
    for offset, (_, entry) in enumerate(sorted(entries.items())):
        cell = entry.child("ShiftType").keyword(inrc.PATTERN_CELLS, "shift", shifts)
        cells.append(inrc.PATTERN_CELLS.get(cell, cell))
        day = entry.child("Day").keyword((*WEEKDAYS, inrc.ANY), "weekday")
        if day != inrc.ANY:
            first = WEEKDAYS[(WEEKDAYS.index(day) - offset) % 7]
            if starts not in (None, first):
                raise entry.child("Day").error(
                    say("%(day)s does not follow the pattern's earlier days", day=day)
                )
            starts = first
    return {"pattern": tuple(cells), "starts": starts, "weight": _weight(node)}


def _contract(name: str, node: Node, patterns: Mapping[str, dict[str, Any]]) -> Contract:
    weekend = node.find("WeekendDefinition") or Node("WeekendDefinition", "SaturdaySunday")
    unwanted = [
        patterns[each.among(patterns, "pattern")] for each in node.listed("UnwantedPatterns")
    ]
    unwanted.sort(key=lambda each: (each["pattern"], each["starts"] or "", each["weight"]))
    rules = [*_rules(node), *(RULES["unwanted_pattern"](**each) for each in unwanted)]
    return Contract(
        id=name,
        name=_name(node, "Description"),
        weekend=inrc.WEEKENDS[weekend.keyword(inrc.WEEKENDS, "weekend")],
        rules=tuple(rule for rule in rules if rule.weight),
    )


def _rules(contract: Node) -> Iterator[Rule]:
    for tag, name in (inrc.LIMIT_RULES | inrc.SWITCH_RULES).items():
        node = contract.find(tag)
        if node is None or not node.attribute("on", "1").as_flag():
            continue
        own: dict[str, Any] = {}
        if tag in inrc.LIMIT_RULES:
            limit = next(each for each in RULES[name].parameters() if each.name == "limit")
            own["limit"] = node.as_whole(limit.most or limits.MAX_COUNT)
        elif not node.as_flag():
            continue
        elif name == "free_days_after_nights":
            own["limit"] = inrc.FREE_DAYS_AFTER_NIGHTS
        yield RULES[name](weight=_weight(node), counted=name not in inrc.UNCOUNTED, **own)


def _cover(
    node: Node, shifts: Collection[str], start: dt.date, end: dt.date
) -> tuple[CoverLine, ...]:
    """One line for all weekdays, and one for all dates, on which a shift needs the same count."""
    weekly: dict[tuple[str, int], list[str]] = defaultdict(list)
    dated: dict[tuple[str, int], list[dt.date]] = defaultdict(list)
    seen: dict[tuple[str, object], Node] = {}
    for day in node.children:
        when: str | dt.date
        if day.tag == "DayOfWeekCover":
            when = day.child("Day").keyword(WEEKDAYS, "weekday")
        else:
            when = day.child("Date").as_date_in(start, end)
        for cover in day.all("Cover"):
            shift = cover.child("Shift").among(shifts, "shift")
            if (first := seen.setdefault((shift, when), cover)) is not cover:
                raise cover.error(
                    say(
                        "cover for %(shift)s on %(when)s is already given on %(place)s",
                        shift=shift,
                        when=when,
                        place=first.place,
                    )
                )
            preferred = cover.find("Preferred")
            count = preferred.as_whole(limits.MAX_COUNT) if preferred else 0
            if isinstance(when, dt.date):
                dated[shift, count].append(when)
            elif count:
                weekly[shift, count].append(when)
    lines = [
        CoverLine(shift=shift, days=tuple(sorted(days, key=WEEKDAYS.index)), min=count, max=count)
        for (shift, count), days in sorted(weekly.items())
    ]
    lines += [
        CoverLine(shift=shift, dates=tuple(sorted(dates)), min=count, max=count)
        for (shift, count), dates in sorted(dated.items())
    ]
    return tuple(lines)


def _requests(
    root: Node, nurses: Collection[str], shifts: Collection[str], start: dt.date, end: dt.date
) -> tuple[Request, ...]:
    rank = {nurse: index for index, nurse in enumerate(nurses)}
    # All are checked before any is made, so that a fault at the end of a long file shows sooner.
    found = [
        (
            rank[nurse := node.child("EmployeeID").among(nurses, "nurse")],
            node.child("Date").as_date_in(start, end),
            kind,
            node.child("ShiftTypeID").among(shifts, "shift") if "Shift" in tag else None,
            _weight(node),
            nurse,
        )
        for tag, kind in inrc.REQUESTS.items()
        for node in root.listed(f"{tag}Requests")
    ]
    return tuple(
        Request(nurse=nurse, kind=kind, date=date, shift=shift, weight=weight)
        for _, date, kind, shift, weight, nurse in sorted(found)
    )
