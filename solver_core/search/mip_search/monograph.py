"""The methods of the monograph's chapter 4, and those that need nothing but the MIP."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice

import numpy as np

from solver_core.errors import TooLarge
from solver_core.paths.build import PathBuilder
from solver_core.paths.compiled import Floats, Ints
from solver_core.phrases import say
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.heuristics.greedy import greedy as construct
from solver_core.search.kernels.model import build_model
from solver_core.search.mip_search.fix_and_optimize import Optimizer
from solver_core.search.mip_search.neighbourhoods import (
    DAYS,
    MIXED,
    NEIGHBOURHOODS,
    NURSES,
    RINS,
    Neighbourhood,
)
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.moves import repair
from solver_core.search.runtime.state import SearchState, Solution
from solver_core.search.runtime.worker import PathWorker, Worker
from solver_core.weights import without_weighted_rules

_STARTS = 3
_MANY_STARTS = 50
_RINS_SHARE = 0.7
"""The starts of `multi_start` and of `best_start`, and the share of its time that RINS may take."""
_STARTS_SHARE = 0.03
_LP_SHARE = 0.25
"""Of the time, the most for greedy starts and for the linear relaxation, which only prepare."""
FIRST_MIP_SECONDS = 1.0
MIP_GROWTH = 3
"""The whole MIP starts afresh each time, so each try is this much longer, and little is lost."""
_TURN_SHARE = 1 / 8
"""Of the time limit: how long neighbourhoods run side by side before the best result goes on."""


def greedy(job: Job) -> None:
    first_roster(job.workers(job.model())[0], job.start)


def mip(job: Job) -> None:
    Optimizer(job, job.plain_workers()[0]).whole(job.state.left())


def vnd(job: Job) -> None:
    """Algorithm 4.4: days, nurses and mixed in turn, until none of them gains."""
    state, worker = job.state, job.workers(job.model())[0]
    solution = first_roster(worker, job.start)
    [optimizer] = _with_relaxation(job, [worker])
    solution = _usable(job, optimizer, solution)
    while state.searching():
        before, started = solution.rank, state.used()
        for neighbourhood in (DAYS, NURSES, MIXED):
            solution = optimizer.descend(neighbourhood, solution, state.used() + _turn(job))
        if solution.rank == before and state.used() - started < _turn(job):
            return


def multi_start(job: Job) -> None:
    """Algorithm 4.5: three starts share the time, each improved by all four neighbourhoods."""
    state, workers = job.state, job.workers(job.model())
    solution = first_roster(workers[0], job.start)
    optimizers = _with_relaxation(job, workers)
    for left in range(_STARTS, 0, -1):
        solution = solution if left == _STARTS else first_roster(workers[0], None)
        solution = _usable(job, optimizers[0], solution)
        _side_by_side(job, optimizers, NEIGHBOURHOODS, solution, state.used() + state.left() / left)


def best_start(job: Job) -> None:
    """Algorithm 4.6: the best of many starts, then RINS, then the other three side by side."""
    state, workers = job.state, job.workers(job.model())
    for again in range(_MANY_STARTS):
        if not again or (state.searching() and state.used() < _STARTS_SHARE * state.limit):
            first_roster(workers[0], None if again else job.start)
    optimizers = _with_relaxation(job, workers)
    solution = _usable(job, optimizers[0], state.incumbent)
    solution = _side_by_side(job, optimizers, [RINS], solution, _RINS_SHARE * state.limit)
    _side_by_side(job, optimizers, (DAYS, NURSES, MIXED), solution, state.limit)


def fix_and_optimize(job: Job, has_graphs: bool = True) -> None:
    """From a greedy roster, each thread keeps trying subproblems of the incumbent.

    Where the rules are too much for graphs, the greedy roster only heeds the hard ones.
    """
    state, optimizers = job.state, []
    if has_graphs:
        try:
            with_graphs = job.workers(job.model())
            first_roster(with_graphs[0], job.start)
            optimizers = _with_relaxation(job, with_graphs)
        except TooLarge as reason:
            state.note_fallback(
                say(
                    "The first roster could not heed every rule, because %(reason)s.",
                    reason=str(reason),
                )
            )
    if not optimizers:
        workers = job.plain_workers()
        if state.incumbent.infeasibility == math.inf and not job.is_small:
            with suppress(TooLarge), workers[0].trying("start"):
                _start_by_hard_rules(workers[0])
        optimizers = [Optimizer(job, worker) for worker in workers]
        optimizers[0].whole(FIRST_MIP_SECONDS)
    _usable(job, optimizers[0], state.incumbent)

    def keep_probing(index: int) -> None:
        for neighbourhood in islice(cycle(NEIGHBOURHOODS), index, None):
            if not state.searching():
                return
            if neighbourhood is RINS and index == 0 and optimizers[0].shares is None:
                _share(optimizers, optimizers[0].relax(_LP_SHARE * state.left()))
            optimizers[index].probe(neighbourhood)

    job.in_parallel([partial(keep_probing, index) for index in range(len(optimizers))])


def first_roster(worker: PathWorker, start: Ints | None) -> Solution:
    if start is not None:
        with worker.trying("start"):
            return min(worker.submit(start), repair(worker, start), key=lambda each: each.rank)
    with worker.trying("greedy"):
        return construct(worker)


def _start_by_hard_rules(worker: Worker) -> None:
    """Offer a greedy roster of the same ward without the nurses' weighted rules."""
    lighter = without_weighted_rules(worker.state.problem)
    nurses = list(PathBuilder(lighter).everyone(worker.state.halted))
    if not any(each.is_plainly_empty for each in nurses):
        state = SearchState(lighter, math.inf)
        state.halt = worker.state.halt
        rows = construct(PathWorker(state, worker.rng, build_model(lighter, nurses))).rows
        worker.submit(worker.state.rows(state.roster(rows)))


def _usable(job: Job, optimizer: Optimizer, solution: Solution) -> Solution:
    """Subproblems hold the other cells, so they need a roster that keeps every hard rule."""
    seconds = FIRST_MIP_SECONDS
    while job.state.searching() and job.state.penalty is None:
        optimizer.whole(seconds)
        seconds *= MIP_GROWTH
    return job.state.incumbent if solution.infeasibility else solution


def _turn(job: Job) -> float:
    return _TURN_SHARE * job.state.limit


def _with_relaxation(job: Job, workers: Sequence[PathWorker]) -> list[Optimizer]:
    root = RootRelaxation(Relaxation(workers[0].model))
    root.open(workers[0])
    optimizers = [Optimizer(job, worker, root) for worker in workers]
    if root.master:
        start, numbering = workers[0].model.paths.layout.start, job.state.numbering
        own = numbering.own[numbering.kind][:, None]
        _share(optimizers, np.where(own < 0, 0, root.shares[start[:, :, None] + own.clip(0)]))
    return optimizers


def _share(optimizers: Sequence[Optimizer], shares: Floats | None) -> None:
    for optimizer in optimizers:
        optimizer.shares = shares


def _side_by_side(
    job: Job,
    optimizers: Sequence[Optimizer],
    kinds: Sequence[Neighbourhood],
    solution: Solution,
    until: float,
) -> Solution:
    """Each thread descends from the same roster, and the best result goes on.

    With fewer threads than neighbourhoods these take turns. It ends early once each has run out
    of subproblems without a gain.
    """
    state, turns = job.state, cycle(kinds)
    exhausted = 0
    while state.searching() and state.used() < until and exhausted < len(kinds):
        end = min(until, state.used() + _turn(job))
        found = job.in_parallel(
            [partial(each.descend, next(turns), solution, end) for each in optimizers]
        )
        best = min(found, key=lambda each: each.rank)
        is_spent = best.rank == solution.rank and state.used() < end
        exhausted, solution = (exhausted + len(optimizers)) * is_spent, best
    return solution
