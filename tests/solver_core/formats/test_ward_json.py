import datetime as dt
import json
from dataclasses import replace

import pytest

from solver_core import (
    InputError,
    Request,
    dump_problem,
    dump_roster,
    parse_problem,
    parse_roster,
    problem_from_dict,
    problem_to_dict,
    read_problem,
    validate,
)
from tests.solver_core.formats.samples import ROWS, full_ward

ABSENT = object()


def refusal(data: str) -> str:
    with pytest.raises(InputError) as caught:
        parse_problem(data.encode(), "ward.json")
    return str(caught.value)


def test_every_key_survives_a_round_trip():
    problem = problem_from_dict(full_ward())
    assert problem_to_dict(problem) == full_ward()
    assert parse_problem(dump_problem(problem, "json")) == problem
    assert problem.requests[1].until == dt.date(2027, 3, 9)
    assert problem.nurses[0].rules[1].shifts == ("N",)


def test_the_shared_wards_survive_a_round_trip(shared):
    paths = [path for path in shared.glob("wards/*/*.json") if path.stat().st_size < 200_000]
    assert paths
    for path in paths:
        problem = read_problem(path)
        assert parse_problem(dump_problem(problem, "json")) == problem, path.name


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("format", "wardplan/2", 'format: expected "wardplan/1", found "wardplan/2"'),
        ("format", "wardplan-roster/1", "this is a roster"),
        ("start", ABSENT, 'the key "start" is missing'),
        ("start", "01/03/2027", "start: expected a date as year-month-day"),
        ("start", "2027-02-30", "start: expected a date that is in the calendar"),
        ("end", "2027-02-01", "end: the period ends on 2027-02-01, before it starts"),
        ("end", "2028-03-01", "end: 367 days are more than the limit of 366"),
        ("time_zone", "Europe", "time_zone: expected a time zone"),
        ("time_zone", "../x", "time_zone: expected a time zone"),
        ("open_shift_weight", "hard", "open_shift_weight: expected a whole number"),
        ("nurse", [], 'unknown key "nurse"; did you mean "nurses"?'),
        ("nurses", [], "nurses: expected at least one entry"),
        ("nurses", [{}] * 2501, "nurses: 2,501 entries are more than the limit of 2,500"),
        ("shifts", [{}] * 513, "shifts: 513 entries are more than the limit of 512"),
        ("shifts.0.id", "-", 'shifts[0].id: "-" means a free day'),
        ("shifts.1.id", "E", 'shifts[1].id: "E" is used twice'),
        ("shifts.0.start", "25:00", "shifts[0].start: expected a time on the 24-hour clock"),
        ("shifts.0.night", 1, "shifts[0].night: expected true or false, found 1"),
        ("shifts.1.skills", "senior", 'shifts[1].skills: expected a list, found "senior"'),
        ("cover.0.min", True, "cover[0].min: expected a whole number from 0 to 10,000, found true"),
        ("cover.0.min", 1.5, "found 1.5"),
        ("cover.0.min", 3, "cover[0].max: expected at least the min of 3, found 2"),
        ("cover.1.dates", ["2027-03-01"], 'cover[1]: expected "days" or "dates", found both'),
        ("cover.2.dates", [], "cover[2].dates: expected at least one entry"),
        ("cover.1.days", ["mondy"], 'days[0]: unknown weekday "mondy"; did you mean "Monday"?'),
        ("contracts.0.weekend", ["Friday", "Sunday"], "weekend: expected consecutive weekdays"),
        ("contracts.0.rules.0.rule", "max_run", 'rules[0].rule: unknown rule "max_run"'),
        ("contracts.0.rules.0.limit", ABSENT, 'contracts[0].rules[0]: the key "limit" is missing'),
        ("contracts.0.rules.0.limit", 10**9, "limit: expected a whole number from 0 to 10,000"),
        ("contracts.0.rules.0.weight", 1_000_001, 'from 0 to 1,000,000 or "hard"'),
        ("contracts.0.rules.1.limit", 4321, "limit: expected a whole number from 0 to 4,320"),
        ("contracts.0.rules.1.shifts", ["N"], 'contracts[0].rules[1]: unknown key "shifts"'),
        ("contracts.0.rules.2.pattern", ["N", "X"], 'pattern[1]: unknown shift "X"'),
        ("contracts.0.rules.2.pattern", ["N"] * 29, "more than the limit of 28"),
        ("nurses.0.rules.0.target", float("nan"), "target: expected a number from 0 to 10,000"),
        ("nurses.0.rules.1.shifts", [], "shifts: expected at least one shift"),
        ("nurses.0.contract", "part", 'nurses[0].contract: unknown contract "part"'),
        ("nurses.0.history", ["E", "X"], 'nurses[0].history[1]: unknown shift "X"'),
        ("nurses.0.waive", ["pin"], 'nurses[0].waive[0]: unknown rule "pin"'),
        ("nurses.0.name", "a\ud800", "nurses[0].name: the text holds"),
        ("nurses.1.id", 2, "nurses[1].id: expected one line of text"),
        ("requests.0.shift", ABSENT, 'requests[0]: a shift_off request needs the key "shift"'),
        ("requests.0.nurse", "n9", 'requests[0].nurse: unknown nurse "n9"'),
        ("requests.1.weight", 5, "requests[1].weight: leave is always hard"),
        ("requests.1.until", "2027-03-05", "requests[1].until: expected 2027-03-06 or later"),
        ("pins.0.date", "2027-03-08", "pins[0].date: 2027-03-08 is outside the period"),
        ("pairs.0.nurses", ["n1", "n1"], "pairs[0].nurses: expected two different nurses"),
        ("baseline.rows.n1", ["E"], "baseline.rows.n1: expected 7 cells"),
    ],
)
def test_a_wrong_value_is_named_by_its_key(path, value, message):
    parent = ward = full_ward()
    *steps, key = path.split(".")
    for step in steps:
        parent = parent[int(step) if step.isdigit() else step]
    if value is ABSENT:
        del parent[key]
    else:
        parent[key] = value
    assert message in refusal(json.dumps(ward))


def test_a_repeated_key_is_refused_with_its_place():
    text = json.dumps(full_ward()).replace('"limit": 660', '"limit": 660, "limit": 600')
    assert refusal(text) == 'ward.json: contracts[0].rules[1]: the key "limit" is given twice'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format":\n"wardpl', "line 2, column 1: the file is cut short"),
        ('// March\n{"a": 1}', "line 1, column 1: not valid JSON: comments are not allowed"),
        ('{"a": 1,}', "comma"),
        ("[" * 100_000, "nested too deeply"),
        ("[" + "[]," * 1_000_000, "more entries than any ward"),
        ('{"a": ' + "9" * 5000 + "}", "too many digits"),
        ("[]", "expected an object"),
    ],
    ids=["cut", "comment", "comma", "deep", "wide", "digits", "list"],
)
def test_broken_json_is_refused(text, message):
    assert message in refusal(text)


def test_whole_numbers_may_have_a_decimal_point():
    text = json.dumps(full_ward()).replace('"limit": 660', '"limit": 660.0')
    assert parse_problem(text.encode()) == problem_from_dict(full_ward())


def test_a_problem_built_in_code_gets_the_same_checks():
    problem = problem_from_dict(full_ward())
    wish = Request(nurse="n1", kind="day_off", date=problem.start, until=dt.date.max)
    validate(replace(problem, requests=(wish,)))
    with pytest.raises(InputError, match=r"requests\[0\].date: expected a date"):
        validate(replace(problem, requests=(replace(wish, date="2027-03-01"),)))
    year = replace(problem, end=dt.date(2028, 2, 1), requests=(wish,) * 3000, baseline=None)
    with pytest.raises(InputError, match="requested days are more than the limit"):
        validate(year)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rows": {"n1": ROWS["n1"]}}, 'rows: nurse "n2" has no row'),
        ({"rows": ROWS | {"n3": ROWS["n1"]}}, 'rows: unknown nurse "n3"'),
        ({"rows": ROWS | {"n2": ["E"]}}, "rows.n2: expected 7 cells"),
        ({"rows": ROWS | {"n2": "EEEEEEE"}}, "rows.n2: expected a list"),
        ({"rows": ROWS | {"n2": list("EEEXEEE")}}, 'rows.n2[3]: unknown shift "X"'),
        ({"start": "2027-03-08"}, "start: expected a roster of the period from 2027-03-01"),
        ({"format": "wardplan/1"}, "this is a ward file"),
    ],
)
def test_a_wrong_roster_file_is_refused(changes, message):
    problem = problem_from_dict(full_ward())
    content = json.loads(dump_roster(problem, ROWS, "json")) | {"note": "any further key"}
    assert parse_roster(json.dumps(content).encode(), problem) == ROWS
    with pytest.raises(InputError) as caught:
        parse_roster(json.dumps(content | changes).encode(), problem)
    assert message in str(caught.value)
