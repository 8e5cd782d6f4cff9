"""What the threads of one solve share: the clock, the incumbent, the bound and the verdict."""

import math
import threading
import time
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Ints
from solver_core.paths.layout import CELL
from solver_core.problem import Problem, Roster
from solver_core.result import Cause, StageReport
from solver_core.search.kernels.numbering import Numbering, numbering_of
from solver_core.weights import penalty_step

_ABSOLUTE_ERROR = 1e-3
_RELATIVE_ERROR = 1e-11
"""An allowance for rounding, taken off a bound before it is rounded up to a whole penalty. It is
for sums in double precision. Pricing allows for its single precision itself."""
_STALE_FACTOR = 3
_STALE_SECONDS = 2
"""An incumbent is stale after so many times as long as it took to find, and so much more."""


class Solution(NamedTuple):
    """Rows that miss the hard limits by `infeasibility`. A lower rank is better.

    Throughout the search, a row holds its nurse's own numbers for cells.
    """

    infeasibility: float
    cost: float
    rows: Ints

    @property
    def rank(self) -> tuple[float, float]:
        return self.infeasibility, self.cost

    @property
    def value(self) -> float:
        """The penalty, or infinity if a hard rule is broken."""
        return math.inf if self.infeasibility else self.cost


class SearchState:
    def __init__(
        self, problem: Problem, limit: float, counts_work: bool = False, spent: float = 0.0
    ) -> None:
        """`limit` is in seconds: of the clock, or with `counts_work` of estimated work."""
        self.problem = problem
        self.limit = limit
        self.counts_work = counts_work
        self.whole = self
        """It counts the work and the tries, and has the verdict, for any parts as well."""
        self.incumbent = Solution(math.inf, math.inf, np.zeros((0, 0), CELL))
        self.lower_bound = 0
        self.highest_bound = 0.0
        """As proved. `lower_bound` is cut to the incumbent, and could hide a fault."""
        self.contradictions: tuple[str, ...] = ()
        self.fallbacks: tuple[str, ...] = ()
        self.causes: tuple[Cause, ...] = ()
        self.stages: dict[str, StageReport] = {}
        self.first_at: float | None = None
        self.best_at: float | None = None
        self.halt = np.zeros(1, np.int64)
        """Set once the search is to end. Kernels read it."""
        self.changed = threading.Event()
        self._started = time.monotonic() - spent
        self._work = self._used_at_incumbent = 0.0
        self._lock = threading.Lock()

    @cached_property
    def numbering(self) -> Numbering:
        return numbering_of(self.problem)

    @cached_property
    def step(self) -> int:
        return penalty_step(self.problem) if self.whole is self else self.whole.step

    @property
    def is_solved(self) -> bool:
        return self.lower_bound >= self.upper_bound()

    @property
    def penalty(self) -> int | None:
        incumbent = self.incumbent
        return None if incumbent.infeasibility else round(incumbent.cost)

    def halted(self) -> bool:
        return bool(self.halt[0])

    def searching(self) -> bool:
        """False once the end has come, or it is known that there is no roster."""
        return not self.halt[0] and not self.whole.causes

    def end(self) -> None:
        self.halt[0] = 1
        self.whole.changed.set()

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def used(self) -> float:
        return self.whole._work if self.counts_work else self.seconds()

    def left(self) -> float:
        return max(0.0, self.limit - self.used())

    def is_stale(self) -> bool:
        """Whether the incumbent has stood for most of the time so far."""
        return self.used() > _STALE_FACTOR * self._used_at_incumbent + _STALE_SECONDS

    def add_work(self, seconds: float) -> None:
        with self.whole._lock:
            self.whole._work += seconds
        if self.counts_work and self.used() >= self.limit:
            self.end()

    def offer(self, solution: Solution, stage: str) -> bool:
        """Make the solution the incumbent unless it is worse, and say whether it is better."""
        with self._lock:
            if solution.rank > self.incumbent.rank or solution.infeasibility == math.inf:
                return False
            before, improves = self.penalty, solution.rank < self.incumbent.rank
            self.incumbent = solution._replace(rows=solution.rows.copy())
            if improves and not solution.infeasibility:
                self.best_at, self._used_at_incumbent = self.seconds(), self.used()
                self.first_at = self.first_at or self.best_at
                self._count(
                    stage, improvements=1, gain=before - round(solution.cost) if before else 0
                )
                self._announce()
            return improves

    def rounded(self, bound: float) -> float:
        """The least penalty that a bound allows, leaving room for rounding errors in it."""
        if math.isinf(bound):
            return bound
        return (
            math.ceil((bound - _ABSOLUTE_ERROR - _RELATIVE_ERROR * abs(bound)) / self.step)
            * self.step
        )

    def raise_bound(self, bound: float) -> None:
        """The bound must hold for every roster, the incumbent included."""
        with self._lock:
            rounded = self.rounded(bound)
            if rounded < math.inf or self.penalty is not None:
                self.highest_bound = max(self.highest_bound, rounded)
            if self.lower_bound < (shown := min(rounded, self.upper_bound())) < math.inf:
                self.lower_bound = int(shown)
                self._announce()

    def note_contradiction(self, text: str) -> None:
        """For the self-check. The first is enough to withdraw every proof."""
        self.whole.contradictions = self.whole.contradictions or (text,)

    def note_fallback(self, text: str) -> None:
        """That the search could not go the usual way, and why."""
        self.fallbacks += (text,)

    def upper_bound(self) -> float:
        return math.inf if (penalty := self.penalty) is None else penalty

    def count_try(self, stage: str, seconds: float) -> None:
        with self.whole._lock:
            self.whole._count(stage, tries=1, seconds=seconds)

    def roster(self, rows: Ints) -> Roster:
        cells, common = self.problem.cells, self.numbering.to_common(rows)
        named = (tuple(cells[cell] for cell in row) for row in common.tolist())
        return dict(zip(self.problem.nurse_by_id, named, strict=True))

    def rows(self, roster: Roster) -> Ints:
        """A shift that its nurse can never work becomes a free day."""
        place = {cell: index for index, cell in enumerate(self.problem.cells)}
        rows = [[place[cell] for cell in roster[nurse]] for nurse in self.problem.nurse_by_id]
        return self.numbering.to_own(np.array(rows))

    def _count(self, stage: str, **more: float) -> None:
        report = self.stages.get(stage, StageReport())
        sums = {name: getattr(report, name) + amount for name, amount in more.items()}
        self.stages[stage] = replace(report, **sums)

    def _announce(self) -> None:
        if self.is_solved and self.whole is self:
            self.halt[0] = 1
        self.changed.set()
