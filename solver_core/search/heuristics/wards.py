"""In a hospital, what is reworked is one ward, with the pool nurses who serve it.

A problem does not name its wards. A nurse's ward is taken to be all who share a shift with her.
"""

import numpy as np
from numpy.typing import NDArray

from solver_core.paths.compiled import Ints
from solver_core.search.heuristics.regions import Scene
from solver_core.search.kernels.numbering import Numbering
from solver_core.search.runtime.parts import WardWorker
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker

_LARGEST_SHARE = 1 / 3
"""Of all nurses. Work on a larger part would save too little."""


def _in_small_wards(numbering: Numbering) -> NDArray[np.bool_]:
    """A mask of nurses."""
    sizes = np.diff(numbering.first_partner)[numbering.kind]
    return sizes <= _LARGEST_SHARE * len(sizes)


def is_hospital(numbering: Numbering) -> bool:
    """Whether most nurses share shifts with only a small part of the others."""
    return bool(_in_small_wards(numbering).mean() > 0.5)


def a_ward(scene: Scene) -> tuple[Ints, Scene]:
    """Its nurses, and the scene of them alone. Wards with dear rows are the likeliest."""
    worker, rows = scene.worker, scene.solution.rows
    dear, numbering = scene.reduced_costs().clip(0), worker.state.numbering
    odds = (dear + dear.mean() + 1e-9) * _in_small_wards(numbering)
    nurses = numbering.partners_of(worker.rng.choice(len(odds), p=odds / odds.sum()))
    own = WardWorker(worker, nurses, rows)
    root, shares = own.part.master_from(scene.root), scene.shares[own.part.cells]
    return nurses, Scene(own, own.submit(rows[nurses]), root, shares)


def put_back(worker: PathWorker, nurses: Ints, before: Solution, found: Solution) -> None:
    """Into the incumbent, in which other threads may have improved other wards meanwhile."""
    if found.rank <= before.rank:
        rows = worker.state.incumbent.rows.copy()
        rows[nurses] = found.rows
        worker.submit(rows)
