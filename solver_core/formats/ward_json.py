"""The ward file and the roster file, as data.

The ward file has the keys of the dataclasses in `problem`, so both directions follow from their
fields. This module checks the shape; `validate` checks the values and reports the same places.
"""

import datetime as dt
import zoneinfo
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache, partial
from typing import Any, TypeAlias, get_args

from solver_core import limits
from solver_core.errors import InputError
from solver_core.expectations import each, expect_list, inside, unexpected, unknown
from solver_core.formats.clock import parse_date, parse_time
from solver_core.formats.json_text import expect_object, with_keys
from solver_core.formats.rule_json import RULE_READERS, named_rule, weekday, weight
from solver_core.formats.spelling import Spelling
from solver_core.phrases import say
from solver_core.problem import (
    Baseline,
    Contract,
    CoverLine,
    Nurse,
    Pair,
    Pin,
    Problem,
    Request,
    RequestKind,
    Roster,
)
from solver_core.rules import RULES, Rule
from solver_core.terms import Shift
from solver_core.validation import check_rule_count, validate, validate_roster

WARD_FORMAT = "wardplan/1"
ROSTER_FORMAT = "wardplan-roster/1"

_Reader: TypeAlias = Callable[[Any], Any]
_FORMAT = Spelling((WARD_FORMAT, ROSTER_FORMAT))


def problem_from_dict(data: Mapping[str, Any]) -> Problem:
    """The problem of a ward file that has been parsed as JSON."""
    content = _without_format(with_keys(data, Spelling(("format", *_fields(Problem)))), WARD_FORMAT)
    owners = (*_entries(content, "contracts"), *_entries(content, "nurses"))
    check_rule_count(sum(len(_entries(owner, "rules")) for owner in owners), "")
    problem: Problem = _read(Problem, content)
    validate(problem)
    return problem


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """The ward file as data for `json.dumps`. Keys that have their default are left out."""
    return {"format": WARD_FORMAT, **_plain(problem)}


def roster_from_dict(data: Mapping[str, Any], problem: Problem) -> Roster:
    # Other keys are ignored, so one that is spelled exactly goes before the same in another case.
    given, key = expect_object(data), Spelling(("format", "start", "rows"))
    content = {key(name): value for name, value in given.items() if key(name) != name} | given
    content = _without_format(content, ROSTER_FORMAT)
    if "rows" not in content:
        raise InputError(say('the key "rows" is missing'))
    start = content.get("start")
    if isinstance(start, str) and start != problem.start.isoformat():
        raise unexpected(
            say("a roster of the period from %(start)s", start=problem.start), start, "start"
        )
    rows = expect_object(content["rows"], "rows")
    validate_roster(problem, rows)
    return {nurse.id: tuple(rows[nurse.id]) for nurse in problem.nurses}


def roster_to_dict(problem: Problem, roster: Roster) -> dict[str, Any]:
    rows = {nurse.id: list(roster[nurse.id]) for nurse in problem.nurses}
    start = problem.start.isoformat()
    return {"format": ROSTER_FORMAT, "ward": problem.name, "start": start, "rows": rows}


def _without_format(content: dict[str, Any], expected: str) -> dict[str, Any]:
    if "format" not in content:
        raise InputError(
            say('the key "format" is missing; expected "format": "%(expected)s"', expected=expected)
        )
    found = _FORMAT(content.pop("format"))
    if found == expected:
        return content
    if found == ROSTER_FORMAT:
        raise InputError(say("this is a roster; expected a ward file"), "format")
    if found == WARD_FORMAT:
        raise InputError(say("this is a ward file; expected a roster"), "format")
    raise unexpected(f'"{expected}"', found, "format")


def _entries(data: object, key: str) -> list[Any]:
    """A list for counting. Where it is malformed, its reader will say so."""
    pairs = data.items() if isinstance(data, dict) else ()
    found = next((value for name, value in pairs if str(name).lower() == key), None)
    return found if isinstance(found, list) else []


@cache
def _fields(kind: Any) -> dict[str, Field[Any]]:
    """By their keys in the file, which differ where Python reserves the word."""
    keyed = ((field.metadata.get("key", field.name), field) for field in fields(kind))
    return {key: field for key, field in keyed if key}


class _Shape:
    """How a dataclass is read. It is worked out once, since a file can have 400,000 of a kind."""

    def __init__(self, kind: Any) -> None:
        self.kind, self.fields = kind, _fields(kind)
        self.spelling = Spelling(self.fields)
        self.readers = _READERS.get(kind, RULE_READERS)
        self.required = [key for key, field in self.fields.items() if field.default is MISSING]

    def content(self, data: object) -> dict[str, Any]:
        content = expect_object(data)
        is_exact = content.keys() <= self.fields.keys()
        return content if is_exact else with_keys(content, self.spelling)

    def read(self, data: object) -> Any:
        content, values = self.content(data), {}
        for key, value in content.items():
            if (field := self.fields.get(key)) is None:
                raise unknown("key", key, self.fields)
            if key in self.readers and not (value is None and field.default is None):
                try:
                    value = self.readers[key](value)
                except InputError as error:
                    raise inside(key, error) from None
            values[field.name] = value
        for key in self.required:
            if key not in content:
                raise InputError(say('the key "%(key)s" is missing', key=key))
        return self.kind(**values)


_shape = cache(_Shape)


def _read(kind: Any, data: object) -> Any:
    return _shape(kind).read(data)


def _list_of(read: _Reader, most: int, least: int = 0) -> _Reader:
    def read_list(value: Any) -> tuple[Any, ...]:
        expect_list(value, "", most, least)
        return each(value, "", read)

    return read_list


def _parts(kind: type, most: int) -> _Reader:
    return _list_of(partial(_read, kind), most)


def _tuple(value: object) -> object:
    return tuple(value) if isinstance(value, list) else value


def _rule(data: object) -> Any:
    return _read(*named_rule(data))


def _cover_line(data: object) -> Any:
    keys = _shape(CoverLine).content(data).keys()
    for one, other in (("days", "dates"), ("shift", "shifts")):
        if one in keys and other in keys:
            raise InputError(
                say('expected "%(one)s" or "%(other)s", found both', one=one, other=other)
            )
    line = _read(CoverLine, data)
    if "shift" not in keys and "shifts" not in keys:
        raise InputError(say('the key "shift" is missing'))
    return line


def _shift_ids(value: Any) -> object:
    expect_list(value, "", limits.MAX_SHIFTS, least=1)
    return tuple(value)


def _rows(data: object) -> dict[str, Any]:
    return {nurse: _tuple(row) for nurse, row in expect_object(data).items()}


def _time_zone(name: object) -> object:
    """Listing the zones takes a while, so a name that loads is taken as it is."""
    with suppress(KeyError, ValueError, OSError):
        return zoneinfo.ZoneInfo(name).key if isinstance(name, str) else name
    return Spelling(zoneinfo.available_timezones())(name)


_rules = _list_of(_rule, limits.MAX_RULES)

_READERS: dict[type, dict[str, _Reader]] = {
    Problem: {
        "start": parse_date,
        "end": parse_date,
        "time_zone": _time_zone,
        "week_start": weekday,
        "edges": Spelling(("open", "closed")),
        "holidays": _list_of(parse_date, limits.MAX_DATES),
        "shifts": _parts(Shift, limits.MAX_SHIFTS),
        "cover": _list_of(_cover_line, limits.MAX_COVER_LINES),
        "contracts": _parts(Contract, limits.MAX_CONTRACTS),
        "nurses": _parts(Nurse, limits.MAX_NURSES),
        "requests": _parts(Request, limits.MAX_REQUESTS),
        "pins": _parts(Pin, limits.MAX_PINS),
        "pairs": _parts(Pair, limits.MAX_PAIRS),
        "baseline": partial(_read, Baseline),
    },
    Shift: {"start": parse_time, "end": parse_time, "skills": _tuple, "parts": _shift_ids},
    CoverLine: {
        "shifts": _shift_ids,
        "days": weekday.each,
        "dates": _list_of(parse_date, limits.MAX_DATES, least=1),
    },
    Contract: {
        "weekend": weekday.each,
        "week_start": weekday,
        "rules": _rules,
        "holidays": _list_of(parse_date, limits.MAX_DATES),
    },
    Nurse: {
        "skills": _tuple,
        "rules": _rules,
        "history": _tuple,
        "following": _tuple,
        "waive": Spelling((*RULES, *get_args(RequestKind), "pair")).each,
    },
    Request: {
        "date": parse_date,
        "until": parse_date,
        "from": parse_time,
        "to": parse_time,
        "kind": Spelling(get_args(RequestKind)),
        "weight": weight,
    },
    Pin: {"date": parse_date},
    Pair: {"nurses": _tuple, "kind": Spelling(("apart", "together")), "weight": weight},
    Baseline: {"rows": _rows, "weight": weight},
}


def _plain(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, dt.time):
        return value.isoformat("seconds" if value.second else "minutes")
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return _plain_part(value) if is_dataclass(value) else value


def _plain_part(part: Any) -> dict[str, Any]:
    kind: Any = type(part)
    if isinstance(part, Shift):
        part = part.as_given()
    data = {
        key: _plain(value)
        for key, field in _fields(kind).items()
        if (value := getattr(part, field.name)) != field.default
    }
    if isinstance(part, Rule):
        data.pop("weight", None)
        return {"rule": part.name, **data, "weight": part.weight}
    if isinstance(part, CoverLine) and part.dates:
        data.pop("days", None)
    return data
