"""Column generation, a few iterations at a time: dual prices for other stages, and the bound."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import partial

import numpy as np

from solver_core.paths.compiled import Floats
from solver_core.paths.workspace import MOST_LABELS
from solver_core.search.kernels.balancing import move_centre, recost, recount_activities
from solver_core.search.kernels.generation import (
    MasterSettings,
    improve,
    iterate,
    linking_bound,
    nurses_bound,
)
from solver_core.search.kernels.master import (
    RestrictedMaster,
    copy_master,
    empty_master,
    for_turns_of,
    kept_columns,
)
from solver_core.search.kernels.model import Model
from solver_core.search.runtime import work
from solver_core.search.runtime.crew import Crew
from solver_core.search.runtime.moves import BEAM_WIDTH, WIDE_BEAM
from solver_core.search.runtime.worker import PathWorker

ITERATIONS = 8
"""Between two bounds. A bound costs a sweep of the whole graphs; iterations use narrowed ones."""
_LEAST_RHO = 2
"""In units. Below this the dual prices move too slowly."""
_PASSES = 5
"""Over the restricted master after each pricing, which costs far more than a pass."""
_PRICING_BEAM = 2 * BEAM_WIDTH
_COLD_ITERATIONS = 2 * ITERATIONS
"""From a cold start, dual prices move too far in so many for narrowed graphs to serve."""


class Relaxation:
    """`bound` is valid after any number of iterations. `value` only estimates where it will end,
    and `residual` says how far the restricted master is from having converged.
    """

    def __init__(self, model: Model, master: RestrictedMaster | None = None) -> None:
        self.model = model
        self.master = master or empty_master(model)
        self.bound = -math.inf
        self.value = self.residual = math.inf
        self.iterations = 0
        self._cold_iterations = 0 if master else _COLD_ITERATIONS

    @classmethod
    def within(cls, worker: PathWorker, master: RestrictedMaster) -> "Relaxation":
        """Go on from a copy of another restricted master, within the worker's model's cells."""
        relaxation = cls(worker.model, copy_master(master))
        recost(worker.model, relaxation.master, worker.space.totals)
        return relaxation

    def advance(
        self, worker: PathWorker, iterations: int = ITERATIONS, beam_width: int = WIDE_BEAM
    ) -> None:
        """The bound is worked out with `beam_width` labels a day."""
        settings = MasterSettings(iterations, _PRICING_BEAM, _PASSES, _LEAST_RHO * self.model.unit)
        self.value, self.residual = self._iterate(worker, settings)
        self.iterations += iterations
        duals = self.master.stability_centre.copy()
        bound = linking_bound(self.model.linking, duals)
        bound += self._nurses_bound(worker, duals, min(beam_width, MOST_LABELS))
        self.bound = max(self.bound, bound)

    def fill(self, worker: PathWorker) -> None:
        """Give a column to each nurse who has none, at the dual prices that it started with."""
        lacking = for_turns_of(self.master, np.flatnonzero(self.master.size == 0))
        self._price(worker, lacking, self.master.stability_centre, WIDE_BEAM)

    def _iterate(self, worker: PathWorker, settings: MasterSettings) -> tuple[float, float]:
        with self._near(worker, self.master) as near:
            worker.add_sweeps(settings.iterations * work.ITERATION_SWEEPS)
            rng, halt = worker.kernel_rng, worker.state.halt
            return iterate(near, self.master, worker.space, settings, rng, halt)

    def _nurses_bound(self, worker: PathWorker, duals: Floats, beam_width: int) -> float:
        return self._price(worker, self.master, duals, beam_width)

    def _near(self, worker: PathWorker, master: RestrictedMaster) -> AbstractContextManager[Model]:
        if self.iterations < self._cold_iterations:
            return nullcontext(self.model)
        return worker.narrowed(self.model, master.stability_centre, kept_columns(master))

    def _price(
        self, worker: PathWorker, master: RestrictedMaster, duals: Floats, beam_width: int
    ) -> float:
        share = len(master.order) / len(master.size)
        worker.add_sweeps(share * (1 + beam_width / work.LABELS_A_SWEEP))
        return nurses_bound(self.model, master, duals, worker.space, beam_width, worker.state.halt)


class SharedRelaxation(Relaxation):
    """Its nurses are in blocks, which a crew's threads work on at once, each with its own memory.

    They add to the constraints without a lock. An addition that is lost only disturbs the dual
    prices until the activities are counted again, and a bound holds at any prices.
    """

    def __init__(self, workers: Sequence[PathWorker], crew: Crew) -> None:
        super().__init__(workers[0].model)
        self._crew, self._blocks = crew, []
        # Nurses of one ward share constraints and graphs, so they go into one block.
        order = workers[0].state.numbering.kind.argsort(kind="stable")
        for worker, nurses in zip(workers, np.array_split(order, len(workers)), strict=True):
            self._blocks.append((worker, for_turns_of(self.master, nurses)))

    def _iterate(self, worker: PathWorker, settings: MasterSettings) -> tuple[float, float]:
        outcome, halt = (math.inf, math.inf), worker.state.halt
        with ExitStack() as stack:
            models = self._crew.run(
                [partial(stack.enter_context, self._near(*block)) for block in self._blocks]
            )
            tasks = [
                partial(improve, near, master, own.space, settings, own.kernel_rng, halt)
                for near, (own, master) in zip(models, self._blocks, strict=True)
            ]
            for _ in range(settings.iterations):
                self._crew.run(tasks)
                outcome = move_centre(self.model, self.master, settings.least_rho)
            for own, _ in self._blocks:
                own.add_sweeps(settings.iterations * work.ITERATION_SWEEPS / len(self._blocks))
        recount_activities(self.model, self.master)
        return outcome

    def _nurses_bound(self, worker: PathWorker, duals: Floats, beam_width: int) -> float:
        tasks = [partial(self._price, *block, duals, beam_width) for block in self._blocks]
        return sum(self._crew.run(tasks))
