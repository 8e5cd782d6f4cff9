"""A django-q2 cluster whose processes live and die together."""

import logging
import multiprocessing
import os
import threading
import uuid
from multiprocessing.process import BaseProcess

from django.db import connections
from django_q.cluster import Sentinel

from rostering.processes import end_group

RECYCLED = -2
"""What django-q2 sets a worker's timer to when it retires it after many tasks."""
log = logging.getLogger(__name__)


class Cluster:
    """Starts the cluster in a process group of its own, which ends when this process does."""

    def __init__(self) -> None:
        connections.close_all()
        watched, self._lifeline = os.pipe()
        forking = multiprocessing.get_context("fork")
        self._sentinel = forking.Process(target=_guard, args=[watched, self._lifeline])
        self._sentinel.start()
        os.close(watched)

    def is_alive(self) -> bool:
        return self._sentinel.is_alive()

    def end(self) -> None:
        """At once. The runs have saved their progress as they went."""
        assert self._sentinel.pid
        end_group(self._sentinel.pid)
        self._sentinel.kill()
        self._sentinel.join()
        os.close(self._lifeline)


class _Sentinel(Sentinel):
    def reincarnate(self, process: BaseProcess) -> None:
        """A killed process may hold the task queue's lock, so a new one would wait for ever."""
        timer = getattr(process, "timer", None)
        if timer is None or timer.value != RECYCLED:
            log.error("A process of the cluster died, or its task ran out of time")
            end_group(os.getpid())
        super().reincarnate(process)


def _guard(watched: int, lifeline: int) -> None:
    os.setsid()
    os.close(lifeline)
    group = os.getpid()

    def end_with_parent() -> None:
        os.read(watched, 1)
        end_group(group)

    # Every member watches, since any of the others may have been killed with the parent.
    os.register_at_fork(
        after_in_child=lambda: threading.Thread(target=end_with_parent, daemon=True).start()
    )
    _Sentinel(threading.Event(), threading.Event(), uuid.uuid4())
