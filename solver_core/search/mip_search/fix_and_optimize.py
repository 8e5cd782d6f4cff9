"""Fix-and-optimize: hold most cells to a roster, and let the MIP choose the rest."""

import math
from functools import cached_property
from itertools import islice

import numpy as np

from solver_core.claims import in_words
from solver_core.mip.backends import Answer, Effort, Highs
from solver_core.paths.compiled import Floats, Ints
from solver_core.phrases import say
from solver_core.scoring import score
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.heuristics import regions
from solver_core.search.mip_search.neighbourhoods import Neighbourhood, Scene, blame_of
from solver_core.search.mip_search.refuting import explain_by_mip
from solver_core.search.mip_search.subproblems import by_mip
from solver_core.search.runtime import work
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker, Worker

_SUBPROBLEM_SECONDS = 4.0
_PROBE_SECONDS = 1.0
"""The most for one subproblem of a descent, and for a probe. Many small ones beat a few large."""
_MOST_CHOICES = 200
"""A probe draws from the first so many subproblems of a pass, since each is a mask in memory."""
_LEVELS_UP, _LEVELS_DOWN = 1, 2
"""A probe that proves there is no gain grows. One that runs out of time wasted more, and shrinks
faster."""
_ABSOLUTE_ERROR = 0.5
_RELATIVE_ERROR = 1e-7
"""An allowance for rounding in the MIP's objective. CBC writes values with eight digits."""


class Optimizer:
    """One thread's use of the MIP. `shares` is the relaxation that RINS compares with.

    Given the `root` of a worker with graphs, it states subproblems as flows. Otherwise they are
    the MIP of the rules with cells held, which is built when it is first needed.
    """

    def __init__(self, job: Job, worker: Worker, root: RootRelaxation | None = None) -> None:
        self._job, self._worker, self._state = job, worker, job.state
        self._root = root if root and root.master else None
        self._shape = (len(job.state.problem.nurses), len(job.state.problem.dates))
        self._levels: dict[str, int] = {}
        self.shares: Floats | None = None

    @cached_property
    def _solver(self) -> Highs:
        return self._job.mip_solver()

    def relax(self, seconds: float) -> Floats | None:
        with self._worker.trying("relaxation"):
            self._worker.add_work(work.LP_SECONDS)
            return self._solver.relax(math.inf if self._state.counts_work else seconds)

    def whole(self, seconds: float) -> None:
        """Hand over the whole MIP, which may prove the incumbent optimal, or that none exists."""
        incumbent = self._state.incumbent
        with self._worker.trying("mip"):
            self._solve(
                None if incumbent.infeasibility else incumbent.rows,
                np.ones(self._shape, bool),
                seconds,
            )

    def descend(self, neighbourhood: Neighbourhood, solution: Solution, until: float) -> Solution:
        """Algorithm 4.2: after a gain go back to the first size, and after a pass without, grow."""
        sizes = neighbourhood.sizes(*self._shape)
        level = 0
        while level < len(sizes):
            for free in neighbourhood.subproblems(self._scene(solution), sizes[level]):
                left = until - self._state.used()
                if left <= 0 or not self._state.searching():
                    return solution
                found = self._improve(
                    neighbourhood, solution, free, min(left, _SUBPROBLEM_SECONDS)
                )[0]
                if found.rank < solution.rank:
                    solution, level = found, 0
                    break
            else:
                level += 1
        return solution

    def probe(self, neighbourhood: Neighbourhood) -> Solution:
        """One subproblem of the incumbent, at a size that follows what the solver can finish."""
        solution, rng = self._state.incumbent, self._worker.rng
        sizes = neighbourhood.sizes(*self._shape)
        # A larger size frees more cells, except in RINS, where it holds more.
        sizes = sizes[::-1] if neighbourhood.name == "rins" else sizes
        level = self._levels.get(neighbourhood.name, 0)
        masks = [
            *islice(neighbourhood.subproblems(self._scene(solution), sizes[level]), _MOST_CHOICES)
        ]
        if not masks:
            return solution
        free = masks[rng.integers(len(masks))]
        found, is_complete = self._improve(neighbourhood, solution, free, _PROBE_SECONDS)
        if found.rank >= solution.rank:
            level += _LEVELS_UP if is_complete else -_LEVELS_DOWN
        self._levels[neighbourhood.name] = min(max(level, 0), len(sizes) - 1)
        return found

    def _scene(self, solution: Solution) -> Scene:
        problem = self._state.problem
        blame = blame_of(problem, score(problem, self._state.roster(solution.rows)))
        rows = self._state.numbering.to_common(solution.rows)
        return Scene(rows, blame, self.shares, self._worker.rng)

    def _improve(
        self, neighbourhood: Neighbourhood, solution: Solution, free: Ints, seconds: float
    ) -> tuple[Solution, bool]:
        worker, root = self._worker, self._root
        with worker.trying(neighbourhood.name):
            if root:
                assert root.master and isinstance(worker, PathWorker)
                scene = regions.Scene(worker, solution, root.master, root.shares)
                return by_mip(scene, scene.freeing(free), seconds, self._job.backend)
            answer = self._solve(solution.rows, free, seconds)
            found = solution if answer.rows is None else self._submit(answer.rows)
        return min(found, solution, key=lambda each: each.rank), answer.is_complete

    def _submit(self, rows: Ints) -> Solution:
        """The MIP's rows hold the problem's numbers for cells."""
        return self._worker.submit(self._state.numbering.to_own(rows))

    def _solve(self, start: Ints | None, free: Ints, seconds: float) -> Answer:
        state, worker = self._state, self._worker
        seed = int(worker.rng.integers(1 << 30))
        effort = Effort.of(min(seconds, state.left()), state.counts_work, seed)
        common = None if start is None else state.numbering.to_common(start)
        answer = self._solver.solve(common, free, effort, self._submit)
        if free.all():
            self._take_proof(answer)
        worker.add_work(answer.work)
        return answer

    def _take_proof(self, answer: Answer) -> None:
        """From an answer for the whole MIP. Its roster must cost what the MIP says it does."""
        state, bound = self._state, answer.bound
        if answer.rows is not None:
            cost = self._submit(answer.rows).value
            error = _ABSOLUTE_ERROR + _RELATIVE_ERROR * answer.objective
            # Short of the optimum a slack may be larger than it need be, and the objective with it.
            if not bound - error <= cost <= answer.objective + error:
                state.note_contradiction(
                    say(
                        "By the MIP its roster %(objective)s, but by the rules it %(cost)s.",
                        objective=in_words(answer.objective),
                        cost=in_words(cost),
                    )
                )
            bound = min(bound, cost)
        if bound < math.inf:
            state.raise_bound(bound)
        elif state.penalty is None:
            explain_by_mip(self._worker)
        else:
            state.note_contradiction(
                say("The MIP ruled out every roster, but one keeps every hard rule.")
            )
