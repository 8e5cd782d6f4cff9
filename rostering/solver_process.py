"""The child process that solves one run. It has no Django and no database.

The first line of its input is the job, as JSON. Any further line asks it to stop and report its
best roster. When its input closes it exits at once, so it never outlives its worker. Each line of
its output is a JSON object with one key: `progress`, `result` or `error`.
"""

import json
import os
import sys
import threading
import traceback
from dataclasses import asdict
from typing import Any, TextIO

import solver_core
from rostering.processes import end_group, give_way
from solver_core import InputError, Progress, Roster


def main() -> None:
    # Native solvers may print, so messages get a descriptor of their own.
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    job = None if "--warm-up" in sys.argv else json.loads(sys.stdin.readline())
    stop = threading.Event()
    threading.Thread(target=_listen, args=[stop], daemon=True).start()
    if job is None:
        solver_core.warm_up(lambda: print("Compiling the solver, once. This can take a minute."))
        return
    give_way(job["niceness"])
    try:
        _solve(job, stop, output)
    except InputError as error:
        _send(output, error=str(error))
    except Exception as error:
        # The error's own text could name a nurse, which does not belong in a log.
        sys.exit("".join(traceback.format_tb(error.__traceback__)) + type(error).__name__)


def _listen(stop: threading.Event) -> None:
    while os.read(0, 1024):
        stop.set()
    # CBC is a process of its own.
    end_group(os.getpid())
    os._exit(0)


def _solve(job: dict[str, Any], stop: threading.Event, output: TextIO) -> None:
    sent: Roster | None = None

    def report(progress: Progress) -> None:
        nonlocal sent
        news = progress.roster if progress.roster != sent else None
        sent = progress.roster
        _send(output, progress={**vars(progress), "roster": news and dict(news)})

    # On a busy host, loading the kernels could use up all of a repair's time.
    solver_core.warm_up()
    result = solver_core.solve(
        solver_core.problem_from_dict(job["problem"]),
        time_limit=job["time_limit"],
        seed=job["seed"],
        method=job["method"],
        start=job["start"],
        backend=job.get("backend", "highs"),
        on_progress=report,
        stop=stop,
    )
    _send(output, result=asdict(result))


def _send(output: TextIO, **message: object) -> None:
    print(json.dumps(message, default=str), file=output, flush=True)


if __name__ == "__main__":
    main()
