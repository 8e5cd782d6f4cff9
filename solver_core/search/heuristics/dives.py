"""Soft dives: column generation goes on while each cell gets cheaper by the share that it holds.

A nurse's day earns that discount for as long as it stays fractional. So the pressure gathers where
the relaxation cannot make up its mind, and the rest of the roster stays free to make room.
"""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import INF, Floats, Ints, kernel
from solver_core.paths.workspace import Workspace
from solver_core.search.kernels.balancing import recost
from solver_core.search.kernels.generation import MasterSettings, iterate
from solver_core.search.kernels.master import (
    RestrictedMaster,
    add_shares,
    add_to_costs,
    copy_master,
    heaviest_rows,
    kept_columns,
)
from solver_core.search.kernels.model import Model
from solver_core.search.runtime import work
from solver_core.search.runtime.moves import BEAM_WIDTH, FIRM_RHO, settle
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker, stretches

FEWEST_ITERATIONS = 10
"""Of a dive or a descent, however little time is left. Fewer would round next to nothing."""
_PASSES = 6
"""Over the restricted master after each pricing."""
_LEAST_RHO = 1
"""In units. Less than at the root, since here the weights have further to go than the duals."""
_DECAY = 0.8
"""The share of its discount that a cell keeps each iteration, so that old choices fade."""
_FADING = 1.5
"""A day's pressure fades by a factor of e so many times in a dive."""
_OVERTIME = 1.5
"""A dive that is not whole at its length goes on for up to so many times that."""
_SMALL_DOUBT = 0.18
_SMALL_RESIDUAL = 0.5
"""A dive ends once each day has a cell with nine tenths, and cover is off by less than this."""


class DiveSettings(NamedTuple):
    """In units. A day's pressure is `base`, and grows while it is in doubt, at a rate for the whole
    dive that goes from `first` to `last`. Each cell's cost gets up to `noise` added, so that no two
    dives are alike.
    """

    base: float
    first: float
    last: float
    noise: float


class _Bias(NamedTuple):
    """By cell, what has been `added` to its cost, and scratch. By nurse and day, the `pressure`."""

    added: Floats
    change: Floats
    pressure: Floats


def dive(
    worker: PathWorker, root: RestrictedMaster, iterations: int, settings: DiveSettings
) -> Solution:
    master, model, halt = copy_master(root), worker.scratch, worker.state.halt
    costs = model.paths.cell_cost
    noise = worker.rng.random(costs.shape) * (settings.noise * model.unit)
    np.add(worker.model.paths.cell_cost, noise, out=costs)
    recost(model, master, worker.space.totals)
    master_settings = MasterSettings(1, BEAM_WIDTH, _PASSES, _LEAST_RHO * model.unit)
    bias = _Bias(np.zeros(costs.shape), noise, np.zeros(model.paths.layout.start.shape))
    for start, stop in stretches(round(_OVERTIME * iterations)):
        with worker.narrowed(model, master.stability_centre, kept_columns(master)) as near:
            plan = (settings, master_settings, (start, stop, iterations))
            reached = _descend(near, master, worker.space, plan, bias, worker.kernel_rng, halt)
            worker.add_sweeps((reached - start) * work.ITERATION_SWEEPS)
        if reached < stop or worker.state.halted():
            break
    rows = heaviest_rows(master)
    found = worker.submit(rows)
    if reached < stop and not found.infeasibility:
        return found
    worker.descent.dual[:] = master.stability_centre
    return min(found, settle(worker, rows, FIRM_RHO), key=lambda each: each.rank)


@kernel
def _descend(
    model: Model,
    master: RestrictedMaster,
    space: Workspace,
    plan: tuple[DiveSettings, MasterSettings, tuple[int, int, int]],
    bias: _Bias,
    rng: Ints,
    halt: Ints,
) -> int:
    """Run a stretch of iterations, and give the one at which it ended."""
    (settings, master_settings, (start, stop, iterations)), (added, change, pressure) = plan, bias
    cell_cost, layout, residual = model.paths.cell_cost, model.paths.layout, INF
    for iteration in range(start, stop):
        growth = (settings.last / settings.first) ** (iteration / iterations)
        rate, most_doubt = settings.first * growth / iterations, 0.0
        for cell in range(len(change)):
            change[cell] = 0.0
        add_shares(master, layout, 1.0, change)
        for nurse in range(len(master.size)):
            for day in range(pressure.shape[1]):
                first, doubt = layout.start[nurse, day], 1.0
                for cell in range(first, first + layout.width[nurse]):
                    doubt -= change[cell] ** 2
                most_doubt = max(most_doubt, doubt)
                pressure[nurse, day] += rate * doubt - pressure[nurse, day] * _FADING / iterations
                discount = model.unit * (settings.base + pressure[nurse, day])
                for cell in range(first, first + layout.width[nurse]):
                    change[cell] = (_DECAY - 1) * added[cell] - discount * change[cell]
                    added[cell] += change[cell]
                    cell_cost[cell] += change[cell]
        add_to_costs(master, layout, change)
        if halt[0] or (most_doubt < _SMALL_DOUBT and residual < _SMALL_RESIDUAL):
            return iteration
        residual = iterate(model, master, space, master_settings, rng, halt)[1]
    return stop
