"""The fast path: a first roster, the relaxation, and then whichever stage has been paying.

Groups of nurses who share no cover are searched side by side, each with its own bound and tree.
"""

import math
from contextlib import nullcontext
from functools import partial

import numpy as np

from solver_core.errors import TooLarge
from solver_core.phrases import say
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.kernels.parts import independent_parts
from solver_core.search.mip_search.monograph import first_roster, fix_and_optimize
from solver_core.search.portfolio import Portfolio
from solver_core.search.priorities import priorities
from solver_core.search.runtime import work
from solver_core.search.runtime.crew import Crew
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.parts import PartState, part_states
from solver_core.search.runtime.worker import PathWorker
from solver_core.search.stages import Stages

_IDLE_SECONDS = 0.005
"""How long a thread waits to help with an opening, before it looks for other work."""
_MOST_GAP = 20
"""In penalty steps. Up to this, a part with a wider gap gets more of the time."""
_COUNT_THEMSELVES = ("mip",)


class _Search:
    """Of one part, with a worker for each thread."""

    def __init__(self, job: Job, state: PartState, crew: Crew, rng: np.random.Generator) -> None:
        self._state, self._portfolio = state, Portfolio[str]()
        self._start = None if job.start is None else job.start[state.part.nurses]
        self._workers = [PathWorker(state, own, state.part.model) for own in rng.spawn(job.threads)]
        self.root = RootRelaxation.among(self._workers, crew)
        self._stages = Stages(job, state, self.root)

    @property
    def priority(self) -> float:
        state = self._state
        if state.is_solved or self.root.master is None:
            return 0
        gap = min((state.upper_bound() - state.lower_bound) / state.step, _MOST_GAP)
        return math.sqrt(max(gap, 0) * len(state.part.nurses))

    def begin(self, thread: int) -> None:
        worker = self._workers[thread]
        self._stages.walk.offer(first_roster(worker, self._start), worker.rng)

    def open(self, thread: int) -> None:
        self.root.open(self._workers[thread])

    def try_a_stage(self, thread: int) -> tuple[float, bool]:
        """Gives how long that took, and whether it gained."""
        worker, now = self._workers[thread], priorities(self._stages)
        name = self._portfolio.choose(now)
        started, gains = worker.clock(), worker.gains
        with nullcontext() if name in _COUNT_THEMSELVES else worker.trying(name):
            self._stages.by_name[name](worker)
        worker.add_work(work.STAGE_SECONDS)
        outcome = (worker.clock() - started, worker.gains > gains)
        self._portfolio.charge(name, now[name], *outcome)
        return outcome


def auto(job: Job) -> None:
    try:
        parts = independent_parts(job.model())
    except TooLarge as reason:
        job.state.note_fallback(
            say(
                "The usual method could not run, because %(reason)s. The search went on with the "
                "MIP, which is far slower.",
                reason=str(reason),
            )
        )
        fix_and_optimize(job, has_graphs=False)
        return
    crew, portfolio, rng = Crew(), Portfolio[int](), np.random.default_rng(job.seed)
    searches = [_Search(job, state, crew, rng) for state in part_states(job.state, parts)]
    unopened = iter(searches)

    def search(thread: int) -> None:
        if thread == job.threads - 1:
            for each in searches:
                each.begin(thread)
        for each in unopened:
            each.open(thread)
        while job.state.searching():
            now = {index: each.priority for index, each in enumerate(searches)}
            if not any(now.values()) or any(each.root.wants_help for each in searches):
                crew.help(_IDLE_SECONDS)
            else:
                index = portfolio.choose(now)
                portfolio.charge(index, now[index], *searches[index].try_a_stage(thread))

    job.in_parallel([partial(search, thread) for thread in range(job.threads)])
