"""The tree to INRC text."""

from collections.abc import Iterable, Sequence

from solver_core.formats.inrc.names import without_separators
from solver_core.formats.inrc.text_records import REQUEST_SECTIONS
from solver_core.formats.inrc.tree import Node
from solver_core.formats.inrc.vocabulary import LIMIT_RULES, SWITCH_RULES

_RULER = "/" * 68


def dump_text(root: Node) -> str:
    return "\n\n".join(_solution(root) if root.tag == "Solution" else _instance(root))


def _solution(root: Node) -> list[str]:
    name = without_separators(root.child("SchedulingPeriodID").text)
    assignments = [_texts(each, "Date", "Employee", "ShiftType") for each in root.all("Assignment")]
    return [
        _section(f"SOLUTION = {name}", [_texts(root, "Competitor", "SoftConstraintsPenalty")]),
        _counted_section("ASSIGNMENTS", assignments),
    ]


def _instance(root: Node) -> list[str]:
    cover = root.child("CoverRequirements")
    employees = [_employee(each) for each in root.listed("Employees")]
    return [
        _section("SCHEDULING_PERIOD", [[_id(root), *_texts(root, "StartDate", "EndDate")]]),
        _counted_section("SKILLS", [[each.text] for each in root.listed("Skills")]),
        _counted_section("SHIFT_TYPES", [_shift(each) for each in root.listed("ShiftTypes")]),
        _counted_section("CONTRACTS", [_contract(each) for each in root.listed("Contracts")]),
        _counted_section("PATTERNS", [_pattern(each) for each in root.listed("Patterns")]),
        _section(f"EMPLOYEES {len(employees)}", employees),
        _counted_section("DAY_OF_WEEK_COVER", _cover(cover.all("DayOfWeekCover"), "Day")),
        _counted_section("DATE_SPECIFIC_COVER", _cover(cover.all("DateSpecificCover"), "Date")),
        *(
            _counted_section(name, [_request(each) for each in root.listed(f"{tag}Requests")])
            for name, tag in REQUEST_SECTIONS.items()
        ),
    ]


def _section(heading: str, records: Iterable[list[str]]) -> str:
    lines = (", ".join(map(without_separators, record)) + ";\n" for record in records)
    return f"{_RULER}\n{heading};\n{_RULER}\n{''.join(lines)}"


def _counted_section(name: str, records: list[list[str]]) -> str:
    return _section(f"{name} = {len(records)}", records)


def _id(node: Node) -> str:
    return node.attribute("ID").text


def _texts(node: Node, *tags: str) -> list[str]:
    return [node.child(tag).text for tag in tags]


def _words(entries: Sequence[Node]) -> list[str]:
    return [str(len(entries)), " ".join(each.text for each in entries)]


def _shift(shift: Node) -> list[str]:
    fields = _texts(shift, "Description", "StartTime", "EndTime")
    return [_id(shift), *fields, *_words(shift.listed("Skills"))]


def _employee(employee: Node) -> list[str]:
    fields = _texts(employee, "Name", "ContractID")
    return [_id(employee), *fields, *_words(employee.listed("Skills"))]


def _contract(contract: Node) -> list[str]:
    return [
        _id(contract),
        contract.child("Description").text,
        _switch(contract.child("SingleAssignmentPerDay")),
        *(_limit(contract.child(tag)) for tag in LIMIT_RULES),
        contract.child("WeekendDefinition").text,
        *(_switch(contract.child(tag)) for tag in SWITCH_RULES),
        *_words(contract.listed("UnwantedPatterns")),
    ]


def _limit(rule: Node) -> str:
    return f"({rule.attribute('on').text}|{rule.attribute('weight').text}|{rule.text})"


def _switch(rule: Node) -> str:
    return f"({int(rule.as_flag())}|{rule.attribute('weight').text})"


def _pattern(pattern: Node) -> list[str]:
    entries = [_texts(each, "ShiftType", "Day") for each in pattern.listed("PatternEntries")]
    cells = " ".join(f"({shift}|{day})" for shift, day in entries)
    return [_id(pattern), pattern.attribute("weight").text, f"{len(entries)} {cells}"]


def _cover(days: list[Node], when: str) -> list[list[str]]:
    return [
        [day.child(when).text, *_texts(cover, "Shift", "Preferred")]
        for day in days
        for cover in day.all("Cover")
    ]


def _request(request: Node) -> list[str]:
    shift = ("ShiftTypeID",) if request.tag.startswith("Shift") else ()
    return [*_texts(request, "EmployeeID", "Date", *shift), request.attribute("weight").text]
