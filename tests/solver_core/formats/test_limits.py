"""The refusals that `benchmarks.limits` times, without the inputs that take a second to read."""

import gc
import json
from dataclasses import replace

import pytest

from benchmarks import limits_files as files
from solver_core import (
    CoverLine,
    InputError,
    dump_roster,
    parse_problem,
    parse_roster,
    problem_from_dict,
    validate,
)
from tests.solver_core.formats.samples import ROWS, inrc_ward

WARD = problem_from_dict(files.WARD)


def cases(*readers):
    found = ((each.__name__, case) for each in readers for case in each() if not case.packed)
    return [pytest.param(case, id=f"{reader}: {case.name}") for reader, case in found]


@pytest.mark.parametrize("case", cases(files.ward_json, files.inrc_xml, files.inrc_text))
def test_a_ward_past_a_limit_is_refused(case):
    with pytest.raises(InputError, match=case.refusal):
        parse_problem(case.make())
    assert gc.isenabled()


@pytest.mark.parametrize("case", cases(files.rosters))
def test_a_roster_past_a_limit_is_refused(case):
    with pytest.raises(InputError, match=case.refusal):
        parse_roster(case.make(), WARD)


def test_rules_are_counted_before_they_are_read(monkeypatch):
    monkeypatch.setattr("solver_core.limits.MAX_RULES_IN_ALL", 3)
    ward = files.WARD | {"contracts": [{"id": "c", "rules": ["no rule"] * 4}]}
    start = "<UnwantedPatterns>"
    as_xml = files.changed(files.small("xml"), start, start + "<Pattern>no such</Pattern>" * 3)
    for data in (json.dumps(ward).encode(), as_xml):
        with pytest.raises(InputError, match="more than the limit of 3 rules"):
            parse_problem(data)


def test_cover_that_replaces_other_cover_counts_once():
    lines = [CoverLine(shift="D", skill=f"s{number % 1000}") for number in range(3000)]
    year = replace(WARD, end=WARD.start.replace(year=2028, month=2), cover=tuple(lines))
    validate(year)
    lines = [CoverLine(shift="D", skill=f"s{number}") for number in range(3000)]
    with pytest.raises(InputError, match="1,014,000 days of cover"):
        validate(replace(year, cover=tuple(lines)))


@pytest.mark.parametrize("format", ["xml", "txt"])
def test_a_solution_is_read_no_further_than_the_ward_has_cells(format):
    problem = inrc_ward()
    full = dump_roster(problem, dict.fromkeys(problem.nurse_by_id, ("E",) * 7), format).decode()
    assert parse_roster(full.encode(), problem)["n2"] == ("E",) * 7
    last = [line for line in full.splitlines() if "2027-03-07" in line][-1]
    more = full.replace(last, f"{last}\n{last}\n<not read>").replace("= 14;", "= 16;")
    with pytest.raises(InputError, match='"n2" has two shifts on 2027-03-07'):
        parse_roster(more.encode(), problem)


def test_a_roster_may_have_very_many_other_keys():
    roster = {
        "format": "wardplan-roster/1",
        **dict.fromkeys(map(str, range(100_000))),
        "rows": ROWS,
    }
    assert parse_roster(json.dumps(roster).encode(), inrc_ward()) == ROWS
