"""Searching a part of the nurses: one that shares nothing with the rest, or one ward."""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from solver_core.paths.compiled import Ints
from solver_core.paths.layout import CELL
from solver_core.search.kernels.model import candidate_of
from solver_core.search.kernels.parts import Part, part_of
from solver_core.search.runtime.state import SearchState, Solution
from solver_core.search.runtime.worker import PathWorker, by_kernels


class PartState(SearchState):
    """The incumbent and the bound of an independent part, on the whole problem's clock.

    It tells of each change, with the stage that made it if it is a better roster.
    """

    def __init__(self, whole: SearchState, part: Part, tell: Callable[[str], None]) -> None:
        super().__init__(whole.problem, whole.limit, whole.counts_work, whole.seconds())
        self.whole, self.halt = whole, whole.halt
        self.part, self.numbering, self._tell = part, whole.numbering.among(part.nurses), tell

    def offer(self, solution: Solution, stage: str) -> bool:
        if improves := super().offer(solution, stage):
            self._tell(stage)
        return improves

    def raise_bound(self, bound: float) -> None:
        before = self.highest_bound
        super().raise_bound(bound)
        if self.highest_bound > before:
            self._tell("")


def part_states(whole: SearchState, parts: Sequence[Part]) -> list[PartState]:
    """The whole problem gets the sum of their incumbents, and of their bounds."""
    lock = threading.Lock()

    def tell(stage: str) -> None:
        with lock:
            found = [each.incumbent for each in every]
            if stage and all(each.infeasibility < math.inf for each in found):
                rows = np.zeros((len(whole.problem.nurses), len(whole.problem.dates)), CELL)
                for part, solution in zip(parts, found, strict=True):
                    rows[part.nurses] = solution.rows
                infeasibility, cost = map(sum, zip(*(each.rank for each in found), strict=True))
                whole.offer(Solution(infeasibility, cost, rows), stage)
            whole.raise_bound(sum(each.highest_bound for each in every))

    every = [PartState(whole, part, tell) for part in parts]
    return every


class WardWorker(PathWorker):
    """Works on these `nurses` for another worker, while all others keep their `rows`.

    Its costs and bounds leave out what they cannot change, so it never offers an incumbent.
    """

    def __init__(self, whole: PathWorker, nurses: Ints, rows: Ints) -> None:
        part = part_of(whole.model, nurses)
        settled = candidate_of(whole.model, rows).activity[part.constraints]
        settled -= candidate_of(part.model, rows[nurses]).activity
        settled[part.model.linking.roles.roles] = 0
        self.part = part.with_settled(settled)
        super().__init__(whole.state, whole.rng, self.part.model)
        self.space.tables.multiplier[:] = whole.space.tables.multiplier[part.counters]
        self.space.watch.multiplier[:] = whole.space.watch.multiplier[part.windows]

    def submit(self, rows: Ints) -> Solution:
        return by_kernels(self.model, rows)
