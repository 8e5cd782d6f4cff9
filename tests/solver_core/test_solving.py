"""`solve` as callers see it: its limits, progress and fallbacks."""

import math
import threading
from dataclasses import replace

import pytest

from solver_core import (
    CoverLine,
    InputError,
    Request,
    score,
    solve,
)
from solver_core.mip.backends import Highs
from solver_core.rules.rest import MaxMinutesPerWeek
from solver_core.search import methods
from solver_core.search.mip_search import monograph
from solver_core.search.runtime.state import SearchState
from tests.fixtures.random_wards import random_problem, tight_problem

EASY = tight_problem(4)
UNPROVABLE = tight_problem(0, nurses=24, days=28)
"""A roster comes at once, and a proof not within any test."""


@pytest.fixture
def jobs(monkeypatch):
    """What each search was given."""
    seen, run_method = [], methods.run_method

    def spy(name, job, *rest):
        seen.append(job)
        run_method(name, job, *rest)

    monkeypatch.setattr(methods, "run_method", spy)
    return seen


def test_the_search_is_given_the_options(jobs):
    solve(EASY, time_limit=70, seed=9, workers=3, backend="cbc", method="greedy")
    solve(EASY, time_limit=70, work_limit=5, method="greedy")
    by_clock, by_work = jobs
    assert (by_clock.seed, by_clock.threads, by_clock.backend) == (9, 3, "cbc")
    assert 69.9 < by_clock.seconds == by_clock.state.limit == by_work.seconds <= 70
    assert (by_work.state.limit, by_work.state.counts_work) == (5, True)
    assert not by_clock.state.counts_work


def test_the_time_limit_ends_a_search_that_cannot_finish(monkeypatch):
    """On a clock that gains a second each time that the solver asks whether to stop."""
    asked = []
    monkeypatch.setattr(SearchState, "seconds", lambda _: len(asked))

    def stop():
        asked.append(True)
        return len(asked) > 50

    result = solve(UNPROVABLE, time_limit=7, stop=stop)
    assert (len(asked), result.seconds) == (7, 7)


def test_the_mip_is_given_no_more_than_the_time_that_is_left(monkeypatch):
    efforts, solve_mip = [], Highs.solve

    def spy(highs, start, free, effort, on_roster):
        efforts.append(effort)
        return solve_mip(highs, start, free, effort, on_roster)

    monkeypatch.setattr(Highs, "solve", spy)
    monkeypatch.setattr(SearchState, "seconds", lambda _: 100)
    solve(EASY, method="mip", time_limit=400)
    assert [effort.seconds for effort in efforts] == [pytest.approx(300, abs=0.1)]


def test_a_limit_on_work_ends_the_search_and_repeats_exactly(jobs):
    def run(seed):
        result = solve(UNPROVABLE, workers=1, seed=seed, work_limit=0.3, time_limit=120)
        assert 0.3 <= jobs[-1].state.used() < 0.6
        return result.roster, result.lower_bound, {k: v.tries for k, v in result.stages.items()}

    assert run(1) == run(1) != run(2)


def test_progress_only_improves_and_a_stop_keeps_the_best():
    found, stop, caller = [], threading.Event(), threading.current_thread()

    def on_progress(progress):
        assert threading.current_thread() is caller
        assert not stop.is_set(), "the stop was ignored"
        found.extend([progress] if progress.roster else [])
        if progress.lower_bound and len({each.penalty for each in found}) > 1:
            stop.set()

    result = solve(UNPROVABLE, on_progress=on_progress, stop=stop, time_limit=math.inf)
    penalties = [each.penalty for each in found]
    assert penalties == sorted(penalties, reverse=True)
    assert all(score(UNPROVABLE, each.roster).penalty == each.penalty for each in found)
    assert result.status == "feasible"
    assert 0 < found[-1].lower_bound <= result.lower_bound < result.penalty <= penalties[-1]


@pytest.fixture
def idle_search(monkeypatch):
    """A search that finds nothing until it is told to end."""

    def idle(job):
        while not job.state.halted():
            job.state.changed.wait(0.01)

    monkeypatch.setitem(methods._METHODS, "auto", idle)


@pytest.mark.parametrize(
    "ending", [{"stop": lambda: True}, {"time_limit": 0.01}], ids=["stop", "time"]
)
def test_ending_without_a_roster_is_unknown_and_not_infeasible(idle_search, ending):
    result = solve(EASY, **ending)
    assert (result.status, result.roster, result.causes) == ("unknown", None, ())


def test_a_start_is_never_lost():
    best = solve(EASY)
    assert solve(EASY, method="greedy").penalty > best.penalty
    assert solve(EASY, method="greedy", start=best.roster).penalty == best.penalty
    assert solve(EASY, start=best.roster, stop=lambda: True).penalty == best.penalty


def test_an_error_in_the_callback_ends_the_search(jobs):
    with pytest.raises(ZeroDivisionError):
        solve(UNPROVABLE, time_limit=600, on_progress=lambda _: 1 / 0)
    assert jobs[0].state.halted()
    for thread in threading.enumerate():
        if thread.name.startswith("wardplan"):
            thread.join(60)
            assert not thread.is_alive()


def test_the_callback_before_a_search_waits_for_one_and_its_time_is_not_counted():
    impossible = replace(EASY, cover=(CoverLine(shift="E", min=9),))
    assert solve(impossible, before_search=lambda: 1 / 0).status == "infeasible"
    # A negative allowance is time that has been used.
    assert solve(EASY, time_limit=2000, before_search=lambda: -1000).seconds > 1000


def with_exploding_graphs(nurses=2):
    problem = random_problem(3, nurses=nurses, days=14, shifts=1, rules=0, hard=0, history=False)
    shifts = tuple(
        replace(problem.shifts[0], id=f"S{at}" if at else "N", paid_minutes=200 + at**3 % 701)
        for at in range(40)
    )
    rules = tuple(MaxMinutesPerWeek(limit=limit, weight=1) for limit in (2400, 3000))
    nurses = tuple(replace(nurse, rules=rules) for nurse in problem.nurses)
    running = CoverLine(shifts=tuple(shift.id for shift in shifts))
    return replace(problem, shifts=shifts, cover=(*problem.cover, running), nurses=nurses)


def test_a_ward_too_large_for_graphs_and_the_mip_still_gets_a_roster(monkeypatch):
    monkeypatch.setattr("solver_core.search.runtime.job.MOST_TERMS", 10)
    problem = with_exploding_graphs(nurses=4)
    kinds = ("day_on", "day_off")
    torn = (Request(nurse="n0", kind=kind, date=problem.start, weight=1) for kind in kinds)
    problem = replace(problem, requests=tuple(torn))
    result = solve(problem)
    assert result.penalty == score(problem, result.roster).penalty
    assert result.warnings == result.fallbacks and not result.faults
    assert "ended early" in result.warnings[1] and "too many terms" in result.warnings[1]
    with pytest.raises(InputError, match="too large for the method mip: the MIP has too many"):
        solve(problem, method="mip")


def test_a_first_roster_from_the_hard_rules_ends_with_the_search(jobs, monkeypatch):
    construct, halted = monograph.construct, []

    def once_the_time_is_up(worker):
        jobs[0].state.end()
        halted.append(worker.state.halted())
        return construct(worker)

    monkeypatch.setattr(monograph, "construct", once_the_time_is_up)
    solve(with_exploding_graphs(nurses=4))
    assert halted == [True]


def test_rules_whose_graph_would_explode_fall_back_to_the_mip():
    result = solve(with_exploding_graphs())
    assert result.status == "optimal"
    assert set(result.stages) >= {"mip"} and "greedy" not in result.stages
    [warning] = result.warnings
    assert "too many cases" in warning and "went on with the MIP" in warning
    assert result.faults == ()


@pytest.mark.parametrize(
    "options",
    [
        {"method": "magic"},
        {"backend": "glpk"},
        {"time_limit": 0},
        {"time_limit": float("nan")},
        {"workers": 0},
        {"seed": -1},
    ],
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve(EASY, **options)
