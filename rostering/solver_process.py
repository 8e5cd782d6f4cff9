"""The child process that works on one run. It has no Django and no database.

The first line of its input is the job, as JSON. Any further line asks it to stop and report its
best roster. When its input closes it exits at once, so it never outlives its worker. Each line of
its output is a JSON object with one key: `progress` or `so_far` on the way, and at the end
`result`, `answer`, `error` or `fault`.
"""

import json
import os
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pkgutil import resolve_name
from typing import Any, TextIO

import solver_core
from rostering.jobs.job import Job, solve
from rostering.processes import end_group, give_way
from solver_core import InputError, Result
from solver_core.toolkit import phrases


def main() -> None:
    # Native solvers may print, so messages get a descriptor of their own.
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    job = None if "--warm-up" in sys.argv else json.loads(sys.stdin.readline())
    stop = threading.Event()
    threading.Thread(target=_listen, args=[stop], daemon=True).start()
    if job is None:
        warm_up()
        return
    give_way(job["niceness"])
    # A worker that has not been restarted since an upgrade does not ask for phrases.
    send = partial(_send, output, job.get("phrases", False))
    try:
        _work(job, stop, send)
    except InputError as error:
        send(error=error.text)
    except Exception as error:
        # The error's own text could name a nurse, which does not belong in a log.
        place, kind = "".join(traceback.format_tb(error.__traceback__)), type(error).__name__
        print(place + kind, file=sys.stderr, flush=True)
        if not isinstance(error, MemoryError):
            send(fault=kind)
        sys.exit(1)


def warm_up() -> None:
    notice = "Compiling the solver, once. This can take two minutes."
    solver_core.warm_up(lambda: print(notice, file=sys.stderr, flush=True))


def _listen(stop: threading.Event) -> None:
    while os.read(0, 1024):
        stop.set()
    # CBC is a process of its own.
    end_group(os.getpid())
    os._exit(0)


def _work(sent: dict[str, Any], stop: threading.Event, send: Callable[..., None]) -> None:
    # A worker that has not been restarted since an upgrade names no function.
    work = resolve_name(sent["work"]) if "work" in sent else solve
    found = work(Job(sent, stop, send))
    if isinstance(found, Result):
        # A run's warnings withdraw its bound, which a fallback must not.
        send(result=asdict(found) | {"warnings": found.faults})
    else:
        send(answer=found)


def _send(output: TextIO, with_phrases: bool, **message: object) -> None:
    # Progress comes often, with a whole roster and no sentence.
    sent = phrases.packed(message) if with_phrases and "progress" not in message else message
    print(json.dumps(sent, default=str), file=output, flush=True)


if __name__ == "__main__":
    main()
