"""`wardplan worker`: keeps a django-q2 cluster running, says so, and looks after lost runs."""

import logging
import os
import select
import signal
import socket
import sys
import time
import uuid

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.db import Error as DatabaseError
from django.db import connection, connections

from roster_site import schema
from roster_site.cluster import Cluster
from roster_site.solver_trial import SolverTrial
from rostering import outages
from rostering.services.accounts import unsent
from rostering.services.solving import queue

TICK_SECONDS = 0.1
TIDY_SECONDS = 3600
log = logging.getLogger(__name__)


def work(*, until_stdin_closes: bool) -> int:
    if schema.pending(connection):
        text = "The database is not up to date. Start `wardplan serve` first, which migrates it."
        print(text, file=sys.stderr)
        return 2
    supervisor = _Supervisor(until_stdin_closes)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, supervisor.leave)
    supervisor.run()
    return 0


class _Supervisor:
    """It has no threads, because it forks."""

    def __init__(self, until_stdin_closes: bool) -> None:
        # In containers, a host's name and a process's number both repeat.
        self._name = f"{socket.gethostname()}:{os.getpid()}:{uuid.uuid4().hex[:6]}"
        os.environ[queue.WORKER_NAME] = self._name
        self._inputs = [0] if until_stdin_closes else []
        self._leaving = False
        self._trial = SolverTrial()
        self._next_beat = self._next_tidy = self._next_reap = 0.0

    def leave(self, *_: object) -> None:
        self._leaving = True

    def run(self) -> None:
        try:
            self._compile_kernels()
            while not self._leaving:
                self._run_cluster()
        finally:
            self._trial.end()
            with queue.outage_survived():
                queue.hand_back(self._name)
                queue.report_gone(self._name)

    def _compile_kernels(self) -> None:
        """Compiles now, outside anybody's time limit, and in a child, to keep the cluster small."""
        while self._trial.fails is None and not self._leaving:
            self._tick(ready=False)

    def _run_cluster(self) -> None:
        cluster = Cluster()
        self._next_beat = 0
        try:
            while cluster.is_alive() and not self._leaving:
                self._tick(ready=True)
        finally:
            cluster.end()
        if not self._leaving:
            log.error("The cluster stopped. Starting another.")
            with queue.outage_survived():
                queue.rescue(self._name)
            time.sleep(settings.HEARTBEAT_SECONDS / 3)

    def _tick(self, *, ready: bool) -> None:
        self._trial.tend()
        if time.monotonic() >= self._next_beat:
            self._next_beat = time.monotonic() + settings.HEARTBEAT_SECONDS
            self._beat(ready)
        if select.select(self._inputs, [], [], TICK_SECONDS)[0] and not os.read(0, 1024):
            self.leave()

    def _beat(self, ready: bool) -> None:
        try:
            queue.report_alive(self._name, ready=ready, solver_fails=bool(self._trial.fails))
            if time.monotonic() >= self._next_reap:
                queue.reap()
                queue.replace_lost_tasks()
            if time.monotonic() >= self._next_tidy:
                self._next_tidy = time.monotonic() + TIDY_SECONDS
                queue.forget_dead_workers()
                SessionStore.clear_expired()
                unsent.forget_old()
        except DatabaseError as error:
            if outages.is_full_disk(error):
                log.error("Nothing can be saved: %s", outages.full_disk_in_words())
            else:
                log.warning("The database did not answer: %s", type(error).__name__)
            connections.close_all()
            # No run could report either, so each gets its full time to do so once it is back.
            self._next_reap = time.monotonic() + queue.SILENCE.total_seconds()
        except Exception:
            # A period may have been deleted under a rescue. The runs in hand must go on.
            log.exception("Looking after lost runs failed")
