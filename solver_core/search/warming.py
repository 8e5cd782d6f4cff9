"""Loading the kernels before a solve, by running each on a tiny ward."""

import datetime as dt
import threading
import time
from collections.abc import Callable

import numpy as np
from numba.core import event

from solver_core.paths.unfolding import network, unfold
from solver_core.problem import Contract, CoverLine, Nurse, Problem
from solver_core.rules import Rule
from solver_core.rules.runs import MaxWorkRun
from solver_core.rules.totals import MaxAssignments
from solver_core.search.bounds.relaxation import Relaxation, SharedRelaxation
from solver_core.search.heuristics.dives import DiveSettings, dive
from solver_core.search.heuristics.greedy import greedy
from solver_core.search.kernels.master import empty_master, shares_of
from solver_core.search.runtime.crew import Crew
from solver_core.search.runtime.job import Job
from solver_core.search.runtime.state import SearchState
from solver_core.terms import Shift

_loading = threading.Lock()
_loaded = threading.Event()


class _Compiles(event.Listener):
    """Notes when numba first has to compile, and not just read its cache."""

    def __init__(self, announce: Callable[[], object] | None) -> None:
        self.since: float | None = None
        self._announce = announce

    def on_start(self, _event: object) -> None:
        if self.since is None:
            self.since = time.monotonic()
            if self._announce:
                self._announce()

    def on_end(self, _event: object) -> None:
        pass


def load_kernels(announce: Callable[[], object] | None = None) -> float:
    """Gives the seconds spent compiling."""
    compiles = _Compiles(announce)
    with _loading:
        if not _loaded.is_set():
            with event.install_listener("numba:compile", compiles):
                _run_every_kernel()
            _loaded.set()
    return 0.0 if compiles.since is None else time.monotonic() - compiles.since


def _run_every_kernel() -> None:
    rules: tuple[Rule, ...] = (MaxWorkRun(limit=1, weight=1), MaxAssignments(limit=0, weight=1))
    rules += (MaxAssignments(limit=0, window=2, step=1, weight=1),)
    problem = Problem(
        start=dt.date(2000, 1, 1),
        end=dt.date(2000, 1, 2),
        shifts=(Shift(id="D", start=dt.time(8), end=dt.time(16)),),
        cover=(CoverLine(shift="D", min=1),),
        contracts=(Contract(id="c", rules=rules),),
        nurses=(Nurse(id="a", contract="c"), Nurse(id="b", contract="c")),
    )
    job = Job(SearchState(problem, np.inf), np.inf, 0, 1, "highs", None)
    worker = job.workers(job.model())[0]
    greedy(worker)
    relaxation = Relaxation.within(worker, empty_master(worker.model))
    relaxation.advance(worker)
    layout = worker.model.paths.layout
    shares_of(relaxation.master, layout)
    found = dive(
        worker, relaxation.master, 1, DiveSettings(base=0.0, first=1.0, last=1.0, noise=0.0)
    )
    SharedRelaxation([worker], Crew()).advance(worker)
    paths = worker.model.paths
    unfold(paths, 0, paths.cell_cost, found.rows, worker.space, network(paths, 1, 2), (0.0, 1))
