"""The MIP of flows, against the plain scorer and the MIP of the rules."""

import math

import numpy as np
import pytest

from solver_core import BACKENDS, score, solve
from solver_core.mip.backends import Effort, Highs
from solver_core.paths.unfolding import network, unfold
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.heuristics.greedy import greedy
from solver_core.search.heuristics.regions import Scene
from solver_core.search.mip_search import subproblems
from solver_core.search.mip_search.flows import Flow, flow_mip
from tests.fixtures.random_wards import duty_problem, random_problem, tight_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import optimum_by_mip


def flows_of(worker, rows, detour, most):
    paths, flows = worker.model.paths, []
    net = network(paths, most, 1)
    for nurse in range(len(rows)):
        kept = rows[nurse : nurse + 1]
        size = unfold(paths, nurse, paths.cell_cost, kept, worker.space, net, (detour, most))
        flows.append(Flow(net.arcs[:size].copy(), net.cost[:size].copy()))
    return flows


def best_flow(worker, flows):
    everything = np.ones(worker.model.paths.layout.start.shape, bool)
    highs = Highs(flow_mip(worker.model, flows), lambda: False)
    return highs.solve(None, everything, Effort(math.inf))


def test_with_every_arc_it_has_the_optimum_of_the_mip_of_the_rules(monkeypatch):
    """Totals and windows are kept out of the graphs, so that the MIP has to state them."""
    for name in ("_FOLDING_WORK", "_WINDOW_WORK", "_SLIGHT_GROWTH"):
        monkeypatch.setattr(f"solver_core.paths.build.{name}", 0)
    seen = np.zeros(3, int)
    for seed in range(60):
        make, shifts = [(random_problem, 2), (duty_problem, ("E", "N", "E+N"))][seed % 2]
        problem = make(seed, nurses=3, days=5, shifts=shifts, rules=5, hard=0.1)
        if solve(problem, method="greedy").roster is None:
            continue
        [worker] = workers_for(problem)
        answer = best_flow(worker, flows_of(worker, greedy(worker).rows, math.inf, 5000))
        scored = score(problem, worker.state.roster(answer.rows))
        assert scored.feasible
        assert scored.penalty == round(answer.objective) == optimum_by_mip(problem)[0]
        counters, roles = worker.model.paths.counters, worker.model.linking.roles
        seen += (
            np.diff(counters.first).max() > 1,
            len(counters.windows.each) > 0,
            len(roles.pools) > 0,
        )
    assert seen.min() >= 3, "further counters, windows and roles must each have come up"


@pytest.mark.parametrize("most", [0, 10, 40])
def test_a_network_keeps_the_given_row_and_to_its_size(most):
    [worker] = workers_for(tight_problem(1, nurses=6, days=14))
    given = greedy(worker)
    flows = flows_of(worker, given.rows, math.inf, most)
    assert max(len(each.cost) for each in flows) <= most + 14
    assert best_flow(worker, flows).objective <= given.cost + 1e-6


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_mip_finds_what_a_dive_missed_and_holds_the_other_cells(backend, monkeypatch):
    monkeypatch.setattr(subproblems, "_ARCS_A_DAY", 100)
    gains = 0
    for seed in (1, 2, 3, 4):
        [worker] = workers_for(tight_problem(seed))
        first, root = greedy(worker), RootRelaxation(Relaxation(worker.model))
        root.open(worker)
        monkeypatch.setattr(subproblems, "dive_in_region", lambda *_, first=first, **__: first)
        scene = Scene(worker, first, root.master, root.shares)
        is_free = np.arange(first.rows.shape[1]) > 0
        held = subproblems.by_mip(scene, scene.freeing(is_free), 60, backend).found
        assert np.array_equal(held.rows[:, 0], first.rows[:, 0]) and held.rank <= first.rank
        outcome = subproblems.by_mip(scene, scene.freeing(np.True_), 60, backend)
        assert outcome.is_spent and outcome.found.value == optimum_by_mip(worker.state.problem)[0]
        gains += outcome.found.rank < first.rank
    assert gains
