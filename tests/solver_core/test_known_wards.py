"""Wards with answers that another solver has proved."""

import datetime as dt
import json
from dataclasses import replace

import pytest

from solver_core import HARD, Baseline, Pair, Request, read_problem, score, solve
from solver_core.rules.runs import MaxWorkRun


@pytest.mark.parametrize(("folder", "wards"), [("cases", 17), ("mixed", 43)])
def test_each_ward_solves_to_its_answer(shared, folder, wards):
    lines = (shared / "wards" / folder / "expected.jsonl").read_text().splitlines()
    assert len(lines) == wards
    for expected in map(json.loads, lines):
        result = solve(read_problem(shared / "wards" / folder / f"{expected['ward']}.json"))
        assert (result.status, result.penalty) == (expected["status"], expected.get("penalty")), (
            expected
        )
        assert bool(result.causes) == (result.status == "infeasible")


def cause_of(shared, name):
    [cause] = solve(read_problem(shared / f"wards/cases/impossible-{name}.json")).causes
    return cause


def test_too_few_names_the_day(shared):
    cause = cause_of(shared, "too-few")
    assert cause.dates == (dt.date(2027, 3, 4),)
    assert "need 3 nurses, but only 2 can work. On leave: n1 and n2." in cause.text


def test_no_senior_names_the_day_and_the_skill(shared):
    cause = cause_of(shared, "no-senior")
    assert cause.dates == (dt.date(2027, 3, 5),)
    assert "with the skill senior" in cause.text


def test_clashing_pins_name_the_nurse_both_pins_and_the_rule(shared):
    cause = cause_of(shared, "pins")
    assert (cause.nurses, set(cause.rules)) == (("n3",), {"pin", "min_rest"})
    assert cause.dates == (dt.date(2027, 3, 2), dt.date(2027, 3, 3))


def test_an_impossible_contract_names_only_the_rules_that_clash(shared):
    cause = cause_of(shared, "contract")
    assert cause.nurses == ("n2",)
    assert set(cause.rules) == {"min_minutes", "max_work_run", "min_free_run"}


@pytest.fixture
def sprint(shared):
    return read_problem(shared / "inrc2010/instances/sprint01.xml")


def test_demand_above_the_staff_names_the_day(sprint):
    date = sprint.dates[9]
    line = replace(sprint.cover[0], dates=(date,), min=11, max=11)
    result = solve(replace(sprint, cover=(*sprint.cover, line)))
    assert (result.status, [cause.dates for cause in result.causes]) == ("infeasible", [(date,)])


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_cover_against_a_rule_is_cut_down_to_a_few_days(sprint, method):
    """Six of ten nurses are needed on each weekday, and none may work two days running."""
    rules = (MaxWorkRun(limit=1, weight=HARD),)
    nurses = tuple(replace(nurse, rules=rules) for nurse in sprint.nurses)
    [cause] = solve(replace(sprint, nurses=nurses), method=method).causes
    assert cause.rules == ("cover", "max_work_run")
    assert [(date - cause.dates[0]).days for date in cause.dates] == [0, 1]


def test_pairs_that_cannot_both_hold_are_named(sprint):
    two = (sprint.nurses[0].id, sprint.nurses[1].id)
    pairs = (Pair(nurses=two, kind="apart"), Pair(nurses=two, kind="together"))
    works = Request(nurse=two[0], kind="day_on", date=sprint.start)
    [cause] = solve(replace(sprint, pairs=pairs, requests=(works,))).causes
    assert (set(cause.rules), set(cause.nurses)) == ({"pair", "day_on"}, set(two))


def test_a_repair_changes_few_cells(sprint):
    before = solve(sprint).roster
    nurse = next(key for key, row in before.items() if "-" not in row[10:13])
    sick = Request(nurse=nurse, kind="leave", date=sprint.dates[10], until=sprint.dates[12])
    baseline = Baseline(weight=100, rows=before)
    problem = replace(sprint, requests=(*sprint.requests, sick), baseline=baseline)
    result = solve(problem, start=before)
    changes = [each for each in score(problem, result.roster).violations if each.rule == "change"]
    assert (result.status, len(changes)) == ("optimal", 6)
