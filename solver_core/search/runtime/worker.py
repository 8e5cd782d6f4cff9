"""One thread of the search, with the memory and the random numbers that are its own."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from solver_core.paths.compiled import INF, Floats, Ints
from solver_core.paths.narrowing import Kept, narrow, narrowing
from solver_core.paths.workspace import workspace
from solver_core.scoring import score
from solver_core.search.kernels.descent import new_descent
from solver_core.search.kernels.model import (
    Model,
    candidate_cost,
    candidate_of,
    cell_duals,
    with_own_costs,
)
from solver_core.search.kernels.rng import seeded
from solver_core.search.runtime import work
from solver_core.search.runtime.state import SearchState, Solution

_STRETCH = 40
"""Sweeps on one narrowing of the graphs: enough to pay for it, and few enough for it to hold."""
_DETOUR = 2.5
"""In units: how much dearer than the cheapest a row may be, and stay in a narrowed graph."""
_SKIPPING_SHARE = 0.8
"""With fewer of the cells allowed than this, it pays to find the nodes that cannot be reached."""


def stretches(sweeps: int) -> list[tuple[int, int]]:
    """Where each stretch starts and stops for which the graphs are narrowed anew."""
    parts = max(1, round(sweeps / _STRETCH))
    return list(pairwise(sweeps * part // parts for part in range(parts + 1)))


def by_kernels(model: Model, rows: Ints) -> Solution:
    """The rows with what the graphs and the linking constraints make of them."""
    candidate = candidate_of(model, rows)
    return Solution(*candidate_cost(model, candidate), candidate.rows)


class Worker:
    """Enough to work on the MIP."""

    def __init__(self, state: SearchState, rng: np.random.Generator) -> None:
        self.state = state
        self.rng = rng
        self.stage = "start"
        self.gains = 0
        self._seconds = 0.0

    def clock(self) -> float:
        """Every choice of what to do next goes by this, so that counted runs repeat exactly."""
        return self.state.used()

    def add_work(self, seconds: float) -> None:
        self.state.add_work(seconds)

    @contextmanager
    def trying(self, stage: str) -> Iterator[None]:
        """A try within another counts for its own stage alone."""
        outer, others, started = self.stage, self._seconds, time.monotonic()
        self.stage = stage
        try:
            yield
        finally:
            seconds = time.monotonic() - started - (self._seconds - others)
            self.stage, self._seconds = outer, self._seconds + seconds
            self.state.count_try(stage, seconds)

    def submit(self, rows: Ints) -> Solution:
        """Cost the rows and offer them as the incumbent."""
        scored = score(self.state.problem, self.state.roster(rows))
        broken = [each for each in scored.violations if each.hard]
        infeasibility = math.inf if any(each.nurse for each in broken) else len(broken)
        return self._offer(Solution(infeasibility, scored.penalty, rows))

    def _offer(self, solution: Solution) -> Solution:
        self.gains += self.state.offer(solution, self.stage)
        return solution


class PathWorker(Worker):
    """A worker for the kernels. It may change the cell costs of `scratch`, but not of `model`."""

    def __init__(self, state: SearchState, rng: np.random.Generator, model: Model) -> None:
        super().__init__(state, rng)
        self.model = model
        self.scratch = with_own_costs(model)
        self.space = workspace(model.paths)
        self.descent = new_descent(model)
        self._narrowing = narrowing(model.paths)
        self.kernel_rng = seeded(rng)
        self.sweep_seconds = work.sweep_seconds(model)

    def submit(self, rows: Ints) -> Solution:
        return self._offer(by_kernels(self.model, rows))

    @contextmanager
    def restricted(self, allowed: Ints) -> Iterator[None]:
        """For a while, `model` only has the cells of this mask."""
        whole, seconds = self.model, self.sweep_seconds
        costs = np.where(allowed, whole.paths.cell_cost, INF)
        self.model = whole._replace(paths=whole.paths._replace(cell_cost=costs))
        self.sweep_seconds *= work.RESTRICTED_SWEEP + float(allowed.mean())
        self.space.tables.skips[0] = allowed.mean() < _SKIPPING_SHARE
        try:
            yield
        finally:
            self.model, self.sweep_seconds = whole, seconds
            self.space.tables.skips[0] = False

    @contextmanager
    def narrowed(
        self, model: Model, duals: Floats, kept: Kept, detour: float = _DETOUR
    ) -> Iterator[Model]:
        """Gives the model with just the `kept` rows and those within `detour` units of the cheapest
        at these dual prices, unless that is not much smaller.
        """
        paths, skips, seconds = model.paths, self.space.tables.skips, self.sweep_seconds
        costs, skipped = paths.cell_cost + cell_duals(model, duals), skips[0]
        self.add_sweeps(work.NARROWING_SWEEPS * len(kept.nurses) / len(kept.size))
        detour *= model.unit
        if narrow(paths, costs, kept, self.space, self._narrowing, detour, self.state.halt):
            copy = self._narrowing
            model = model._replace(paths=paths._replace(arcs=copy.arcs, counters=copy.counters))
            self.sweep_seconds, skips[0] = seconds * work.NARROW_SWEEP, False
        try:
            yield model
        finally:
            self.sweep_seconds, skips[0] = seconds, skipped

    def add_sweeps(self, sweeps: float) -> None:
        self.add_work(sweeps * self.sweep_seconds)
