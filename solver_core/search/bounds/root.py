"""The relaxation of the whole problem, which one thread at a time advances and all steer by."""

import math
import threading
from collections.abc import Sequence

import numpy as np

from solver_core.paths.compiled import Floats
from solver_core.paths.workspace import MOST_LABELS
from solver_core.search.bounds.branching import Tree
from solver_core.search.bounds.relaxation import ITERATIONS, Relaxation, SharedRelaxation
from solver_core.search.kernels.master import RestrictedMaster, copy_master, shares_of
from solver_core.search.runtime.crew import Crew
from solver_core.search.runtime.moves import WIDE_BEAM
from solver_core.search.runtime.worker import PathWorker

_LEAST_BLOCK_SECONDS = 1.5e-3
"""Of a sweep. Handing out a smaller block would cost about as much as it saves."""
_OPENING_ITERATIONS = 64
_OPENING_SHARE = 0.25
"""The opening lasts for so many iterations, or this share of the time."""
_USEFUL_ITERATIONS = 3 * ITERATIONS
_USEFUL_SHARE = 0.1
"""Other stages get the dual prices after so many iterations, or this share of the time limit."""
_NARROW_ITERATIONS = 8 * ITERATIONS
"""Until then the dual prices are too rough for a wider beam to raise the bound."""
_WIDENING = 4
"""The beam grows by this whenever the bound lags by more than the value still moves."""
_LEVEL_CHANGE = 0.5
_MET_GAP = 0.05
"""In units. It has converged once an advance changes the value by less than the first, residuals
included, and the bound rounds to the same penalty as the value less the second."""
_BRANCHING_ITERATIONS = 240
_MOST_ITERATIONS = 1000
"""Column generation tails off, so branching starts, and later the root ends, regardless."""
_LEAST_SECONDS = 1e-6
"""For an iteration that was too quick for the clock."""
_MOST_SLOWING = 1.05
"""The time of an iteration is taken to grow by this at most, so that one stall does not count."""


class RootRelaxation:
    """`master` is a copy that nobody changes, with its `shares`. `busy` is held to `advance`."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.busy = threading.Lock()
        self.master: RestrictedMaster | None = None
        self.shares: Floats = np.zeros(0)
        self.iteration_seconds = math.inf
        self.has_converged = self.wants_help = False
        self._relaxation = relaxation
        self._beam_width = WIDE_BEAM
        self.tree: Tree | None = None

    @classmethod
    def among(cls, workers: Sequence[PathWorker], crew: Crew) -> "RootRelaxation":
        """With a block of nurses for each worker, as far as the blocks are worth handing out."""
        first = workers[0]
        worth = int(first.sweep_seconds / _LEAST_BLOCK_SECONDS)
        blocks = min(len(workers), len(first.model.paths.layout.width), worth)
        if blocks <= 1:
            return cls(Relaxation(first.model))
        own = [PathWorker(first.state, rng, first.model) for rng in first.rng.spawn(blocks)]
        return cls(SharedRelaxation(own, crew))

    def open(self, worker: PathWorker) -> None:
        """Go on until the dual prices are good enough for every other stage to steer by."""
        state = worker.state
        with self.busy:
            self.wants_help = isinstance(self._relaxation, SharedRelaxation)
            while state.searching() and not (self.has_converged or state.is_solved):
                is_late = state.used() > _OPENING_SHARE * state.limit
                if self.master and (is_late or self.iterations >= _OPENING_ITERATIONS):
                    break
                with worker.trying("relaxation"):
                    self.advance(worker)
            self.wants_help = False

    @property
    def iterations(self) -> int:
        return self._relaxation.iterations

    def advance_if_free(self, worker: PathWorker) -> None:
        if self.busy.acquire(blocking=False):
            try:
                self.advance(worker)
            finally:
                self.busy.release()

    def advance(self, worker: PathWorker) -> None:
        relaxation, state, started = self._relaxation, worker.state, worker.clock()
        before = relaxation.value
        relaxation.advance(worker, beam_width=self._beam_width)
        state.raise_bound(relaxation.bound)
        seconds = max(_LEAST_SECONDS, (worker.clock() - started) / ITERATIONS)
        self.iteration_seconds = min(self.iteration_seconds * _MOST_SLOWING, seconds)
        if (
            relaxation.iterations >= _USEFUL_ITERATIONS
            or state.used() > _USEFUL_SHARE * state.limit
        ):
            self._publish()
        unit = relaxation.model.unit
        unrest = abs(before - relaxation.value) + relaxation.residual * unit
        is_level = unrest < _LEVEL_CHANGE * unit
        is_met = state.rounded(relaxation.bound) >= state.rounded(
            relaxation.value - _MET_GAP * unit
        )
        lags = is_level or unrest < relaxation.value - relaxation.bound
        if lags and not is_met and relaxation.iterations >= _NARROW_ITERATIONS:
            self._beam_width = min(_WIDENING * self._beam_width, MOST_LABELS)
        if (is_level and is_met) or relaxation.iterations >= _MOST_ITERATIONS:
            self._publish()
            self.has_converged = True
        if not self.tree and (self.has_converged or relaxation.iterations >= _BRANCHING_ITERATIONS):
            master = copy_master(relaxation.master)
            self.tree = Tree(relaxation.model, state.numbering, master, relaxation.bound)

    def _publish(self) -> None:
        master = copy_master(self._relaxation.master)
        self.shares = shares_of(master, self._relaxation.model.paths.layout)
        self.master = master
