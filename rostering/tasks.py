"""What the django-q2 workers run. The queue stores these functions' names, so they stay here."""

import json
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _

from rostering import formats, languages
from rostering.models import Run
from rostering.services.common import mail
from rostering.services.privacy import retention
from rostering.services.solving import queue, runs
from rostering.solver_children import Child, solver_child
from solver_core.toolkit import phrases, printable

BEAT_SECONDS = min(0.5, settings.HEARTBEAT_SECONDS)
STOP_SECONDS = 10
"""How long a solver gets to report after it was asked to stop."""
PATIENCE_SECONDS = 240
"""How long a result waits for a database that is away."""
Ending = Callable[[], None]


def send_mail() -> int:
    return mail.send_due()


def apply_retention() -> int:
    return retention.apply()


def solve_run(run_id: int) -> None:
    """Claims a run and watches the child process that does its work."""
    run = queue.claim(run_id)
    if run is None:
        return
    # What is not stored as a phrase is in the language of whoever asked.
    with languages.of(run.created_by):
        _work_on(run)


def _work_on(run: Run) -> None:
    with solver_child() as child:
        ending = _watch(run, child)
    give_up = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < give_up:
        with queue.outage_survived():
            if queue.beat(run):
                with formats.of(run.period.ward):
                    ending()
            return
        time.sleep(BEAT_SECONDS)


def _watch(run: Run, child: Child) -> Ending:
    """Saves progress until the child is done, and gives what is then to be done with the run."""
    messages: SimpleQueue[dict[str, Any]] = SimpleQueue()
    threading.Thread(target=_read, args=[child.stdout, messages], daemon=True).start()
    _tell(child, json.dumps(runs.job_for(run)))
    earlier, saved = run.seconds, run.cells
    give_up = time.monotonic() + run.time_limit + queue.OVERRUN_SECONDS
    next_beat = 0.0
    while time.monotonic() < give_up:
        with suppress(Empty):
            if ending := _handle(run, messages.get(timeout=BEAT_SECONDS), earlier):
                return ending
        if time.monotonic() < next_beat:
            continue
        with queue.outage_survived():
            if not queue.beat(run, with_roster=run.cells is not saved):
                return lambda: None
            saved = run.cells
        next_beat = time.monotonic() + BEAT_SECONDS
        if run.stop_requested:
            _tell(child, "stop")
            give_up = min(give_up, time.monotonic() + STOP_SECONDS)
    error = "" if run.stop_requested else _("The solver ran past its time limit.")
    return partial(queue.end, run, error=error)


def _handle(run: Run, message: dict[str, Any], earlier: float) -> Ending | None:
    if "progress" in message:
        runs.note_progress(run, message["progress"], earlier)
        return None
    if "result" in message:
        runs.note_result(run, message["result"], earlier)
        return partial(queue.end, run)
    if "so_far" in message:
        run.answer = message["so_far"]
        return None
    if "answer" in message:
        run.answer = message["answer"]
        return partial(queue.end, run)
    if "error" in message:
        return partial(queue.end, run, error=printable(formats.restyled(message["error"])))
    if "fault" in message:
        return partial(queue.retry, run, _("The solver failed. The server's log has details."))
    reason = _("The solver stopped unexpectedly. It may have run out of memory.")
    return partial(queue.retry, run, reason)


def _read(output: IO[str], messages: SimpleQueue[dict[str, Any]]) -> None:
    # A killed child can leave half a line.
    with suppress(ValueError, OSError):
        for line in output:
            messages.put(json.loads(line, object_hook=phrases.unpacked))
    messages.put({})


def _tell(child: Child, line: str) -> None:
    with suppress(BrokenPipeError):
        print(line, file=child.stdin, flush=True)
