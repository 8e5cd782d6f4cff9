"""The methods by name, and how one is watched while it runs."""

import threading
from collections.abc import Callable

from solver_core.errors import Halted, InputError, TooLarge
from solver_core.phrases import say
from solver_core.result import Progress
from solver_core.search.auto import auto
from solver_core.search.mip_search import monograph
from solver_core.search.runtime.job import Job

_METHODS: dict[str, Callable[[Job], None]] = {
    "auto": auto,
    "fix-and-optimize": monograph.fix_and_optimize,
    "greedy": monograph.greedy,
    "vnd": monograph.vnd,
    "multi-start": monograph.multi_start,
    "best-start": monograph.best_start,
    "mip": monograph.mip,
}
_POLL_SECONDS = 0.05
"""How soon a wish to stop is noticed."""
_REPORT_SECONDS = 1
"""Progress is reported at least this often, so that a caller can show the time pass."""
_GRACE_SECONDS = 0.4
"""HiGHS cannot be interrupted everywhere, so a thread that takes longer to end is left to it."""


def run_method(
    name: str, job: Job, on_progress: Callable[[Progress], object] | None, stop: Callable[[], bool]
) -> None:
    """Run a method in the background, and keep its time and report for it in this thread."""
    state = job.state
    failures: list[BaseException] = []
    if job.start is not None:
        job.plain_workers()[0].submit(job.start)

    def work() -> None:
        try:
            _METHODS[name](job)
        except Halted:
            pass
        except TooLarge as reason:
            if state.penalty is None:
                cause = say(
                    "the problem is too large for the method %(name)s: %(reason)s",
                    name=name,
                    reason=str(reason),
                )
                failures.append(InputError(cause))
            state.note_fallback(
                say(
                    "The search ended early with the roster it had, because %(reason)s.",
                    reason=str(reason),
                )
            )
        except BaseException as error:
            failures.append(error)
        finally:
            state.end()

    thread = threading.Thread(target=work, name="wardplan")
    thread.start()
    try:
        _watch(job, on_progress, stop)
    finally:
        state.end()
        thread.join(None if state.counts_work else _GRACE_SECONDS)
    if failures:
        raise failures[0]


def _watch(
    job: Job, on_progress: Callable[[Progress], object] | None, stop: Callable[[], bool]
) -> None:
    state = job.state
    told: tuple[int | None, int] | None = None
    told_at, roster = 0.0, None
    while not state.halted() and state.seconds() < job.seconds and not stop():
        state.changed.wait(min(_POLL_SECONDS, max(0.0, job.seconds - state.seconds())))
        state.changed.clear()
        incumbent, bound = state.incumbent, state.lower_bound
        penalty = None if incumbent.infeasibility else round(incumbent.cost)
        if on_progress and (
            (penalty, bound) != told or state.seconds() >= told_at + _REPORT_SECONDS
        ):
            if penalty is not None and (told is None or penalty != told[0]):
                roster = state.roster(incumbent.rows)
            told, told_at = (penalty, bound), state.seconds()
            on_progress(
                Progress(seconds=told_at, penalty=penalty, lower_bound=bound, roster=roster)
            )
