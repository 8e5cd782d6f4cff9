"""Who is working on which run: claims, heartbeats, and rescuing the runs of lost workers."""

import datetime as dt
import os
import uuid

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django_q.models import OrmQ

from rostering.models import Run, Worker
from rostering.services import runs

WORKER_NAME = "WARDPLAN_WORKER_NAME"
"""The environment variable by which a worker tells its tasks who they work for."""
SILENCE = dt.timedelta(seconds=30)
"""A run or a worker that has been silent for this long is taken for dead."""
MAX_ATTEMPTS = 3
OVERRUN_SECONDS = 300


def claim(run_id: int) -> Run | None:
    """Takes a queued run. Of all who try, one succeeds."""
    token, now = uuid.uuid4(), timezone.now()
    Run.objects.filter(pk=run_id, state=Run.State.QUEUED).update(
        state=Run.State.RUNNING,
        claim=token,
        worker=os.environ.get(WORKER_NAME, ""),
        attempts=F("attempts") + 1,
        started_at=now,
        heartbeat=now,
    )
    return Run.objects.filter(pk=run_id, claim=token).first()


def beat(run: Run) -> bool:
    """Saves the run's progress and learns of a wish to stop. False if the claim is lost."""
    progress = {name: getattr(run, name) for name in runs.PROGRESS_FIELDS}
    if not runs.held(run).update(heartbeat=timezone.now(), **progress):
        return False
    run.stop_requested = runs.held(run).filter(stop_requested=True).exists()
    return True


def retry(run: Run, reason: str) -> None:
    """Queues an interrupted run again, or after a few attempts fails it with this reason."""
    if run.stop_requested:
        runs.finish(run)
    elif run.attempts >= MAX_ATTEMPTS:
        runs.finish(run, error=reason)
    else:
        _requeue(run, run.attempts)


@transaction.atomic
def _requeue(run: Run, attempts: int) -> None:
    if runs.held(run).update(state=Run.State.QUEUED, claim=None, worker="", attempts=attempts):
        runs.enqueue(run)


def reap() -> None:
    """Rescues the runs whose worker has fallen silent."""
    since = timezone.now() - SILENCE
    lost = Run.objects.filter(state=Run.State.RUNNING, heartbeat__lt=since)
    for pk in list(lost.values_list("pk", flat=True)):
        with transaction.atomic():
            if run := lost.select_for_update().filter(pk=pk).first():
                # Its task would hold a place in the cluster for as long as the row is there.
                _tasks_of(run).delete()
                retry(run, _("The worker stopped answering, several times."))


def _tasks_of(run: Run) -> QuerySet[OrmQ]:
    rows = [row.pk for row in OrmQ.objects.all() if row.name() == runs.task_name(run)]
    return OrmQ.objects.filter(pk__in=rows)


def hand_back(worker: str) -> None:
    """Queues again the runs of a worker that is shutting down. It costs them no attempt."""
    for run in Run.objects.filter(state=Run.State.RUNNING, worker=worker):
        if run.stop_requested:
            runs.finish(run)
        else:
            _requeue(run, run.attempts - 1)


def report_alive(worker: str, *, ready: bool) -> None:
    sign = {"ready": ready, "seen_at": timezone.now()}
    Worker.objects.update_or_create(name=worker, defaults=sign)


def report_gone(worker: str) -> None:
    Worker.objects.filter(name=worker).delete()


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(seen_at__gte=timezone.now() - SILENCE)


def runs_ahead(run: Run) -> int:
    return Run.objects.active().filter(pk__lt=run.pk).count()
