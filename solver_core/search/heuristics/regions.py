"""Regions of a roster to set free, as masks of the cells that are allowed in them.

A region's `size` runs from 0 to 1, where it is all or nearly all of the roster.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.paths.compiled import Floats, Ints
from solver_core.search.kernels.master import RestrictedMaster, held_columns
from solver_core.search.kernels.model import candidate_of, cell_duals
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker

_SHORTEST_WINDOW = 7
"""Long enough to move a run of work and the rest around it."""
_MOST_WINDOWS = 3
_OVERHANG = 3
"""One part in so many of a window may lie outside the period, so that its ends get their turn."""
_FEWEST_NURSES = 3
_ONE_DEAR_IN = 3
"""Of so many in a team, one is chosen for a dear row. The others are there to trade with."""


class Scene(NamedTuple):
    """A roster, and the root's master and `shares`."""

    worker: PathWorker
    solution: Solution
    root: RestrictedMaster
    shares: Floats

    def freeing(self, is_free: NDArray[Any]) -> Ints:
        """All cells where a mask over (nurse, day) is set, and elsewhere those that are held."""
        layout = self.worker.model.paths.layout
        return layout.held(self.solution.rows) | layout.spread(is_free)

    def reduced_costs(self) -> Floats:
        """By how much each nurse's row is dearer than her columns, at the root's dual prices."""
        model, root, rows = self.worker.model, self.root, self.solution.rows
        relaxed = (np.where(held_columns(root), root.cost, 0) * root.weight).sum(axis=1)
        priced = cell_duals(model, root.stability_centre)
        priced *= model.paths.layout.held(rows) - self.shares
        own = candidate_of(model, rows).cost - relaxed
        return own + np.add.reduceat(priced, model.paths.layout.start[:, 0])


Region = Callable[[Scene, float], Ints]


def some_days(scene: Scene, size: float) -> Ints:
    """One window of days, or some shorter ones, between which totals can be traded."""
    rng, days = scene.worker.rng, scene.solution.rows.shape[1]
    is_free, free = np.zeros(days, bool), max(_SHORTEST_WINDOW, round(size * days))
    windows = int(rng.integers(min(_MOST_WINDOWS, free // _SHORTEST_WINDOW))) + 1
    length = free // windows
    for _ in range(windows):
        start = rng.integers(-length // _OVERHANG, max(1, days - length + length // _OVERHANG + 1))
        is_free[max(start, 0) : start + length] = True
    return scene.freeing(is_free)


def some_nurses(scene: Scene, size: float) -> Ints:
    """A few whose rows have a high reduced cost at the root, and some at random."""
    rng, reduced_cost = scene.worker.rng, scene.reduced_costs()
    nurses = len(reduced_cost)
    team = max(_FEWEST_NURSES, round(size * nurses))
    luck = rng.random(nurses)
    luck[np.argsort(-reduced_cost * rng.random(nurses))[: team // _ONE_DEAR_IN]] = -1
    return scene.freeing((luck.argsort().argsort() < team)[:, None])
