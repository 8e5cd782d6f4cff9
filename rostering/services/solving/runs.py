"""A run from Solve to its roster. `queue` looks after who is working on it."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from django_q.tasks import async_task

import solver_core
from rostering.formats import restyled
from rostering.models import Period, Roster, Run, User
from rostering.services.common import audit
from rostering.services.solving import solver_input
from rostering.services.solving.kinds import KINDS, QUICK
from rostering.services.solving.readiness import check_period
from rostering.services.versions.rosters import add_version, fitted, lock
from solver_core import InputError
from solver_core.toolkit import expect_among, say

MAX_SECONDS = 4 * 3600
MAX_SEED = 2**31 - 1
MAX_POINTS = 400
TASK_MARGIN_SECONDS = 600
SOLVE_NICENESS = 15
"""Pages and the quick lane get the processor before a solve does."""
PROGRESS_FIELDS = ("seconds", "progress", "cells", "penalty", "lower_bound", "warnings", "answer")


def start_run(
    period: Period,
    user: User | None,
    *,
    time_limit: int = 60,
    method: str = "auto",
    backend: str = "highs",
    seed: int = 0,
    kind: str = Run.Kind.SOLVE,
    snapshot: dict[str, Any] | None = None,
    based_on: Roster | None = None,
) -> Run:
    """Queues a run, or returns the one that the period already has under way.

    It solves the period as it stands unless given a `snapshot`, and starts from the cells of
    `based_on` if they still fit. Raises `ValidationError` if the period is not ready, or for a
    number out of range, and `InputError` for a method or back end that the solver lacks.
    """
    _check_settings(time_limit, method, backend, seed)
    run = Run(
        period=period,
        created_by=user,
        time_limit=min(time_limit, MAX_SECONDS),
        method=method,
        backend=backend,
        seed=seed,
        kind=kind,
        based_on=based_on,
        **(snapshot or _snapshot_if_ready(period)),
    )
    run.cells = fitted(based_on, run.problem) if based_on else None
    with transaction.atomic():
        lock(period)
        if under_way := period.runs.active().first():
            return under_way
        run.save()
        audit.record(user, run, "started", _("Started the solver"))
        enqueue(run)
    return run


@transaction.atomic
def submit(run: Run) -> Run:
    """Saves and queues a run that is not the period's own. Any number may be under way."""
    _check_settings(run.time_limit, run.method, run.backend, run.seed)
    run.time_limit = min(run.time_limit, MAX_SECONDS)
    run.save()
    enqueue(run)
    return run


def _snapshot_if_ready(period: Period) -> dict[str, Any]:
    try:
        return solver_input.solver_snapshot(period)
    except InputError as error:
        # The checks say the same in a manager's words, and are only worth their time here.
        found = [each.text for each in check_period(period).findings if each.tone == "error"]
        raise ValidationError([*map(restyled, found)] or restyled(error)) from error


def _check_settings(time_limit: int, method: str, backend: str, seed: int) -> None:
    if time_limit < 1:
        raise ValidationError({"time_limit": _("Allow at least one second.")})
    expect_among(method, "method", solver_core.METHODS, "method")
    expect_among(backend, "backend", solver_core.BACKENDS, "back end")
    if not 0 <= seed <= MAX_SEED:
        raise ValidationError(
            {"seed": _("Enter a number from 0 to %(most)d.") % {"most": MAX_SEED}}
        )


def task_name(run: Run) -> str:
    return f"run-{run.pk}"


def enqueue(run: Run) -> None:
    """The queue is a table of this database, so the task commits together with the run."""
    timeout = run.time_limit + TASK_MARGIN_SECONDS
    options = {"task_name": task_name(run), "timeout": timeout, "cluster": KINDS[run.kind].lane}
    async_task("rostering.tasks.solve_run", run.pk, q_options=options)


@transaction.atomic
def stop_run(run: Run, user: User | None) -> None:
    """Asks for a run to end with the best roster it has."""
    lock(run.period)
    going = Run.of_any_kind.active().filter(pk=run.pk, stop_requested=False)
    if going.update(stop_requested=True) and run.is_own:
        audit.record(user, run, "stopped", _("Stopped the solver"))
    run.refresh_from_db()
    if run.state == Run.State.QUEUED:
        finish(run)


def held(run: Run) -> QuerySet[Run]:
    """The run's row, unless somebody else has taken or ended the run since it was read."""
    return Run.of_any_kind.active().filter(pk=run.pk, claim=run.claim)


def job_for(run: Run) -> dict[str, Any]:
    """What the solver process is sent. A later attempt goes on where the last one ended."""
    kind = KINDS[run.kind]
    return {
        "work": kind.work,
        "problem": run.problem_data,
        "input": run.input,
        "time_limit": max(1, run.seconds_left),
        "seed": run.seed,
        "method": run.method,
        "backend": run.backend,
        "start": run.cells,
        "phrases": True,
        "niceness": 0 if kind.lane == QUICK else SOLVE_NICENESS,
    }


def note_progress(run: Run, progress: dict[str, Any], earlier: float) -> None:
    """Notes news in memory, for the next heartbeat. Earlier attempts took `earlier` seconds."""
    run.seconds = earlier + progress["seconds"]
    if not run.warnings:
        run.lower_bound = max(run.lower_bound, progress["lower_bound"] or 0)
    if progress["roster"] and (run.penalty is None or progress["penalty"] <= run.penalty):
        run.cells, run.penalty = progress["roster"], progress["penalty"]
    point = [round(run.seconds, 2), run.penalty, run.lower_bound]
    if not run.progress or run.progress[-1][1:] != point[1:]:
        if len(run.progress) >= MAX_POINTS:
            del run.progress[1::2]
        run.progress.append(point)


def note_result(run: Run, result: dict[str, Any], earlier: float) -> None:
    """Only a result has been through the solver's own check, so it overrules earlier progress."""
    if result["warnings"]:
        _withdraw_bound(run, result["warnings"])
        # The penalties sent on the way are in doubt too. The result is no worse than its start.
        run.cells, run.penalty, run.progress = result["roster"], result["penalty"], []
    note_progress(run, result, earlier)
    run.status, run.causes, run.stages = result["status"], result["causes"], result["stages"]
    run.fallbacks = result.get("fallbacks", [])
    if run.warnings and run.status == "infeasible":
        run.status, run.causes = "unknown", []


def _withdraw_bound(run: Run, warnings: list[str]) -> None:
    run.warnings = list(dict.fromkeys([*run.warnings, *warnings]))
    run.lower_bound = 0
    run.progress = [[seconds, penalty, 0] for seconds, penalty, _bound in run.progress]


def _status_with_roster(run: Run, penalty: int) -> str:
    """Only the solver says `optimal`. A bound from progress, or from an earlier attempt, has not
    been checked against this roster, and is dropped if it would say as much.
    """
    if run.status == "optimal" and penalty == run.lower_bound and not run.warnings:
        return "optimal"
    if run.lower_bound > penalty:
        warning = say(
            "The search ruled out penalties below %(bound)s, but a roster has a penalty of "
            "%(penalty)s. The proof is withdrawn.",
            bound=run.lower_bound,
            penalty=penalty,
        )
        _withdraw_bound(run, [warning])
    elif run.lower_bound == penalty:
        _withdraw_bound(run, [])
    return "feasible"


def finish(run: Run, *, error: str = "") -> None:
    """Ends a run, and does what its kind does then."""
    kind = KINDS[run.kind]
    prepared = [import_string(kind.preparation)(run)] if kind.preparation else []
    with transaction.atomic():
        if _end(run, error) and kind.ending:
            import_string(kind.ending)(run, *prepared)


def _end(run: Run, error: str) -> bool:
    """False if the run is somebody else's by now."""
    # The period first, as everywhere, or two transactions could wait for each other.
    lock(run.period)
    run.state = Run.State.STOPPED if run.stop_requested else Run.State.DONE
    if error:
        run.state, run.error = Run.State.FAILED, error
    if run.penalty is not None:
        run.status = _status_with_roster(run, run.penalty)
    run.status, run.finished_at = run.status or "unknown", timezone.now()
    found = ("status", "causes", "stages", "fallbacks")
    fields = (*PROGRESS_FIELDS, *found, "state", "error", "finished_at")
    return bool(held(run).update(**{name: getattr(run, name) for name in fields}))


def add_draft(run: Run) -> None:
    """The run's best roster becomes a version, even if the run failed."""
    if run.cells and run.penalty is not None:
        source = Roster.Source.REPAIRED if run.kind == Run.Kind.REPAIR else Roster.Source.SOLVED
        cells, snapshot = solver_input.as_version(run)
        add_version(
            run.period,
            cells,
            snapshot,
            source,
            run.created_by,
            run=run,
            based_on=run.based_on,
        )
