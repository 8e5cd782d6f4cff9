"""The roster that is being reworked, which may stray a little from the incumbent."""

import math
import threading

import numpy as np

from solver_core.search.runtime.state import Solution


class Walk:
    """Takes any better roster, and a worse one by chance, as simulated annealing does."""

    def __init__(self, temperature: float) -> None:
        self.at: Solution | None = None
        self._temperature = temperature
        self._lock = threading.Lock()

    def offer(self, solution: Solution, rng: np.random.Generator) -> None:
        slack = -self._temperature * math.log(1 - rng.random())
        with self._lock:
            limit = (self.at.infeasibility, self.at.cost + slack) if self.at else (math.inf, 0)
            if solution.infeasibility < math.inf and solution.rank <= limit:
                self.at = solution
