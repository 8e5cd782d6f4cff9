"""What the django-q2 workers run."""

import json
import subprocess
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any

from django.utils.translation import gettext as _

from rostering.models import Run
from rostering.processes import start_module
from rostering.services import queue, runs

BEAT_SECONDS = 0.5
STOP_SECONDS = 10
"""How long a solver gets to report after it was asked to stop."""


def solve_run(run_id: int) -> None:
    """Claims a run and watches the child process that solves it."""
    run = queue.claim(run_id)
    if run is None:
        return
    child = start_module("rostering.solver_process", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    try:
        _watch(run, child)
    finally:
        with suppress(BrokenPipeError), child:
            child.kill()


def _watch(run: Run, child: subprocess.Popen[str]) -> None:
    messages: SimpleQueue[dict[str, Any]] = SimpleQueue()
    threading.Thread(target=_read, args=[child.stdout, messages], daemon=True).start()
    _tell(child, json.dumps(runs.job_for(run)))
    earlier = run.seconds
    give_up = time.monotonic() + run.time_limit + queue.OVERRUN_SECONDS
    next_beat = 0.0
    while time.monotonic() < give_up:
        with suppress(Empty):
            if _handle(run, messages.get(timeout=BEAT_SECONDS), earlier):
                return
        if time.monotonic() < next_beat:
            continue
        next_beat = time.monotonic() + BEAT_SECONDS
        if not queue.beat(run):
            return
        if run.stop_requested:
            _tell(child, "stop")
            give_up = min(give_up, time.monotonic() + STOP_SECONDS)
    runs.finish(run, error="" if run.stop_requested else _("The solver ran past its time limit."))


def _handle(run: Run, message: dict[str, Any], earlier: float) -> bool:
    """Acts on one message from the child, and says whether it was the last."""
    if "progress" in message:
        runs.note_progress(run, message["progress"], earlier)
        return False
    if "result" in message:
        runs.note_result(run, message["result"], earlier)
        runs.finish(run)
    elif "error" in message:
        runs.finish(run, error=message["error"])
    elif queue.beat(run):
        queue.retry(run, _("The solver stopped unexpectedly. It may have run out of memory."))
    return True


def _read(output: IO[str], messages: SimpleQueue[dict[str, Any]]) -> None:
    # A killed child can leave half a line.
    with suppress(ValueError, OSError):
        for line in output:
            messages.put(json.loads(line))
    messages.put({})


def _tell(child: subprocess.Popen[str], line: str) -> None:
    with suppress(BrokenPipeError):
        print(line, file=child.stdin, flush=True)
