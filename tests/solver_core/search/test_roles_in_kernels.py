"""The kernels' flows from pools to roles, against the scorer, the simplex method and the MIP."""

import math
from collections import defaultdict
from dataclasses import replace

import highspy
import numpy as np
import pytest

from solver_core import score, solve
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.kernels.exchanging import exchange_cells, trail
from solver_core.search.kernels.model import candidate_cost, candidate_of
from solver_core.search.runtime.moves import polish
from solver_core.timeline import timelines
from tests.fixtures.random_wards import duty_problem, tight_role_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import every_row, optimum_by_mip

BRANCHING_SEEDS = (0, 2, 3, 4, 8, 9, 11, 12, 13, 14)
"""Their roots leave a gap, which the test asserts, and the MIP solves them quickly."""


def soft_problem(seed, nurses, days):
    shifts = ("E", "L", "C", "E+L", "E+C")
    problem = duty_problem(seed, nurses=nurses, days=days, shifts=shifts, rules=1, hard=0)
    return replace(problem, requests=(), pins=(), open_shift_weight=20)


@pytest.mark.parametrize("seed", range(7))
def test_exchanges_keep_the_cheapest_roles_as_nurses_move(seed):
    [worker] = workers_for(soft_problem(seed, nurses=9, days=5))
    model = worker.model
    start = polish(worker, np.zeros((9, 5), np.uint16), sweeps=1)
    candidate = candidate_of(model, start.rows)
    state, rng = worker.state, worker.kernel_rng
    exchange_cells(model, state.numbering, candidate, trail(model), 3000, rng, state.halt)
    assert (candidate.rows != start.rows).any()
    fresh = candidate_of(model, candidate.rows)
    assert candidate_cost(model, candidate._replace(cost=fresh.cost)) == candidate_cost(
        model, fresh
    )
    assert candidate_cost(model, fresh)[1] <= start.cost


@pytest.mark.parametrize("seed", range(10))
def test_after_a_polish_no_single_cell_gains(seed):
    problem = soft_problem(seed, nurses=7, days=2)
    [worker] = workers_for(problem)
    best = polish(worker, np.zeros((7, 2), np.uint16), sweeps=50)
    assert best.cost == score(problem, worker.state.roster(best.rows)).penalty
    for nurse, day, cell in np.ndindex(7, 2, len(problem.cells)):
        rows = best.rows.copy()
        rows[nurse, day] = cell % worker.model.paths.layout.width[nurse]
        assert candidate_cost(worker.model, candidate_of(worker.model, rows))[1] >= best.cost


def full_master_value(problem):
    """By simplex, over every row of every nurse and every role that the nurse could take."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    holds = defaultdict(list)
    for line in timelines(problem):
        columns = [(highs.addVariable(obj=cost), row) for cost, row in every_row(line)]
        highs.addConstr(highs.qsum(weight for weight, _ in columns) == 1)
        for weight, row in columns:
            for day, cell in enumerate(row):
                holds[line.nurse, day, cell].append(weight)
    counted = defaultdict(list)
    for (nurse, day, cell), weights in holds.items():
        takes = {role: highs.addVariable() for role in nurse.skills}
        highs.addConstr(highs.qsum(takes.values()) <= highs.qsum(weights))
        counted[day, cell, None] += weights
        for role, share in takes.items():
            counted[day, cell, role].append(share)
    for day in range(len(problem.dates)):
        for line in problem.cover:
            staffed = counted[day, line.shift, line.role]
            if line.role:
                highs.addConstr(
                    highs.qsum([*staffed, highs.addVariable(obj=line.under_weight)]) >= 1
                )
            else:
                highs.addConstr(highs.qsum(staffed) == line.min)
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_rises_to_the_full_masters_value_and_no_further(seed):
    problem = replace(tight_role_problem(seed, days=5), pairs=())
    [worker] = workers_for(problem)
    assert len(worker.model.linking.roles.pools)
    relaxation = Relaxation(worker.model)
    for _ in range(100):
        relaxation.advance(worker)
    value = full_master_value(problem)
    assert value - 0.05 < relaxation.bound <= value + 1e-6


@pytest.mark.parametrize("seed", BRANCHING_SEEDS)
def test_branching_with_roles_proves_what_the_mip_does(seed):
    problem, bounds = tight_role_problem(seed), []
    truth, _ = optimum_by_mip(problem)
    options = {"workers": 1, "work_limit": 20, "time_limit": math.inf}
    result = solve(problem, on_progress=lambda each: bounds.append(each.lower_bound), **options)
    assert (result.status, result.penalty, result.lower_bound) == ("optimal", truth, truth)
    assert max(bounds, default=0) <= truth
    assert "branching" in result.stages and "mip" not in result.stages
