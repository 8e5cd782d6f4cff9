"""A worker's trials of the solver, so that the health check knows of a broken one."""

import logging
import subprocess
import sys
import time
from functools import partial

from django.conf import settings

from rostering.processes import end_group, start_module
from rostering.solver_children import Door

EVERY_SECONDS = 600
WHILE_FAILING_SECONDS = 10 * settings.HEARTBEAT_SECONDS
log = logging.getLogger(__name__)


class SolverTrial:
    """Runs the kernels on a tiny ward in a child, which also compiles any that are missing.

    The first child that succeeds stays on as the warm solver, and so does the next if that dies.
    """

    def __init__(self) -> None:
        self.fails: bool | None = None
        """Unknown until the first trial has ended."""
        self._child: subprocess.Popen[str] | None = None
        self._warm: subprocess.Popen[str] | None = None
        # On macOS, a process that has used the system's libraries cannot safely fork.
        self._door = Door() if sys.platform == "linux" else None
        self._due = 0.0

    def tend(self) -> None:
        """Starts a trial that is due, or notes the end of one. It never waits."""
        if self._warm and self._warm.poll() is not None:
            log.error("The warm solver ended with status %s", self._warm.returncode)
            _release(self._warm)
            self._warm, self._due = None, time.monotonic() + settings.HEARTBEAT_SECONDS
        if self._door and not self._warm:
            self._door.turn_away()
        if self._child is not None:
            if self._door and self._door.has_new_keeper():
                self._warm, self._child = self._child, None
                self._note("")
            elif (status := self._child.poll()) is not None:
                _release(self._child)
                self._child = None
                self._note(f"exit status {status}" if status else "")
        elif time.monotonic() >= self._due:
            try:
                self._child = self._start()
            except OSError as error:
                self._note(str(error))

    def end(self) -> None:
        for child in filter(None, (self._child, self._warm)):
            end_group(child.pid)
            _release(child)

    def _start(self) -> subprocess.Popen[str]:
        start = partial(start_module, stdin=subprocess.PIPE)
        if self._warm or not self._door:
            return start("rostering.solver_process", "--warm-up")
        door = self._door.inside.fileno()
        return start("rostering.warm_solver", str(door), pass_fds=[door])

    def _note(self, failure: str) -> None:
        self.fails = bool(failure)
        self._due = time.monotonic() + (WHILE_FAILING_SECONDS if failure else EVERY_SECONDS)
        if failure:
            log.error("The solver fails even on a tiny ward: %s", failure)


def _release(child: subprocess.Popen[str]) -> None:
    with child:
        pass
