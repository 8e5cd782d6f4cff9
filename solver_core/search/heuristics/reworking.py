"""Large neighbourhood search: hold most cells, relax the rest, and round the relaxation."""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Ints
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.heuristics.dives import FEWEST_ITERATIONS, DiveSettings, dive
from solver_core.search.heuristics.regions import Scene
from solver_core.search.kernels.balancing import recost
from solver_core.search.kernels.master import RestrictedMaster
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker

_ITERATIONS = 100
"""At full effort. A region starts from the root's dual prices, so it needs fewer than the ward."""
_DIVE = DiveSettings(base=0.003, first=0.15, last=3.0, noise=0.08)

_LEAST_SIZE = 0.02
_GROWTH, _SHRINKING = 1.04, 0.95
_SPREAD = 0.15
"""Each try is larger or smaller by about this share."""


class Outcome(NamedTuple):
    """`is_spent` says that the region seems to hold nothing better than what was found."""

    found: Solution
    is_spent: bool


class Size:
    """Grows while its regions hold nothing better, and shrinks while they are too hard."""

    def __init__(self, first: float) -> None:
        self._size = first

    def draw(self, rng: np.random.Generator) -> float:
        return min(1.0, self._size * float(np.exp(_SPREAD * rng.standard_normal())))

    def note(self, before: Solution, outcome: Outcome) -> None:
        if outcome.found.rank >= before.rank:
            change = _GROWTH if outcome.is_spent else _SHRINKING
            self._size = min(max(self._size * change, _LEAST_SIZE), 1.0)


def by_diving(scene: Scene, allowed: Ints, effort: float) -> Outcome:
    """The best found among the allowed cells. With `effort` below 1 it takes fewer iterations."""
    with scene.worker.restricted(allowed):
        found = dive_in_region(scene.worker, relaxed(scene).master, effort)
    return Outcome(found, is_spent=found.rank == scene.solution.rank)


def dive_in_region(worker: PathWorker, master: RestrictedMaster, effort: float) -> Solution:
    return dive(worker, master, max(FEWEST_ITERATIONS, round(_ITERATIONS * effort)), _DIVE)


def relaxed(scene: Scene) -> Relaxation:
    """The root's master within the worker's cells, where few of its columns may be left.

    The roster's own rows are a last resort, since a dive that starts from them returns to them.
    """
    worker = scene.worker
    relaxation = Relaxation.within(worker, scene.root)
    master = relaxation.master
    if not master.size.all():
        relaxation.fill(worker)
    if len(lacking := np.flatnonzero(master.size == 0)):
        master.columns[lacking, 0] = scene.solution.rows[lacking]
        master.size[lacking] = 1
        recost(worker.model, master, worker.space.totals)
    return relaxation
