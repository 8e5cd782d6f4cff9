"""Narrowed graphs against the whole ones, row by row."""

import itertools
import math
from dataclasses import replace

import numpy as np

from benchmarks.made_up import made_up_ward
from solver_core import HARD, Contract, problem_from_dict
from solver_core.paths.build import PathBuilder
from solver_core.paths.cheapest import cheapest_row, row_cost
from solver_core.paths.compiled import INF
from solver_core.paths.narrowing import Kept, narrow, narrowing
from solver_core.paths.packed import pack
from solver_core.paths.workspace import workspace
from solver_core.rules.totals import MaxAssignments, MinMinutes
from solver_core.search.heuristics.greedy import greedy
from tests.fixtures.random_wards import random_problem
from tests.solver_core.search.workers import workers_for


def test_narrowed_graphs_keep_the_near_rows_and_the_given_ones():
    dropped = 0
    for seed in range(25):
        rules = [("max_assignments", 3), ("min_work_run", 2), ("max_free_run", 5)]
        problem = random_problem(seed, nurses=2, days=6, shifts=2, rules=rules, linked=False)
        paths, rng = pack([*PathBuilder(problem).everyone()]), np.random.default_rng(seed)
        space, into = workspace(paths), narrowing(paths)
        extra = rng.integers(-20, 20, paths.cell_cost.shape)
        prices = paths.cell_cost + extra
        every = [
            np.array([*itertools.product(range(width), repeat=6)], np.uint16)
            for width in paths.layout.width
        ]
        given = [rng.integers(len(rows)) for rows in every]
        rows = np.array([[every[0][given[0]]], [every[1][given[1]]]])
        kept = Kept(np.arange(2), rows, np.ones(2, np.int64))
        if not narrow(paths, prices, kept, space, into, 4.0, np.zeros(1, np.int64)):
            continue
        for nurse, rows in enumerate(every):
            whole, near = (
                np.array([row_cost(each, nurse, row, space.totals) for row in rows])
                for each in (paths, paths._replace(arcs=into.arcs))
            )
            values = whole + extra[paths.layout.start[nurse] + rows].sum(axis=1)
            must_stay = [*np.flatnonzero(values <= values.min() + 4), given[nurse]]
            assert np.array_equal(near[must_stay], whole[must_stay])
            assert ((near == whole) | (near == math.inf)).all()
            dropped += (near > whole).sum()
    assert dropped > 5000


def cheapest(paths, nurse, space, prices):
    own = paths.layout.of(prices, nurse)
    space.price[:, : own.shape[1]] = own
    return cheapest_row(paths, nurse, space, INF, 64)[0]


def test_fewer_counts_keep_the_cheapest_and_the_kept_rows_at_their_true_values():
    [worker] = workers_for(problem_from_dict(made_up_ward("alder-24")))
    model, space, rows, rng = worker.model, worker.space, greedy(worker).rows, worker.rng
    whole, layout, nurses = model.paths, model.paths.layout, np.arange(len(rows))
    duals = np.round(rng.uniform(-9, 0, len(model.linking.pieces))) * (model.linking.upper > 0)
    with worker.narrowed(model, duals, Kept(nurses, rows[:, None], nurses * 0 + 1), 1.0) as near:
        widths = [(each.counters.high - each.counters.low).sum() for each in (near.paths, whole)]
        assert widths[0] < 0.8 * widths[1]
        for nurse in nurses:
            added = np.round(rng.uniform(-20, 20, layout.size))
            value = cheapest(near.paths, nurse, space, whole.cell_cost + added)
            extra = added[layout.start[nurse] + space.row].sum()
            assert value == row_cost(whole, nurse, space.row.copy(), space.totals) + extra
            cheapest(near.paths, nurse, space, whole.cell_cost - 1000 * layout.held(rows))
            assert np.array_equal(space.row, rows[nurse])


def test_multipliers_stay_finite_where_two_totals_leave_no_row(monkeypatch):
    """Overflow would put NaN in the tables, and the forward search would never end."""
    monkeypatch.setattr("solver_core.paths.build._FOLDING_WORK", 0)
    problem = random_problem(0, nurses=1, days=8, shifts=3, rules=0, linked=False)
    rules = (MinMinutes(limit=1800, weight=HARD), MaxAssignments(limit=2, weight=HARD))
    nurse = replace(problem.nurses[0], contract="c", rules=rules, history=())
    problem = replace(problem, contracts=(Contract(id="c"),), nurses=(nurse,), requests=(), pins=())
    paths = pack([*PathBuilder(problem).everyone()])
    space = workspace(paths)
    for _ in range(5000):
        assert cheapest(paths, 0, space, paths.cell_cost) == INF
        assert np.abs(space.tables.multiplier).max() <= 2**30
    assert np.abs(space.tables.multiplier).max() > 2**20
