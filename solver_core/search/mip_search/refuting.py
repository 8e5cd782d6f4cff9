"""Proofs that a ward has no roster, by the relaxation or the MIP, and the search for a cause."""

from collections.abc import Callable

import numpy as np

from solver_core.causes.counting import check
from solver_core.causes.ward import explain_ward
from solver_core.errors import Halted, TooLarge
from solver_core.mip.backends import Effort, Highs, to_matrix
from solver_core.mip.model import MOST_TERMS, build_mip
from solver_core.paths.build import PathBuilder
from solver_core.phrases import say
from solver_core.problem import Problem
from solver_core.result import Cause
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.kernels.model import build_model
from solver_core.search.runtime import work
from solver_core.search.runtime.worker import PathWorker, Worker
from solver_core.weights import hard_part

EXPLAINING_SECONDS = 15.0
"""After this long, a cause that could be smaller is better than a longer wait."""
_EXPLAINING_SHARE = 0.9
"""Of the time that is left, so that the cause is in words before the search is ended."""
_PART_SECONDS = 3.0
"""For the MIP of each smaller problem on the way to a cause. One left undecided keeps its parts."""
_MOST_ITERATIONS = 200
_MET_RESIDUAL = 0.01
"""The relaxation gives up after so many, or once it has met the hard limits to within this."""
_PROVING_BOUND = 0.1
"""An allowance for rounding: any bound above zero would be a proof in exact arithmetic."""
_UNEXPLAINED = Cause(text=say("The hard rules, the leave and the cover cannot all hold."))


def refute(worker: Worker, seconds: float) -> None:
    """Try for about this long to prove that there is no roster. If so, explain it and end."""
    hard = hard_part(worker.state.problem)
    if _by_relaxation(worker, hard, seconds):
        _explain(worker, hard, lambda part: _by_relaxation(worker, part, seconds))
    elif _by_mip(worker, hard, seconds):
        _explain(worker, hard, lambda part: _by_mip(worker, part, seconds))


def explain_by_mip(worker: Worker) -> None:
    """For a problem that the MIP has shown to be impossible."""
    _explain(
        worker, hard_part(worker.state.problem), lambda part: _by_mip(worker, part, _PART_SECONDS)
    )


def _explain(worker: Worker, hard: Problem, impossible: Callable[[Problem], bool]) -> None:
    state = worker.state
    if state.causes:
        return
    state.causes = (_UNEXPLAINED,)
    until = worker.clock() + min(EXPLAINING_SECONDS, _EXPLAINING_SHARE * state.left())
    cause = explain_ward(
        hard,
        lambda part: bool(check(part)) or impossible(part),
        lambda: worker.clock() < until and not state.halted(),
    )
    state.causes = (cause,)
    state.end()


def _by_relaxation(worker: Worker, hard: Problem, seconds: float) -> bool:
    """Without penalties, a bound above zero can only come from missing a hard limit."""
    nurses = []
    try:
        for paths in PathBuilder(hard).everyone(worker.state.halted):
            if paths.is_plainly_empty:
                return True
            paths.cell_cost[np.isfinite(paths.cell_cost)] = 0
            nurses.append(paths)
        model = build_model(hard, nurses)._replace(unit=1.0)
    except (TooLarge, Halted):
        return False
    own, relaxation = PathWorker(worker.state, worker.rng, model), Relaxation(model)
    until = own.clock() + seconds
    while (
        relaxation.iterations < _MOST_ITERATIONS
        and own.clock() < until
        and not worker.state.halted()
    ):
        relaxation.advance(own)
        if relaxation.bound > _PROVING_BOUND or relaxation.residual < _MET_RESIDUAL:
            break
    worker.add_work(work.GRAPH_SECONDS * len(nurses))
    return relaxation.bound > _PROVING_BOUND


def _by_mip(worker: Worker, hard: Problem, seconds: float) -> bool:
    try:
        matrix = to_matrix(build_mip(hard, MOST_TERMS, worker.state.halted))
    except (TooLarge, Halted):
        return False
    matrix.lp.col_cost_ = np.zeros(matrix.lp.num_col_)
    everything = np.ones(matrix.column.shape[:2], bool)
    effort = Effort.of(min(seconds, worker.state.left()), worker.state.counts_work)
    answer = Highs(matrix, worker.state.halted).solve(None, everything, effort)
    worker.add_work(answer.work)
    if answer.rows is not None:
        worker.submit(worker.state.numbering.to_own(answer.rows))
    return answer.bound == np.inf
