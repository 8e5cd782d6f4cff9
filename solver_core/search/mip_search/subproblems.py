"""Fix-and-optimize that knows what the relaxation knows.

The relaxation and a dive settle most subproblems. Of any other, the MIP only gets the arcs whose
reduced cost lets them be in a better roster, or as many of the cheapest of those as it can take.
"""

import numpy as np

from solver_core.mip.backends import BACKENDS, Effort
from solver_core.paths.compiled import Ints
from solver_core.paths.layout import CELL
from solver_core.paths.unfolding import network, unfold
from solver_core.search.heuristics.regions import Scene
from solver_core.search.heuristics.reworking import Outcome, dive_in_region, relaxed
from solver_core.search.kernels.master import RestrictedMaster
from solver_core.search.kernels.model import cell_duals
from solver_core.search.mip_search.flows import Flow, flow_mip
from solver_core.search.runtime.worker import PathWorker

_ADVANCES = 5
_MOST_CHOICES = 4000
"""Nurses' days that are free. The MIP would spend all its time preparing a larger subproblem."""
_ARCS_A_DAY = 5
"""For each day on which a nurse has a choice, beside the arcs of her kept rows."""
_KEPT_COLUMNS = 4
"""Her heaviest. With them the MIP's relaxation starts near that of the whole subproblem."""


def by_mip(scene: Scene, allowed: Ints, seconds: float, backend: str) -> Outcome:
    """The best that is found in time among the allowed cells. A dive gives the MIP its start."""
    worker, best, state = scene.worker, scene.solution, scene.worker.state
    with worker.restricted(allowed):
        relaxation = relaxed(scene)

        def is_settled() -> bool:
            return state.halted() or state.rounded(relaxation.bound) >= best.value

        for _ in range(_ADVANCES):
            relaxation.advance(worker)
            if is_settled():
                return Outcome(best, is_spent=True)
        with worker.trying("dives"):
            dived = dive_in_region(worker, relaxation.master, effort=1.0)
        best = min(dived, best, key=lambda each: each.rank)
        if is_settled():
            return Outcome(best, is_spent=True)
        choices = (worker.model.paths.layout.sums(allowed) > 1).sum(axis=1)
        if choices.sum() > _MOST_CHOICES:
            return Outcome(best, is_spent=False)
        rows = np.stack([scene.solution.rows, dived.rows], axis=1)
        gap = best.cost - state.step - relaxation.bound
        matrix = flow_mip(worker.model, _flows(worker, relaxation.master, rows, choices, gap))
    solver = BACKENDS[backend](matrix, lambda: not state.searching())
    solver.expect_small(state.step)
    seed = int(worker.rng.integers(1 << 30))
    effort = Effort.of(min(seconds, state.left()), state.counts_work, seed)
    start = None if best.infeasibility else best.rows
    answer = solver.solve(start, np.ones(best.rows.shape, bool), effort)
    worker.add_work(answer.work)
    found = best if answer.rows is None else worker.submit(answer.rows)
    return Outcome(min(best, found, key=lambda each: each.rank), answer.is_complete)


def _flows(
    worker: PathWorker, master: RestrictedMaster, rows: Ints, choices: Ints, gap: float
) -> list[Flow]:
    paths, flows = worker.model.paths, []
    prices = paths.cell_cost + cell_duals(worker.model, master.stability_centre)
    most = _ARCS_A_DAY * choices
    net = network(paths, most.max(), _KEPT_COLUMNS + rows.shape[1])
    for nurse, size in enumerate(master.size):
        heaviest = np.argsort(-master.weight[nurse, :size])[:_KEPT_COLUMNS]
        kept = np.vstack([rows[nurse], master.columns[nurse, heaviest]])
        plan = (float(gap), int(most[nurse]))
        arcs = unfold(paths, nurse, prices, kept.astype(CELL), worker.space, net, plan)
        flows.append(Flow(net.arcs[:arcs].copy(), net.cost[:arcs].copy()))
    worker.add_sweeps(1)
    return flows
