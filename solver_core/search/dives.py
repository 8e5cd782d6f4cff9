"""Soft dives: column generation goes on while each cell gets cheaper by the share that it holds.

Nothing is ever fixed, so the relaxation can still change its mind while it drifts to a roster.
"""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Floats, Ints, kernel
from solver_core.paths.workspace import Workspace
from solver_core.search.board import Entry
from solver_core.search.columns import Pace, Pool, add_shares, copy_pool, iterate, recost
from solver_core.search.model import Model
from solver_core.search.moves import WIDTH, settle
from solver_core.search.relaxation import STEP_SWEEPS
from solver_core.search.worker import PathWorker


class Slope(NamedTuple):
    """The discount for a whole share goes from `first` to `last`, in the model's units."""

    steps: int
    first: float
    last: float
    noise: float
    decay: float = 0.8


def dive(worker: PathWorker, root: Pool, slope: Slope) -> Entry:
    pool, model = copy_pool(root), worker.scratch
    base = worker.model.paths.cell_cost
    base = base + worker.random.random(base.shape) * (slope.noise * model.unit)
    pace = Pace(1, WIDTH, 4, 2 * model.unit)
    arrays = (base, np.zeros(base.shape))
    steps = _descend(
        model, pool, worker.space, (slope, pace), arrays, worker.chance, worker.board.halt
    )
    worker.add_sweeps(steps * STEP_SWEEPS)
    rows = heaviest_rows(pool)
    worker.judge(rows)
    worker.market.price[:] = pool.centre
    return settle(worker, rows, 2.0)


def heaviest_rows(pool: Pool) -> Ints:
    held = np.arange(pool.weight.shape[1]) < pool.size[:, None]
    return pool.rows[np.arange(len(pool.size)), (pool.weight * held).argmax(axis=1)]


@kernel
def _descend(
    model: Model,
    pool: Pool,
    space: Workspace,
    plan: tuple[Slope, Pace],
    arrays: tuple[Floats, Floats],
    chance: Ints,
    halt: Ints,
) -> int:
    (slope, pace), (base, bias) = plan, arrays
    nurses, days, cells = base.shape
    for step in range(slope.steps):
        discount = model.unit * slope.first * (slope.last / slope.first) ** (step / slope.steps)
        add_shares(pool, -discount, bias)
        for nurse in range(nurses):
            for day in range(days):
                for cell in range(cells):
                    model.paths.cell_cost[nurse, day, cell] = (
                        base[nurse, day, cell] + bias[nurse, day, cell]
                    )
                    bias[nurse, day, cell] *= slope.decay
        recost(model, pool, space.totals)
        missed = iterate(model, pool, space, pace, chance, halt)[1]
        torn = 0
        for nurse in range(nurses):
            heaviest = 0.0
            for place in range(pool.size[nurse]):
                heaviest = max(heaviest, pool.weight[nurse, place])
            torn += heaviest < 0.9
        if halt[0] or (torn == 0 and missed < 0.5):
            return step + 1
    return slope.steps
