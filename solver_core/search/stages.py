"""The stages of the fast path that follow the first roster."""

import math
from collections import Counter, deque
from collections.abc import Callable
from functools import partial

from solver_core.errors import TooLarge
from solver_core.paths.compiled import Ints
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.heuristics import regions, wards
from solver_core.search.heuristics.dives import FEWEST_ITERATIONS, DiveSettings, dive
from solver_core.search.heuristics.regions import Region, Scene
from solver_core.search.heuristics.reworking import Outcome, Size, by_diving
from solver_core.search.kernels.master import RestrictedMaster
from solver_core.search.mip_search.fix_and_optimize import Optimizer
from solver_core.search.mip_search.monograph import FIRST_MIP_SECONDS, MIP_GROWTH
from solver_core.search.mip_search.refuting import refute
from solver_core.search.mip_search.subproblems import by_mip
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.moves import DescentSettings, lagrangian_descent
from solver_core.search.runtime.parts import PartState
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.walk import Walk
from solver_core.search.runtime.worker import PathWorker, Worker

# Rounding the root relaxation.
_DIVE = DiveSettings(base=0.0015, first=0.09, last=3.0, noise=0.03)
_DESCENTS = (
    DescentSettings(first=0.1, last=1.5, dual_step=0.3, noise=0.1),
    DescentSettings(first=0.15, last=2, dual_step=0.1, noise=0.1),
    DescentSettings(first=0.3, last=1, dual_step=0.1, noise=0.1),
)
"""Taken in turn, since none is best on every problem."""
_LENGTHS = (60, 120, 200, 300, 450, 300, 700, 200, 300, 1000)
"""Dives and descents go through these lengths: short ones first, as most problems are easy."""
_TRIES_LEFT = 3
"""A length is cut so that the time that is left would do for so many."""
_RECENT = 9
"""So many results of dives, and of descents, are kept."""

# Reworking a roster.
_FIRST_WINDOWS = 0.5
_SUBPROBLEMS = (regions.some_days, regions.some_days, regions.some_nurses)
_FIRST_SUBPROBLEM = 0.2
"""Sizes. A subproblem starts small, since one that the relaxation settles costs little."""
_WALKING_TEMPERATURE = 1.0
"""In units."""
_REGION_ITERATIONS = 100
_AMPLE_TRIES = 200
_LEAST_INCUMBENT_SHARE = 0.05
"""A region costs about so many of the root's iterations. The nearer the time limit comes to
allowing so many tries, the fewer start from the incumbent and not the walk, down to this share."""
_FULL_EFFORT_ITERATIONS = 200
"""With time left for fewer, a region gets less effort, so that it ends before the search does."""
_SUBPROBLEM_SECONDS = 0.25
"""For the MIP. Subproblems grow until it runs out of this about half the time."""

# Proofs.
_LEAST_BRANCHING_SECONDS = 0.02
_BRANCHING_SHARE = 0.02
"""A spell in the tree lasts so long, and this share of the time so far."""
_FIRST_REFUTING_SECONDS = 0.5
_REFUTING_GROWTH = 2
"""A proof that there is no roster starts afresh each time, so each try is this much longer."""
_MOST_REFUTING_GROWTHS, _MOST_MIP_GROWTHS = 12, 10
"""Only there to keep the numbers finite."""

_Finish = Callable[[Scene, Ints], Outcome]


class Stages:
    """Of one independent part, for all threads. An entry of `by_name` makes one try of a stage.

    `tries` counts the stages that vary from try to try, and `fresh` has the costs of the last
    dives and descents from the root. The stage of descents is called `rounds`.
    """

    def __init__(self, job: Job, state: PartState, root: RootRelaxation) -> None:
        self.job, self.state, self.root = job, state, root
        self.walk = Walk(_WALKING_TEMPERATURE * state.part.model.unit)
        self.cells = state.part.model.paths.cell_cost.size
        self.is_hospital = wards.is_hospital(state.numbering)
        self.mip_fits = True
        self.tries: Counter[str] = Counter()
        self.fresh = {name: deque[float](maxlen=_RECENT) for name in ("dives", "rounds")}
        self._windows = Size(_FIRST_WINDOWS)
        self._subproblems = {region: Size(_FIRST_SUBPROBLEM) for region in _SUBPROBLEMS}
        self.by_name: dict[str, Callable[[PathWorker], object]] = {
            "dives": self._dive,
            "rounds": self._descend,
            "relaxation": self.root.advance_if_free,
            "causes": self._refute,
            "branching": self._branch,
            "windows": self._dive_in_windows,
            "mip": self._whole_mip,
            "subproblems": self._subproblem,
        }

    @property
    def _master(self) -> RestrictedMaster:
        assert self.root.master is not None, "stages start once the root has dual prices"
        return self.root.master

    def _turn(self, stage: str) -> int:
        self.tries[stage] += 1
        return self.tries[stage] - 1

    def _length(self, turn: int) -> int:
        """A length for a dive or a descent that leaves time for others after it."""
        affordable = self.state.left() / _TRIES_LEFT / self.root.iteration_seconds
        return int(max(FEWEST_ITERATIONS, min(_LENGTHS[turn % len(_LENGTHS)], affordable)))

    def _add_fresh(self, stage: str, worker: PathWorker, solution: Solution) -> None:
        self.fresh[stage].append(solution.cost)
        self.walk.offer(solution, worker.rng)

    def _dive(self, worker: PathWorker) -> None:
        length = self._length(self._turn("dives"))
        self._add_fresh("dives", worker, dive(worker, self._master, length, _DIVE))

    def _descend(self, worker: PathWorker) -> None:
        turn = self._turn("rounds")
        length, settings = self._length(turn), _DESCENTS[turn % len(_DESCENTS)]
        found = lagrangian_descent(worker, self._master, length, settings)
        self._add_fresh("rounds", worker, found)

    def _branch(self, worker: PathWorker) -> None:
        if self.root.tree:
            seconds = _LEAST_BRANCHING_SECONDS + _BRANCHING_SHARE * self.state.used()
            self.root.tree.explore(worker, seconds)

    def _scene(self, worker: PathWorker) -> Scene:
        """Where tries are dear, there are too few to spend on any roster but the incumbent."""
        affordable = self.state.limit / (_REGION_ITERATIONS * self.root.iteration_seconds)
        share = max(_LEAST_INCUMBENT_SHARE, 1 - affordable / _AMPLE_TRIES)
        parent = self.walk.at
        if parent is None or self.is_hospital or worker.rng.random() < share:
            parent = self.state.incumbent
        return Scene(worker, parent, self._master, self.root.shares)

    def _rework(self, worker: PathWorker, size: Size, region: Region, finish: _Finish) -> None:
        """In a hospital the region is one of a single ward."""
        nurses, scene = None, self._scene(worker)
        if self.is_hospital:
            nurses, scene = wards.a_ward(scene)
        outcome = finish(scene, region(scene, size.draw(worker.rng)))
        size.note(scene.solution, outcome)
        if nurses is None:
            self.walk.offer(outcome.found, worker.rng)
        else:
            wards.put_back(worker, nurses, scene.solution, outcome.found)

    def _diving(self, scene: Scene, allowed: Ints) -> Outcome:
        share = len(scene.solution.rows) / len(self.state.part.nurses)
        needed = _FULL_EFFORT_ITERATIONS * self.root.iteration_seconds * share
        return by_diving(scene, allowed, min(1.0, self.state.left() / needed))

    def _dive_in_windows(self, worker: PathWorker) -> None:
        self._rework(worker, self._windows, regions.some_days, self._diving)

    def _subproblem(self, worker: PathWorker) -> None:
        region = _SUBPROBLEMS[self._turn("subproblems") % len(_SUBPROBLEMS)]
        finish = partial(by_mip, seconds=_SUBPROBLEM_SECONDS, backend=self.job.backend)
        self._rework(worker, self._subproblems[region], region, finish)

    def _refute(self, worker: PathWorker) -> None:
        growths = min(self._turn("causes"), _MOST_REFUTING_GROWTHS)
        refute(self._on_whole(worker), _FIRST_REFUTING_SECONDS * _REFUTING_GROWTH**growths)
        self._take_from_whole(worker)

    def _whole_mip(self, worker: PathWorker) -> None:
        seconds = FIRST_MIP_SECONDS * MIP_GROWTH ** min(self._turn("mip"), _MOST_MIP_GROWTHS)
        try:
            Optimizer(self.job, self._on_whole(worker)).whole(seconds)
        except TooLarge:
            self.mip_fits = False
        self._take_from_whole(worker)

    def _on_whole(self, worker: PathWorker) -> Worker:
        """The MIP of the rules is one of the whole problem, and not of a part."""
        whole = Worker(self.job.state, worker.rng)
        whole.stage = worker.stage
        return whole

    def _take_from_whole(self, worker: PathWorker) -> None:
        if (found := self.job.state.incumbent).infeasibility < math.inf:
            self.walk.offer(worker.submit(found.rows[self.state.part.nurses]), worker.rng)
