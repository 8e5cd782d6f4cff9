"""Branch and price on problems whose root bound is too low, against the whole MIP."""

import math

import numpy as np
import pytest

from solver_core import solve
from solver_core.search.bounds import branching
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.runtime.state import Solution
from tests.fixtures.random_wards import tight_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import optimum_by_mip

SEEDS = (1, 2, 3, 4, 6, 8, 9, 12, 15, 16, 17, 18, 22, 24, 27, 29, 31, 32, 33, 35, 36, 38)
"""Their roots leave a gap, which `tree_for` asserts, and the MIP solves them quickly."""


def tree_for(problem, worker):
    root = RootRelaxation(Relaxation(worker.model))
    while not root.has_converged:
        root.advance(worker)
    assert worker.state.lower_bound < optimum_by_mip(problem)[0], "this needs no branching"
    return root.tree


def overstate_the_optimum(state, by):
    """An incumbent that only the very best rosters beat, so that losing those shows."""
    truth, rows = optimum_by_mip(state.problem)
    state.offer(Solution(0, truth + by, rows), "start")
    return truth


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_proves_what_the_mip_does(seed):
    problem, bounds = tight_problem(seed), []
    truth, _ = optimum_by_mip(problem)
    options = {"workers": 1, "work_limit": 20, "time_limit": math.inf}
    result = solve(problem, on_progress=lambda each: bounds.append(each.lower_bound), **options)
    assert (result.status, result.penalty, result.lower_bound) == ("optimal", truth, truth)
    assert max(bounds, default=0) <= truth
    assert result.stages["branching"].tries and "mip" not in result.stages


@pytest.mark.parametrize("rounding", [True, False], ids=["with rounding", "leaves only"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_alone_finds_the_optimum_and_never_bounds_it_away(seed, rounding, monkeypatch):
    problem = tight_problem(seed)
    [worker] = workers_for(problem)
    state, tree = worker.state, tree_for(problem, worker)
    truth = overstate_the_optimum(state, by=1)
    if not rounding:
        monkeypatch.setattr(branching, "heaviest_rows", lambda master: 0 * master.columns[:, 0])
    while not state.halted():
        assert tree.is_alive
        tree.explore(worker, 1e-9)
        assert state.highest_bound <= truth
    assert (state.penalty, state.lower_bound, state.contradictions) == (truth, truth, ())


@pytest.mark.parametrize("seed", SEEDS[:8])
def test_each_roster_of_a_node_is_in_just_one_child(seed, monkeypatch):
    problem, branch, seen = tight_problem(seed), branching._branch, []
    [worker] = workers_for(problem)
    tree = tree_for(problem, worker)
    overstate_the_optimum(worker.state, by=1)

    def spy(node, *rest):
        seen.append((node.allowed, children := branch(node, *rest)))
        return children

    monkeypatch.setattr(branching, "_branch", spy)
    tree.explore(worker, math.inf)
    assert seen
    sums = worker.model.paths.layout.sums
    for parent, children in seen:
        one, two = (child.allowed for child in children)
        [place] = map(tuple, np.argwhere(sums(one != two)))
        assert np.array_equal(one | two, parent)
        assert sums(one)[place] and sums(two)[place] and not sums(one & two)[place]


def test_a_node_that_another_thread_holds_keeps_the_bound_down(monkeypatch):
    """One thread is held up inside a node, while the other finishes the rest of the tree."""
    monkeypatch.setattr(branching, "_RESTARTS", ())
    relax, waited = branching._relax, 0
    for seed in SEEDS:
        problem = tight_problem(seed)
        slow, quick = workers_for(problem, threads=2)
        state, tree = slow.state, tree_for(problem, slow)
        truth = overstate_the_optimum(state, by=1)

        def held_up(worker, node, slow=slow, tree=tree, quick=quick):
            nonlocal waited
            if worker is slow:
                tree.explore(quick, math.inf)
                assert slow.state.lower_bound <= slow.state.rounded(node.bound)
                waited += 1
            return relax(worker, node)

        monkeypatch.setattr(branching, "_relax", held_up)
        tree.explore(slow, math.inf)
        assert (state.penalty, state.highest_bound) == (truth, truth)
    assert waited > 2 * len(SEEDS)


def test_two_threads_share_a_proof(monkeypatch):
    def only_branching(stages):
        if stages.state.penalty is None:
            return {"rounds": 1}
        return {"branching": 1} if stages.root.tree else {"relaxation": 1}

    monkeypatch.setattr("solver_core.search.auto.priorities", only_branching)
    for problem in map(tight_problem, SEEDS):
        result = solve(problem, workers=2)
        assert (result.status, result.penalty) == ("optimal", optimum_by_mip(problem)[0])
