"""The way into the search. numba, HiGHS and PuLP are only imported once they are needed."""

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Final

from solver_core.causes.counting import check
from solver_core.claims import checked_result, true_cost
from solver_core.errors import InputError, TooLarge
from solver_core.expectations import expect_among, unexpected
from solver_core.formats.files import FilePath, extension_of
from solver_core.machine import usable_bytes, usable_cores
from solver_core.problem import Problem, Roster
from solver_core.result import Progress, Result
from solver_core.scoring import check_shape
from solver_core.validation import validate

METHODS: Final = ("auto", "fix-and-optimize", "greedy", "vnd", "multi-start", "best-start", "mip")
BACKENDS: Final = ("highs", "cbc")
_MOST_WORKERS = 16
_BYTES_A_WORKER = 500_000_000
_SCORING_SECONDS_A_CELL = 2e-5
_MOST_SCORING_SHARE = 0.1
"""The search ends early enough for its roster to be scored within the time limit."""
_MOST_TERMS_WRITTEN = 40_000_000
"""PuLP needs some seven gigabytes for that."""


def solve(
    problem: Problem,
    *,
    time_limit: float = 60,
    seed: int = 0,
    method: str = "auto",
    workers: int | None = None,
    start: Roster | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | threading.Event | None = None,
    backend: str = "highs",
    work_limit: float | None = None,
    before_search: Callable[[], float] | None = None,
) -> Result:
    """Look for the roster of least penalty that keeps every hard rule.

    `on_progress` and `stop` are called in the caller's thread. `work_limit` is in seconds of
    estimated work; with it and one worker, a run that ends before `time_limit` repeats exactly.
    The one-time compile is not counted: see `warm_up`. `before_search` is called unless counting
    shows that there is no roster, and gives the seconds of its own that are not to be counted.
    """
    started = time.monotonic()
    validate(problem)
    _check_options(time_limit, seed, method, workers, backend, work_limit)
    if start is not None:
        check_shape(problem, start)
    causes, start_cost = check(problem), true_cost(problem, start)
    if causes and start_cost == math.inf:
        return Result(status="infeasible", causes=causes, seconds=time.monotonic() - started)
    started += before_search() if before_search else 0

    from solver_core.search.methods import run_method
    from solver_core.search.runtime.job import Job
    from solver_core.search.runtime.state import SearchState
    from solver_core.search.warming import load_kernels

    started += load_kernels() if method != "mip" else 0
    spent = time.monotonic() - started
    scoring = _SCORING_SECONDS_A_CELL * len(problem.nurses) * len(problem.dates)
    seconds = time_limit - min(scoring, _MOST_SCORING_SHARE * time_limit)
    state = SearchState(problem, work_limit or seconds, work_limit is not None, spent)
    rows = None if start is None else state.rows(start)
    job = Job(state, seconds, seed, workers or _default_workers(), backend, rows)
    is_stopped = stop.is_set if isinstance(stop, threading.Event) else stop or (lambda: False)
    run_method(method, job, on_progress, is_stopped)

    stages, claims = dict(state.stages), job.claims()
    result = checked_result(
        problem, replace(claims, causes=claims.causes or causes), start, start_cost
    )
    if result.roster is not None:
        result = replace(result, seconds_to_first=state.first_at, seconds_to_best=state.best_at)
    fallbacks = state.fallbacks
    result = replace(result, warnings=(*fallbacks, *result.warnings), fallbacks=fallbacks)
    return replace(result, seconds=state.seconds(), stages=stages)


def warm_up(announce: Callable[[], object] | None = None) -> None:
    """Load the kernels. If they must be compiled first, which happens once, call `announce`."""
    import solver_core.search.methods  # noqa: F401  (so that no solve has to wait for it)
    from solver_core.search.warming import load_kernels

    load_kernels(announce)


def write_model(problem: Problem, path: FilePath) -> None:
    """Write the whole MIP as `.lp` or `.mps`."""
    from solver_core.mip.model import build_mip

    extension = extension_of(path, ("lp", "mps"))
    validate(problem)
    try:
        lp = build_mip(problem, _MOST_TERMS_WRITTEN).lp
    except TooLarge:
        raise InputError(f"the MIP would have over {_MOST_TERMS_WRITTEN:,} terms") from None
    (lp.writeLP if extension == "lp" else lp.writeMPS)(os.fspath(path))


def _check_options(
    time_limit: float,
    seed: int,
    method: str,
    workers: int | None,
    backend: str,
    work_limit: float | None,
) -> None:
    expect_among(method, "method", METHODS, "method")
    expect_among(backend, "backend", BACKENDS, "back end")
    for name, limit in (("time_limit", time_limit), ("work_limit", work_limit)):
        if limit is not None and not 0 < limit <= math.inf:
            raise unexpected("a number of seconds above 0", limit, name)
    if seed < 0:
        raise unexpected("a whole number from 0", seed, "seed")
    if workers is not None and workers < 1:
        raise unexpected("a whole number from 1", workers, "workers")


def _default_workers() -> int:
    """One for each core, as far as memory allows."""
    return max(1, int(min(usable_cores(), usable_bytes() / _BYTES_A_WORKER, _MOST_WORKERS)))
