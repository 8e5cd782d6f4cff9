"""A solve as the terminal runs it: on the command's clock, with progress, and stopped by Ctrl-C."""

import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace

import solver_core
from roster_site.cli.memory import long_lived
from roster_site.cli.messages import notify
from solver_core import Problem, Progress, Result
from solver_core.toolkit import expect_among

_SHORTEST_SOLVE = 0.05


def run_solver(problem: Problem, arguments: Namespace) -> tuple[Result, bool]:
    """The result, with its times counted from the command's start, and whether it was stopped."""
    expect_among(arguments.method, "--method", solver_core.METHODS, "method")
    stop, spent = threading.Event(), time.monotonic() - arguments.started
    bar, on_progress = _progress_bar(arguments.time_limit, spent)
    with ExitStack() as searching:

        def before_search() -> float:
            # Until the kernels are ready there is no roster to keep, so Ctrl-C quits at once.
            compiling = _warm_up()
            searching.enter_context(_stop_on_signal(stop))
            searching.enter_context(bar)
            return compiling

        result = solver_core.solve(
            problem,
            time_limit=max(arguments.time_limit - spent, _SHORTEST_SOLVE),
            seed=arguments.seed,
            method=arguments.method,
            backend=arguments.backend,
            workers=arguments.workers,
            on_progress=on_progress,
            stop=stop,
            before_search=before_search,
        )
    to_best = None if result.seconds_to_best is None else result.seconds_to_best + spent
    return replace(result, seconds=result.seconds + spent, seconds_to_best=to_best), stop.is_set()


def _warm_up() -> float:
    """Seconds spent on an announced compile. Loading cached kernels is part of the time limit."""
    announced: list[float] = []

    def announce() -> None:
        notify("Compiling the solver. This happens once and can take two minutes.")
        announced.append(time.monotonic())

    with long_lived():
        solver_core.warm_up(announce)
    return time.monotonic() - announced[0] if announced else 0.0


@contextmanager
def _stop_on_signal(stop: threading.Event) -> Iterator[None]:
    """The first Ctrl-C or SIGTERM asks the solver to stop; a second one does not wait for it."""

    def handle(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    earlier = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _progress_bar(
    limit: float, spent: float
) -> tuple[AbstractContextManager[object], Callable[[Progress], None] | None]:
    """A bar that shows while it is entered, and what updates it."""
    if not sys.stderr.isatty():
        return nullcontext(), None
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.BarColumn(bar_width=16),
        "{task.completed:.0f}/{task.total:g} s  {task.description}  [dim]Ctrl-C keeps the best",
    )
    bar = bars.Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task("no roster yet", total=limit, completed=int(spent))

    def show(progress: Progress) -> None:
        best = "no roster yet" if progress.penalty is None else f"penalty {progress.penalty:,}"
        description = f"{best}, bound {progress.lower_bound:,}"
        bar.update(task, completed=progress.seconds + spent, description=description)

    return bar, show
