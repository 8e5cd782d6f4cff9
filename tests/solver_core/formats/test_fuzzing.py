"""A changed file is refused on one line, or else everything that follows reading works on it."""

import json
from dataclasses import replace

import pytest
from hypothesis import event, given
from hypothesis import strategies as st

from solver_core import (
    CoverLine,
    InputError,
    dump_problem,
    dump_roster,
    inrc_losses,
    parse_problem,
    parse_roster,
    score,
    solve,
)
from solver_core.formats.inrc2.solutions import export_files
from tests.fixtures import inrc2
from tests.fixtures.fuzzing import changed_json, changed_text, fuzzing
from tests.solver_core.formats.samples import ROWS, full_ward, inrc_ward, ward_with_duties

FORMATS = ("xml", "txt", "json")
WARD = replace(inrc_ward(), cover=(CoverLine(shift="E", min=1, max=1),))
ROWAN = parse_problem(inrc2.zip_of(inrc2.FILES), inrc2.NAME)
VALUES = {"xml": r'(?<=>)[^<>\n]+(?=<)|(?<==")[^"]*', "txt": r"[\w:-]+"}


def changed_inrc(dump):
    texts = (
        changed_text(dump(each).decode(), VALUES[each], ["E", "n1", "full"]) for each in VALUES
    )
    return st.one_of(*texts).map(str.encode)


def read(parse, *arguments):
    try:
        return parse(*arguments)
    except InputError as error:
        refusal = str(error)
    event("refused")
    assert refusal.isprintable()
    assert len(refusal) < 600
    return None


def check_roster(problem, roster):
    assert score(problem, roster).penalty >= 0
    for each in FORMATS:
        assert parse_roster(dump_roster(problem, roster, each), problem) == roster


def check_problem(problem):
    assert parse_problem(dump_problem(problem, "json")) == problem
    assert all(inrc_losses(problem))
    for each in ("xml", "txt"):
        exported = parse_problem(dump_problem(problem, each))
        assert len(exported.nurses) == len(problem.nurses)
        assert parse_problem(dump_problem(exported, each)) == exported
    cells, days = problem.cells, range(len(problem.dates))
    row = tuple(cells[day % len(cells)] for day in days)
    check_roster(problem, dict.fromkeys(problem.nurse_by_id, row))
    result = solve(problem, method="greedy", workers=1, work_limit=0.01)
    event(result.status)
    assert result.status != "infeasible" or result.causes
    assert result.roster is None or score(problem, result.roster).penalty == result.penalty


def test_a_refusal_stays_on_one_line_whatever_the_names_in_it():
    ward = full_ward()
    ward["contracts"][0]["id"] = "a\u2028b"
    with pytest.raises(InputError) as refused:
        parse_problem(json.dumps(ward).encode(), "new\n\x1b[2Jward.json")
    assert str(refused.value).startswith(r"new\n\x1b[2Jward.json: nurses[0].contract")
    assert str(refused.value).endswith(r"expected one of a\u2028b")


@fuzzing(60)
@given(changed_json(full_ward()) | changed_json(ward_with_duties()))
def test_ward_files(data):
    if problem := read(parse_problem, data):
        check_problem(problem)


@fuzzing(60)
@given(changed_inrc(lambda format: dump_problem(WARD, format)))
def test_inrc_instances(data):
    if problem := read(parse_problem, data):
        check_problem(problem)


@fuzzing(60)
@given(
    changed_json(json.loads(dump_roster(WARD, ROWS, "json")))
    | changed_inrc(lambda format: dump_roster(WARD, ROWS, format))
)
def test_rosters(data):
    if roster := read(parse_roster, data, WARD):
        check_roster(WARD, roster)


def changed_zip(files):
    def changed(name):
        texts = changed_text(files[name].decode(), r"[^\s(),=]+", ["Ana", "Early", "rowan"])
        return texts.map(lambda text: inrc2.zip_of(files | {name: text.encode()}))

    return st.one_of(*map(changed, files))


@fuzzing(30)
@given(changed_zip(inrc2.FILES))
def test_inrc2_instances(data):
    if problem := read(parse_problem, data, f"{inrc2.NAME}.zip"):
        check_problem(problem)


@fuzzing(30)
@given(changed_zip(export_files(ROWAN, inrc2.ROWS)))
def test_inrc2_solutions(data):
    if roster := read(parse_roster, data, ROWAN):
        check_roster(ROWAN, roster)
