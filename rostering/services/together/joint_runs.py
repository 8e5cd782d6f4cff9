"""A run that solves several wards, from its start until it is stopped or ends."""

from collections import Counter
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

import solver_core
from rostering.formats import restyled
from rostering.models import Hospital, Period, Run, User
from rostering.models.runs import RunQuerySet
from rostering.services.common import audit
from rostering.services.common.elsewhere import lock_hospital
from rostering.services.common.held import released
from rostering.services.problem.taken import away_days
from rostering.services.solving import runs
from rostering.services.solving.solver_input import solver_snapshot
from rostering.services.terms.terms import TermsBook
from rostering.services.together.choosing import to_solve
from rostering.services.together.joining import join, share_of
from rostering.services.together.parts import MAX_LABEL, Part
from rostering.services.versions.rosters import lock
from solver_core import InputError


def joint_runs() -> RunQuerySet:
    return Run.of_any_kind.filter(kind=Run.Kind.JOINT).defer("problem_data", "cells")


def runs_of(hospital: Hospital) -> RunQuerySet:
    """They stay with the hospital that started them, wherever its wards go."""
    return joint_runs().filter(input__hospital=hospital.pk)


def start(
    hospital: Hospital,
    periods: Sequence[Period],
    user: User | None,
    *,
    time_limit: int = 60,
    seed: int = 0,
) -> Run:
    """Queues one run for those of the periods that are not published.

    Raises `ValidationError` if they cannot be joined, or if one is in such a run already.
    """
    periods = to_solve(hospital, periods)
    parts = parts_of(periods)
    try:
        solver_core.validate(problem := join(parts))
    except InputError as error:
        text = _("These wards are too much for one problem. Choose fewer. (%(cause)s)")
        raise ValidationError(text % {"cause": restyled(error)}) from error
    wards = [
        {"period": period.pk, "ward": period.ward_id, "name": part.label, **share_of(part)}
        for period, part in zip(periods, parts, strict=True)
    ]
    dates = {"start": str(problem.start), "end": str(problem.end)}
    run = Run(
        period=periods[0],
        kind=Run.Kind.JOINT,
        created_by=user,
        time_limit=time_limit,
        seed=seed,
        problem_data=solver_core.problem_to_dict(problem),
        input={"hospital": hospital.pk, "wards": wards, **dates},
    )
    with transaction.atomic():
        for period in periods:
            lock(period)
        lock_hospital(periods[0].ward)
        busy = {it["period"] for each in runs_of(hospital).active() for it in each.input["wards"]}
        if taken := [each.ward for each in periods if each.pk in busy]:
            text = _("%(ward)s is already being solved with other wards. Stop that run first.")
            raise ValidationError(text % {"ward": taken[0]})
        for period in periods:
            audit.record(user, period, "joined", _("Started solving together with other wards"))
        return runs.submit(run)


def parts_of(periods: Sequence[Period]) -> list[Part]:
    """Raises `ValidationError`, which names each ward that is not ready."""
    names = Counter(each.ward.name[:MAX_LABEL] for each in periods)
    parts, unready = [], []
    with released(periods):
        for period in periods:
            label = period.ward.name[:MAX_LABEL]
            label = label if names[label] == 1 else f"{label[:25]} {period.ward_id}"
            try:
                parts.append(_part(period, label))
            except InputError:
                # The cause could tell of someone's absence.
                text = _("%(ward)s is not ready. Its manager can see why on the period's page.")
                unready.append(text % {"ward": period.ward})
    if unready:
        raise ValidationError(unready)
    return parts


def _part(period: Period, label: str) -> Part:
    ward, snapshot = period.ward, solver_snapshot(period)
    problem = solver_core.problem_from_dict(snapshot["problem_data"])
    nurses = [each for each in ward.nurses.all() if each.code in problem.nurse_by_id]
    terms, away = TermsBook(ward), {}
    for nurse in nurses:
        away[nurse.code] = {
            date: sum(each.due_minutes for each in terms.between(nurse, date, date))
            if nurse.home_id is None
            else 0
            for date in away_days(snapshot["targets"].get(nurse.code, {}))
        }
    persons = {nurse.code: str(nurse.person_id) for nurse in nurses}
    guests = frozenset(nurse.code for nurse in nurses if nurse.home_id)
    return Part(str(ward.pk), label, problem, persons, guests, away)


def stop(run: Run, user: User | None) -> None:
    """The wards get drafts of the best roster so far."""
    runs.stop_run(Run.of_any_kind.get(pk=run.pk), user)
