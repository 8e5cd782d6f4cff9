"""`wardplan worker`: a django-q2 cluster that says it is alive and looks after lost runs."""

import logging
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable

from django.db import Error as DatabaseError
from django.db import connections
from django_q.cluster import Cluster

from rostering.processes import start_module
from rostering.services import queue

BEAT_SECONDS = 3
log = logging.getLogger(__name__)


def work(*, until_stdin_closes: bool) -> int:
    name = os.environ[queue.WORKER_NAME] = f"{socket.gethostname()}:{os.getpid()}"
    cluster = Cluster()
    leaving = threading.Event()
    # In place of the cluster's own handlers, which would wait for a whole run to end.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: leaving.set())
    if until_stdin_closes:
        threading.Thread(target=_await_end_of_input, args=[leaving], daemon=True).start()
    try:
        queue.report_alive(name, ready=False)
    except DatabaseError as error:
        print(f"The database is not ready ({error}). Run `wardplan serve` first.", file=sys.stderr)
        return 2
    try:
        _compile_kernels(name, leaving)
        if not leaving.is_set():
            _run_cluster(cluster, name, leaving)
    finally:
        _with_database(lambda: queue.report_gone(name))
    return 0 if leaving.is_set() else 1


def _await_end_of_input(leaving: threading.Event) -> None:
    # Not through sys.stdin: a forked child would inherit its lock and hang on closing it.
    while os.read(0, 1024):
        pass
    leaving.set()


def _compile_kernels(name: str, leaving: threading.Event) -> None:
    """Compiles now, outside anybody's time limit, and in a child, to keep the cluster small."""
    with start_module("rostering.solver_process", "--warm-up", stdin=subprocess.PIPE) as child:
        while child.poll() is None and not leaving.wait(0.5):
            _with_database(lambda: queue.report_alive(name, ready=False))


def _run_cluster(cluster: Cluster, name: str, leaving: threading.Event) -> None:
    connections.close_all()
    cluster.start()
    try:
        while cluster.sentinel.is_alive():
            _with_database(lambda: queue.report_alive(name, ready=True))
            _with_database(queue.reap)
            if leaving.wait(BEAT_SECONDS):
                break
    finally:
        cluster.stop_event.set()
        while cluster.sentinel.is_alive():
            _with_database(lambda: queue.hand_back(name))
            cluster.sentinel.join(0.5)


def _with_database(chore: Callable[[], None]) -> None:
    """A database that is restarting must not end the worker."""
    try:
        chore()
    except DatabaseError as error:
        log.warning("The database did not answer: %s", error)
        connections.close_all()
