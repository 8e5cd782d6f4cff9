"""Who is working on which run: claims, heartbeats, and rescuing the runs of lost workers."""

import datetime as dt
import logging
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import InterfaceError, OperationalError, connections, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext as _
from django_q.models import OrmQ

from rostering.models import Run, Worker
from rostering.services.solving import kinds, runs
from rostering.services.versions.rosters import lock

WORKER_NAME = "WARDPLAN_WORKER_NAME"
"""The environment variable by which a worker tells its tasks who they work for."""
SILENCE = dt.timedelta(seconds=10 * settings.HEARTBEAT_SECONDS)
"""A run or a worker that has been silent for this long is taken for dead.

Signs of life go by the database's clock, so the hosts' clocks need not agree.
"""
MAX_ATTEMPTS = 3
OVERRUN_SECONDS = 300
OUTAGES = (OperationalError, InterfaceError)
log = logging.getLogger(__name__)


@contextmanager
def outage_survived() -> Iterator[None]:
    """Leaves the block if the database is away, ready to connect again."""
    try:
        yield
    except OUTAGES as error:
        log.debug("The database did not answer: %s", type(error).__name__)
        connections.close_all()


def claim(run_id: int) -> Run | None:
    """Takes a queued run. Of all who try, one succeeds."""
    token = uuid.uuid4()
    Run.of_any_kind.filter(pk=run_id, state=Run.State.QUEUED).update(
        state=Run.State.RUNNING,
        claim=token,
        worker=os.environ.get(WORKER_NAME, ""),
        attempts=F("attempts") + 1,
        started_at=timezone.now(),
        heartbeat=Now(),
    )
    return Run.of_any_kind.filter(pk=run_id, claim=token).first()


def beat(run: Run, *, with_roster: bool = True) -> bool:
    """Saves the run's progress and learns of a wish to stop. False if the claim is lost."""
    progress = {name: getattr(run, name) for name in runs.PROGRESS_FIELDS}
    if not with_roster:
        del progress["cells"]
    if not runs.held(run).update(heartbeat=Now(), **progress):
        return False
    run.stop_requested = runs.held(run).filter(stop_requested=True).exists()
    return True


def retry(run: Run, reason: str) -> None:
    """Queues an interrupted run again, or after a few attempts fails it with this reason."""
    if run.stop_requested:
        end(run)
    elif run.attempts >= MAX_ATTEMPTS:
        end(run, error=reason)
    else:
        _requeue(run, run.attempts)


def end(run: Run, *, error: str = "") -> None:
    """Finishes a run, even one whose roster cannot be stored: no further attempt would help."""
    try:
        runs.finish(run, error=error)
    except OUTAGES:
        raise
    except Exception:
        log.exception("The roster of run %d could not be stored", run.pk)
        run.cells, run.penalty, run.answer, run.status = None, None, None, ""
        runs.finish(run, error=_("The roster could not be saved. The server's log has details."))


@transaction.atomic
def _requeue(run: Run, attempts: int) -> None:
    if runs.held(run).update(state=Run.State.QUEUED, claim=None, worker="", attempts=attempts):
        runs.enqueue(run)


def reap() -> None:
    """Rescues the runs whose worker has fallen silent."""
    _rescue(Run.of_any_kind.filter(heartbeat__lt=Now() - SILENCE))


def rescue(worker: str) -> None:
    """Rescues the runs of a worker whose cluster is known to have died."""
    _rescue(Run.of_any_kind.filter(worker=worker))


def _rescue(lost: QuerySet[Run]) -> None:
    lost = lost.filter(state=Run.State.RUNNING)
    for seen in lost.only("period"):
        with transaction.atomic():
            lock(seen.period)
            if run := lost.select_for_update().filter(pk=seen.pk).first():
                retry(run, _("The worker stopped answering, several times."))


def replace_lost_tasks() -> None:
    """Gives each waiting run a task, if a crash, a restore or a new secret key took its own.

    A run whose task is on its way to a worker gets a second one, which finds it claimed.
    """
    if waiting := list(Run.of_any_kind.light().filter(state=Run.State.QUEUED).order_by("pk")):
        queued = {task.name() for task in OrmQ.objects.filter(key__in=[kinds.QUICK, kinds.LONG])}
        for run in waiting:
            if runs.task_name(run) not in queued:
                runs.enqueue(run)


def hand_back(worker: str) -> None:
    """Queues again the runs of a worker that is shutting down. It costs them no attempt."""
    for run in Run.of_any_kind.filter(state=Run.State.RUNNING, worker=worker):
        if run.stop_requested:
            end(run)
        else:
            _requeue(run, run.attempts - 1)


def report_alive(worker: str, *, ready: bool, solver_fails: bool = False) -> None:
    state = {"ready": ready, "solver_fails": solver_fails, "seen_at": Now()}
    Worker.objects.update_or_create(name=worker, defaults=state)


def forget_dead_workers() -> None:
    Worker.objects.filter(seen_at__lt=Now() - SILENCE).delete()


def report_gone(worker: str) -> None:
    Worker.objects.filter(name=worker).delete()


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(seen_at__gte=Now() - SILENCE)


def runs_ahead(run: Run) -> int:
    same_lane = kinds.in_lane(kinds.KINDS[run.kind].lane)
    return Run.of_any_kind.active().filter(kind__in=same_lane, pk__lt=run.pk).count()
