"""A worker's trials of the solver, so that the health check knows of a broken one."""

import logging
import subprocess
import time

from django.conf import settings

from rostering.processes import end_group, start_module

EVERY_SECONDS = 600
WHILE_FAILING_SECONDS = 10 * settings.HEARTBEAT_SECONDS
log = logging.getLogger(__name__)


class SolverTrial:
    """Runs the kernels on a tiny ward in a child, which also compiles any that are missing."""

    def __init__(self) -> None:
        self.fails: bool | None = None
        """Unknown until the first trial has ended."""
        self._child: subprocess.Popen[str] | None = None
        self._due = 0.0

    def tend(self) -> None:
        """Starts a trial that is due, or notes the end of one. It never waits."""
        if self._child is not None:
            if (status := self._child.poll()) is not None:
                self._release(self._child)
                self._note(f"exit status {status}" if status else "")
        elif time.monotonic() >= self._due:
            try:
                self._child = start_module(
                    "rostering.solver_process", "--warm-up", stdin=subprocess.PIPE
                )
            except OSError as error:
                self._note(str(error))

    def end(self) -> None:
        if self._child is not None:
            end_group(self._child.pid)
            self._release(self._child)

    def _release(self, child: subprocess.Popen[str]) -> None:
        with child:
            self._child = None

    def _note(self, failure: str) -> None:
        self.fails = bool(failure)
        self._due = time.monotonic() + (WHILE_FAILING_SECONDS if failure else EVERY_SECONDS)
        if failure:
            log.error("The solver fails even on a tiny ward: %s", failure)
