"""The queue's broker."""

import logging
import multiprocessing
import time

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connections
from django.db.models import Min, QuerySet
from django_q.brokers.orm import ORM
from django_q.models import OrmQ

from rostering.models.prepared import prepared

POLL_SECONDS = 0.05
"""Somebody is waiting for a repair, and asking costs little."""
OUTAGE_PAUSE_SECONDS = 1
log = logging.getLogger(__name__)


@prepared
def _first_in_each_lane() -> QuerySet[OrmQ, tuple[str, int]]:
    return OrmQ.objects.values_list("key").annotate(Min("pk")).order_by()


class LaneBroker(ORM):
    """Takes a task only when its lane has a free place in this cluster.

    The stock broker locks tasks ahead of time, which keeps them from idle hosts, and delivers a
    task that kills its worker for ever. This one delivers each at most once. Runs and mail keep
    their own state, from which lost tasks are queued again.
    """

    def __init__(self, list_key: str | None = None) -> None:
        super().__init__(list_key)
        # One of the cluster's processes takes a place, and another gives it back.
        shared = multiprocessing.get_context("fork")
        self._places = {lane: shared.Semaphore(count) for lane, count in settings.LANES.items()}

    def dequeue(self) -> list[tuple[str, str]]:
        """Gives a task with its lane, which is what django-q2 later acknowledges."""
        try:
            if task := self._take():
                return [(task.key, task.payload)]
        except DatabaseError as error:
            log.debug("The queue did not answer: %s", type(error).__name__)
            connections.close_all()
            time.sleep(OUTAGE_PAUSE_SECONDS)
        time.sleep(POLL_SECONDS)
        return []

    def _take(self) -> OrmQ | None:
        ready = [pk for lane, pk in _first_in_each_lane() if self._has_place(lane)]
        task = OrmQ.objects.filter(pk=min(ready)).first() if ready else None
        # Of the hosts that saw this row, one deletes it.
        if task is None or not OrmQ.objects.filter(pk=task.pk).delete()[0]:
            return None
        self._places[task.key].acquire()
        return task

    def _has_place(self, lane: str) -> bool:
        if free := lane in self._places and self._places[lane].acquire(block=False):
            self._places[lane].release()
        return free

    def acknowledge(self, lane: str) -> None:
        self._places[lane].release()

    def fail(self, lane: str) -> None:
        self.acknowledge(lane)
