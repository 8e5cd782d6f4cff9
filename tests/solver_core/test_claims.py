"""With a fault put into the solver, it withdraws what it would have claimed."""

import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from solver_core import BACKENDS, HARD, Cause, score, solve
from solver_core.claims import STRICT, FalseClaim
from solver_core.mip.backends import Answer, Highs
from solver_core.mip.program import Program
from solver_core.rules.rest import MinRest
from solver_core.rules.runs import MaxWorkRun, MinWorkRun
from solver_core.search.bounds import branching, relaxation
from solver_core.search.runtime.state import SearchState
from tests.fixtures.random_wards import tight_problem
from tests.solver_core.truth import optimum_by_mip

PROBLEM = tight_problem(4)
OPTIONS = {"workers": 1, "work_limit": 0.3}


@pytest.fixture(autouse=True)
def as_for_a_user(monkeypatch):
    monkeypatch.delenv(STRICT)


@pytest.fixture
def best():
    return SearchState(PROBLEM, math.inf).roster(optimum_by_mip(PROBLEM)[1])


def recharge(monkeypatch, rule, units):
    """Pass what the rule's automaton charges through `units`."""
    automaton = rule.automaton

    def faulty(self, line):
        right = automaton(self, line)

        def step(*given):
            state, charged = right.step(*given)
            return state, units(charged)

        return right._replace(step=step)

    monkeypatch.setattr(rule, "automaton", faulty)


def check_withdrawn(result, words, problem=PROBLEM):
    assert (result.status, result.lower_bound, result.causes) == ("feasible", 0, ())
    scored = score(problem, result.roster)
    assert scored.feasible and scored.penalty == result.penalty
    assert any(words in warning for warning in result.warnings), result.warnings


def test_a_sound_solve_has_no_warnings():
    result = solve(PROBLEM, **OPTIONS)
    assert (result.status, result.warnings) == ("optimal", ())


@pytest.mark.parametrize("units", [lambda each: each + 1, lambda _: 0], ids=["more", "less"])
def test_an_automaton_that_charges_wrongly(monkeypatch, units):
    recharge(monkeypatch, MinWorkRun, units)
    check_withdrawn(solve(PROBLEM, **OPTIONS), "but by the scorer it has a penalty of")


def test_an_automaton_that_overcharges_only_rosters_that_the_search_then_avoids(monkeypatch):
    problem = tight_problem(3)
    recharge(monkeypatch, MaxWorkRun, lambda each: 2 * each)
    result = solve(problem, **OPTIONS)
    assert result.penalty > optimum_by_mip(problem)[0]
    check_withdrawn(result, "By its graph a sample row", problem)
    assert len(result.warnings) == 1


def test_the_kernels_are_asked_even_about_a_start_that_they_never_beat(monkeypatch, best):
    recharge(monkeypatch, MinWorkRun, lambda each: each + 1)
    result = solve(PROBLEM, start=best, method="greedy")
    check_withdrawn(result, "but by the scorer it has a penalty of")
    assert result.roster == best


def test_a_roster_that_breaks_a_hard_rule_is_never_returned(monkeypatch):
    rule = MaxWorkRun(limit=0, weight=HARD)
    first = replace(PROBLEM.nurses[0], rules=(*PROBLEM.nurses[0].rules, rule))
    problem = replace(PROBLEM, nurses=(first, *PROBLEM.nurses[1:]))
    start = solve(problem, method="greedy").roster
    recharge(monkeypatch, MaxWorkRun, lambda _: 0)
    result = solve(problem, **OPTIONS)
    assert (result.status, result.roster, result.lower_bound) == ("unknown", None, 0)
    assert "by the scorer it breaks a hard rule" in result.warnings[0]
    check_withdrawn(solve(problem, start=start, **OPTIONS), "breaks a hard rule", problem)


@pytest.mark.parametrize(
    ("excess", "words"), [(100, "penalties below"), (math.inf, "every roster")]
)
def test_a_root_bound_above_the_incumbent(monkeypatch, excess, words):
    bound = relaxation.linking_bound
    monkeypatch.setattr(relaxation, "linking_bound", lambda *given: bound(*given) + excess)
    check_withdrawn(solve(PROBLEM, **OPTIONS), words)


def test_a_bound_that_is_only_wrong_inside_the_tree(monkeypatch):
    relax = branching._relax

    def faulty(worker, node):
        relaxed = relax(worker, node)
        relaxed.bound += 100
        return relaxed

    monkeypatch.setattr(branching, "_relax", faulty)
    check_withdrawn(solve(PROBLEM, **OPTIONS), "A branch was given a lower bound")


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("factor", [2, 0], ids=["more", "less"])
def test_a_mip_that_charges_wrongly(monkeypatch, backend, factor):
    pay = Program.pay
    monkeypatch.setattr(Program, "pay", lambda self, what, weight: pay(self, what, factor * weight))
    check_withdrawn(solve(PROBLEM, method="mip", backend=backend), "By the MIP its roster")


def test_a_mip_that_rules_out_a_roster_at_hand(monkeypatch, best):
    monkeypatch.setattr(Highs, "solve", lambda *_: Answer(None, math.inf, True, 0))
    check_withdrawn(solve(PROBLEM, method="mip", start=best), "The MIP ruled out every roster")


def test_a_graph_that_rules_out_a_roster_at_hand(monkeypatch, best):
    recharge(monkeypatch, MinRest, lambda _: 1)
    check_withdrawn(solve(PROBLEM, start=best, **OPTIONS), "ruled out every roster")


def test_counting_that_rules_out_a_roster_at_hand(monkeypatch, best):
    monkeypatch.setattr("solver_core.solving.check", lambda _: (Cause(text="Too few."),))
    check_withdrawn(solve(PROBLEM, start=best, **OPTIONS), "ruled out every roster")


def test_when_strict_it_raises(monkeypatch):
    monkeypatch.setenv(STRICT, "1")
    recharge(monkeypatch, MinWorkRun, lambda each: each + 1)
    with pytest.raises(FalseClaim, match="by the scorer"):
        solve(PROBLEM, **OPTIONS)


def test_a_process_that_a_test_starts_is_strict(monkeypatch):
    monkeypatch.undo()
    program = (
        "from solver_core.claims import Claims, checked_result;"
        "checked_result(None, Claims(contradictions=('Wrong.',)), None, float('inf'))"
    )
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert "FalseClaim: Wrong." in done.stderr
