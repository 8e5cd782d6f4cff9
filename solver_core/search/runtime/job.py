"""What a method is given, and the parts that every method starts from."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import TypeVar

import numpy as np

from solver_core.causes.counting import MOST_CAUSES
from solver_core.causes.nurses import explain_nurse, has_no_row
from solver_core.claims import Claims
from solver_core.errors import Halted, TooLarge
from solver_core.mip.backends import BACKENDS, Highs, Matrix, to_matrix
from solver_core.mip.model import MOST_TERMS, build_mip
from solver_core.paths.build import PathBuilder
from solver_core.paths.compiled import Ints
from solver_core.paths.workspace import workspace
from solver_core.search.kernels.model import Model, build_model
from solver_core.search.runtime.moves import BEAM_WIDTH
from solver_core.search.runtime.spot_check import spot_check
from solver_core.search.runtime.state import SearchState
from solver_core.search.runtime.worker import PathWorker, Worker, by_kernels
from solver_core.timeline import timelines

Outcome = TypeVar("Outcome")
SMALL_CELLS = 1500
"""Nurses times days times cells: about ten nurses on four shifts for four weeks."""


@dataclass
class Job:
    state: SearchState
    seconds: float
    """When the search ends by the clock, even if it counts work."""
    seed: int
    threads: int
    backend: str
    start: Ints | None
    _model: Model | None = None
    _matrix: Matrix | TooLarge | None = None
    _building: threading.Lock = field(default_factory=threading.Lock)

    @property
    def cells(self) -> int:
        problem = self.state.problem
        return len(problem.nurses) * len(problem.dates) * len(problem.cells)

    @property
    def is_small(self) -> bool:
        """Whether the whole MIP is likely to be quick."""
        return self.cells <= SMALL_CELLS

    def workers(self, model: Model) -> list[PathWorker]:
        return [PathWorker(self.state, rng, model) for rng in self.generators()]

    def plain_workers(self) -> list[Worker]:
        return [Worker(self.state, rng) for rng in self.generators()]

    def generators(self) -> list[np.random.Generator]:
        return np.random.default_rng(self.seed).spawn(self.threads)

    def mip_solver(self) -> Highs:
        """A solver for one thread. The MIP is built by whichever thread asks first."""
        with self._building:
            if self._matrix is None:
                try:
                    mip = build_mip(self.state.problem, MOST_TERMS, self.state.halted)
                    self._matrix = to_matrix(mip)
                except TooLarge as reason:
                    # A new error, since the one that was raised holds on to the unfinished MIP.
                    self._matrix = TooLarge(*reason.args)
        if isinstance(self._matrix, TooLarge):
            raise TooLarge(*self._matrix.args)
        return BACKENDS[self.backend](self._matrix, lambda: not self.state.searching())

    def model(self) -> Model:
        """The kernels' model. If some nurse has no row, it notes why and ends the search."""
        state = self.state
        nurses = list(PathBuilder(state.problem).everyone(state.halted))
        self._end_for([nurse for nurse, paths in enumerate(nurses) if paths.is_plainly_empty])
        model = self._model = build_model(state.problem, nurses)
        space = workspace(model.paths)
        # One counter leaves no doubt, and with several a narrow search settles most cases.
        self._end_for(
            [
                nurse
                for nurse in range(len(nurses))
                if not state.halted() and has_no_row(model.paths, nurse, space, BEAM_WIDTH)
            ]
        )
        return model

    def _end_for(self, stuck: Sequence[int]) -> None:
        state = self.state
        if stuck:
            lines = timelines(state.problem)
            for nurse in stuck[:MOST_CAUSES]:
                state.causes += (explain_nurse(lines[nurse], lambda: not state.halted()),)
            state.end()
        if state.halted():
            raise Halted

    def claims(self) -> Claims:
        """How the search stands, for the self-check."""
        state = self.state
        bound, incumbent = state.highest_bound, state.incumbent
        claims = Claims(bound=bound, causes=state.causes, contradictions=state.contradictions)
        if incumbent.infeasibility == math.inf:
            return claims
        costs = [incumbent.value]
        # The incumbent may have come from the plain scorer, while the bound rests on the kernels.
        if self._model:
            costs.append(by_kernels(self._model, incumbent.rows).value)
            if incumbent.value <= bound:
                sampled = islice(spot_check(state, self._model), 1)
                claims = replace(claims, contradictions=(*claims.contradictions, *sampled))
        return replace(claims, roster=state.roster(incumbent.rows), costs=tuple(costs))

    def in_parallel(self, tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
        """Run each task in a thread of its own. If one fails, the others are told to end."""

        def guarded(task: Callable[[], Outcome]) -> Outcome:
            try:
                return task()
            except Halted:
                raise
            except BaseException:
                self.state.end()
                raise

        with ThreadPoolExecutor(len(tasks), "wardplan") as threads:
            return list(threads.map(guarded, tasks))
