"""The Lagrangian bound is valid whenever it is asked for, and is as high as it should be."""

import itertools
import math
import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

from solver_core import read_problem
from solver_core.paths.build import PathBuilder
from solver_core.search.bounds.relaxation import Relaxation, SharedRelaxation
from solver_core.search.kernels.model import build_model
from solver_core.search.runtime.crew import Crew
from solver_core.search.runtime.state import SearchState
from solver_core.search.runtime.worker import PathWorker
from solver_core.timeline import timelines
from tests.fixtures.random_wards import random_problem, tight_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import every_row, optimum, optimum_by_mip, tiny


def test_the_relaxations_bound_is_valid_at_every_iteration():
    met = 0
    for seed in range(40):
        problem = tiny(seed, rules=4, hard=0.05)
        if (truth := optimum(problem)) < math.inf:
            model = build_model(problem, [*PathBuilder(problem).everyone()])
            worker = PathWorker(SearchState(problem, math.inf), np.random.default_rng(seed), model)
            relaxation = Relaxation(model)
            for _ in range(100):
                relaxation.advance(worker, iterations=1, beam_width=1)
                assert relaxation.bound <= truth + 1e-3
            met += relaxation.bound > truth - 1
    assert met > 15


def test_the_bound_never_comes_from_narrowed_graphs(monkeypatch):
    """Narrowed to the columns at hand, the graphs stall the master well above the optimum."""
    narrowed, stalled = PathWorker.narrowed, 0
    monkeypatch.setattr(
        PathWorker, "narrowed", lambda *given: narrowed(*given[:4], detour=-math.inf)
    )
    for seed in (1, 2, 4, 6, 8, 10):
        problem = tight_problem(seed)
        truth, [worker] = optimum_by_mip(problem)[0], workers_for(problem)
        first = Relaxation(worker.model)
        first.advance(worker, iterations=1)
        relaxation = Relaxation.within(worker, first.master)
        relaxation.advance(worker, iterations=200)
        assert relaxation.bound <= truth + 1e-3
        stalled += relaxation.value > truth + 1
    assert stalled >= 3


def test_a_narrow_beam_weakens_the_bound_but_leaves_it_valid(monkeypatch):
    monkeypatch.setattr("solver_core.paths.build._FOLDING_WORK", 0)
    names = ["max_assignments", "min_minutes", "fair_share", "max_weekends", "max_minutes"]
    rules, weaker = [(name, 1 + at) for at, name in enumerate(names)], 0
    for seed in range(60):
        problem = random_problem(seed, nurses=1, days=6, shifts=2, rules=rules, linked=False)
        if (truth := optimum(problem)) < math.inf:
            [worker] = workers_for(problem)
            worker.space.tables.multiplier[:] = 0
            relaxation = Relaxation(worker.model)
            relaxation.advance(worker, iterations=0, beam_width=1)
            assert relaxation.bound <= truth + 1e-3
            weaker += relaxation.bound < truth - 1e-3
    assert weaker > 0


def full_master_value(problem):
    """The linear program over every row of every nurse, by simplex. Cover must be hard."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    holds = defaultdict(list)
    for line in timelines(problem):
        columns = [(highs.addVariable(obj=cost), row) for cost, row in every_row(line)]
        highs.addConstr(highs.qsum(weight for weight, _ in columns) == 1)
        for weight, row in columns:
            for day, cell in enumerate(row):
                holds[line.nurse.id, day, cell].append(weight)
    for day, line in itertools.product(range(len(problem.dates)), problem.cover):
        share = {nurse: highs.qsum(holds[nurse, day, line.shift]) for nurse in problem.nurse_by_id}
        highs.addConstr(highs.qsum(share.values()) == line.min)
        for pair in problem.pairs:
            one, two = (share[nurse] for nurse in pair.nurses)
            broken = one + two - 1 if pair.kind == "apart" else one - two
            highs.addConstr(broken <= highs.addVariable(obj=pair.weight))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_rises_to_the_full_masters_value_and_no_further(seed):
    problem = tight_problem(seed, days=5)
    [worker] = workers_for(problem)
    relaxation = Relaxation(worker.model)
    for _ in range(100):
        relaxation.advance(worker)
    value = full_master_value(problem)
    assert value - 0.05 < relaxation.bound <= value + 1e-6


@pytest.mark.parametrize("seed", range(3))
def test_blocks_in_several_threads_reach_the_same_bound(seed):
    problem, crew, done = tight_problem(seed, days=5), Crew(), threading.Event()
    workers = workers_for(problem, threads=3)
    relaxation = SharedRelaxation(workers, crew)

    def keep_helping():
        while not done.is_set():
            crew.help(0.01)

    with ThreadPoolExecutor() as helpers:
        helpers.submit(keep_helping)
        helpers.submit(keep_helping)
        try:
            for _ in range(100):
                relaxation.advance(workers[0])
        finally:
            done.set()
    value = full_master_value(problem)
    assert value - 0.05 < relaxation.bound <= value + 1e-6


def test_an_addition_that_was_lost_between_threads_is_made_good():
    workers = workers_for(tight_problem(0, days=5), threads=2)
    relaxation = SharedRelaxation(workers, Crew())
    relaxation.master.activity[relaxation.model.linking.costed] += 0.5
    for _ in range(100):
        relaxation.advance(workers[0])
    assert relaxation.bound > full_master_value(workers[0].state.problem) - 0.05


def test_multipliers_of_totals_and_windows_together_settle(shared):
    """Steps that each took the whole gap sent this bound to minus millions."""
    [worker] = workers_for(read_problem(shared / "wards/duties/sized/uk-medical-38.json"))
    relaxation = Relaxation(worker.model)
    for _ in range(20):
        relaxation.bound = -math.inf
        relaxation.advance(worker, beam_width=256)
    assert relaxation.bound > 0.95 * relaxation.value
