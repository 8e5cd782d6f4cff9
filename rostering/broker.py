"""The queue's broker."""

import time
from typing import Any

from django_q.brokers.orm import ORM
from django_q.conf import Conf


class NoPrefetchBroker(ORM):
    """Takes a task only when a worker of this cluster is free for it.

    The stock broker locks tasks ahead of time, which keeps them from idle hosts and starts their
    retry clock while they wait.
    """

    _held: tuple[int, ...] = ()

    def dequeue(self) -> list[tuple[int, Any]] | None:
        if self._held:
            # A task's row goes when it is acknowledged, or when the reaper gives up on it.
            rows = self.get_connection().filter(pk__in=self._held)
            self._held = tuple(rows.values_list("pk", flat=True))
        if len(self._held) >= Conf.WORKERS:
            time.sleep(Conf.POLL)
            return None
        tasks = super().dequeue()
        self._held += tuple(row for row, _ in tasks or ())
        return tasks
