"""A scenario, from its first change to adopting it."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

import solver_core
from rostering.formats import restyled
from rostering.models import Period, Roster, Run, Scenario, User
from rostering.services.advice.trial_changes import Change, make, tried
from rostering.services.common import audit
from rostering.services.problem.problems import valid_plan
from rostering.services.solving import runs
from rostering.services.solving.solver_input import solver_snapshot
from rostering.services.versions.rosters import add_version, fitted, lock
from rostering.services.wards.ward_parts import changing
from solver_core import InputError

MOST_CHANGES, MOST_SCENARIOS = 20, 50
SECONDS = 30


@transaction.atomic
def create(period: Period, changes: Sequence[Change], user: User | None) -> Scenario:
    lock(period)
    if period.scenarios.count() >= MOST_SCENARIOS:
        text = _("A period keeps %d scenarios at most. Delete one first.")
        raise ValidationError(text % MOST_SCENARIOS)
    return period.scenarios.create(changes=_checked(period, changes), created_by=user)


@transaction.atomic
def set_changes(scenario: Scenario, changes: Sequence[Change]) -> Scenario:
    _lock_open(scenario)
    return _keep(scenario, _checked(scenario.period, changes))


@transaction.atomic
def add_change(scenario: Scenario, change: Change) -> Scenario:
    _lock_open(scenario)
    return _keep(scenario, _checked(scenario.period, [*scenario.changes, change]))


@transaction.atomic
def remove_change(scenario: Scenario, text: str) -> Scenario:
    """The others are not checked, so that each one that no longer fits can be taken out."""
    _lock_open(scenario)
    return _keep(scenario, [each for each in scenario.changes if each["text"] != text])


@transaction.atomic
def delete(scenario: Scenario) -> None:
    lock(scenario.period)
    run = scenario.run_id
    scenario.delete()
    Run.of_any_kind.filter(pk=run or 0).delete()


@transaction.atomic
def solve(
    scenario: Scenario,
    user: User | None,
    *,
    time_limit: int = SECONDS,
    starts: tuple[solver_core.Roster, solver_core.Roster] | None = None,
) -> Scenario:
    """Queues a solve of the ward as it is and as it would be, unless one is under way."""
    _lock_open(scenario)
    if scenario.run and scenario.run.is_active:
        return scenario
    if not scenario.changes:
        raise ValidationError(_("Add a change first."))
    period = scenario.period
    with changing(period.ward):
        present, shown_before = snapshots(period)
        with tried(period, scenario.changes) as changes:
            changed, shown_after = snapshots(period)
    before, after = starts or (latest_cells(period, present), None)
    sent = {"present": present["problem_data"], "start": after}
    run = Run(
        period=period,
        kind=Run.Kind.WHAT_IF,
        created_by=user,
        time_limit=time_limit,
        input=sent | {"shown": {"before": shown_before, "after": shown_after}},
        cells=before,
        **changed,
    )
    return _keep(scenario, changes, runs.submit(run))


@transaction.atomic
def adopt(scenario: Scenario, user: User | None) -> Roster:
    """Makes the changes for good, and gives the scenario's roster as a draft."""
    _lock_open(scenario)
    period, run = scenario.period, scenario.run
    if not run or not (cells := side(run, "after").get("cells")):
        raise ValidationError(_("Solve the scenario first: it has no roster to adopt."))
    with changing(period.ward):
        is_same = not has_moved(period, run.input["present"])
        if is_same:
            make(period, scenario.changes, user)
        if not is_same or has_moved(period, run.problem_data):
            raise ValidationError(
                _("The ward has changed since this was solved. Solve it again first."), code="stale"
            )
        snapshot = valid_plan(period).snapshot()
    roster = add_version(period, cells, snapshot, Roster.Source.SOLVED, user, note=str(scenario))
    scenario.adopted_at, scenario.roster = timezone.now(), roster
    scenario.save()
    text = _("Adopted the scenario: %(changes)s") % {"changes": scenario}
    audit.record(user, period, "scenario_adopted", text)
    return roster


def side(run: Run, name: str) -> dict[str, Any]:
    """The `cells`, `status` and `causes` of `before` or `after`. Empty until the run has ended."""
    return {} if run.is_active else dict((run.answer or {}).get(name, {}))


def snapshots(period: Period) -> tuple[dict[str, Any], dict[str, Any]]:
    """The one that the solver is given, and the one that its roster is shown with."""
    try:
        return solver_snapshot(period), valid_plan(period).snapshot()
    except InputError as error:
        raise ValidationError(
            _("The ward cannot be solved like this: %s.") % restyled(error)
        ) from error


def has_moved(period: Period, problem_data: dict[str, Any]) -> bool:
    """Whether the solver would now be given another problem than this."""
    try:
        return bool(solver_snapshot(period)["problem_data"] != problem_data)
    except InputError:
        return True


def latest_cells(period: Period, snapshot: dict[str, Any]) -> solver_core.Roster | None:
    latest = period.rosters.first()
    return fitted(latest, Run(**snapshot).problem) if latest else None


def _checked(period: Period, changes: Sequence[Change]) -> list[Change]:
    if len(changes) > MOST_CHANGES:
        raise ValidationError(_("A scenario has %d changes at most.") % MOST_CHANGES)
    with tried(period, changes) as made:
        return made


def _lock_open(scenario: Scenario) -> None:
    period = scenario.period
    lock(period)
    if not period.scenarios.filter(pk=scenario.pk).exists():
        raise ValidationError(_("This scenario has been deleted."), code="gone")
    scenario.refresh_from_db()
    if scenario.adopted_at:
        raise ValidationError(_("This scenario has been adopted already."))


def _keep(scenario: Scenario, changes: list[Change], run: Run | None = None) -> Scenario:
    """The earlier run goes. A worker that still has it finds so at its next heartbeat."""
    earlier, scenario.changes, scenario.run = scenario.run_id, changes, run
    scenario.save()
    Run.of_any_kind.filter(pk=earlier or 0).delete()
    return scenario
