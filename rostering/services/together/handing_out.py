"""From a joint run's roster to each ward's draft."""

from dataclasses import asdict
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from rostering.models import Notice, Period, Roster, Run
from rostering.services.common import notices
from rostering.services.common.elsewhere import is_taken
from rostering.services.common.held import as_if_stored, released
from rostering.services.display.headline import headline_of
from rostering.services.problem.problems import valid_plan
from rostering.services.problem.taken import is_shared
from rostering.services.solving import runs
from rostering.services.together.joining import split
from rostering.services.versions.rosters import fitted, lock, store_version, unsaved_version
from solver_core import FREE, InputError, score


class Prepared(NamedTuple):
    draft: Roster
    """Not yet stored."""
    headline: dict[str, Any]


def prepare(run: Run) -> list[Prepared]:
    """Works the drafts out, under no lock. One whose ward changes meanwhile shows as outdated."""
    if not run.cells or run.penalty is None:
        return []
    shares = {each["period"]: each for each in run.input["wards"]}
    periods, drafts, prepared = list(_still_open(run)), [], []
    with released(periods):
        for period in periods:
            if draft := _draft(run, period, split(run.cells, shares[period.pk])):
                drafts.append(draft)
            _stay_alive(run)
    # Only now are all the shifts known that a ward's nurses have on the other wards.
    with as_if_stored(drafts):
        for draft in drafts:
            if any(map(is_shared, draft.targets.values())):
                _take_in_other_wards(draft)
            prepared.append(Prepared(draft, _headline(draft)))
            _stay_alive(run)
    return prepared


def hand_out(run: Run, prepared: list[Prepared]) -> None:
    """Gives each ward its draft, unless its period has been published or changed meanwhile."""
    if not run.cells or run.penalty is None:
        return
    for period in _still_open(run):
        lock(period)
    still, answer = set(_still_open(run)), {}
    for draft, headline in prepared:
        if draft.period in still:
            _tell_managers(store_version(draft))
            answer[str(draft.period_id)] = {"roster": draft.pk, "headline": headline}
    run.answer = answer
    Run.of_any_kind.filter(pk=run.pk).update(answer=answer)


def _still_open(run: Run) -> QuerySet[Period]:
    own = Period.objects.filter(pk__in=[each["period"] for each in run.input["wards"]])
    same = own.filter(
        start=run.input["start"], end=run.input["end"], ward__hospital=run.input["hospital"]
    )
    return same.exclude(rosters__in=Roster.objects.published()).order_by("pk")


def _stay_alive(run: Run) -> None:
    """Or a run of many wards would be taken for lost."""
    runs.held(run).update(heartbeat=Now())


def _draft(run: Run, period: Period, rows: dict[str, list[str]]) -> Roster | None:
    try:
        plan = valid_plan(period)
    except InputError:
        return None
    known, free = set(plan.problem.cells), [FREE] * len(period.dates)
    cells = {
        nurse.id: [cell if cell in known else FREE for cell in rows.get(nurse.id, free)]
        for nurse in plan.problem.nurses
    }
    return unsaved_version(period, cells, plan.snapshot(), Roster.Source.TOGETHER, run.created_by)


def _take_in_other_wards(draft: Roster) -> None:
    try:
        plan = valid_plan(draft.period)
    except InputError:
        return
    draft.cells = fitted(draft, plan.problem)
    draft.take_snapshot(plan.snapshot())
    found = score(plan.problem, draft.cells)
    draft.penalty, draft.feasible = found.penalty, found.feasible


def guest_minutes(roster: Roster) -> int:
    """What the pool's and other wards' nurses work in it."""
    guests = roster.period.ward.nurses.exclude(home=None).values_list("code", flat=True)
    paid = {each.id: each.minutes for each in roster.problem.shifts if not is_taken(each.id)}
    return sum(paid.get(cell, 0) for code in guests for cell in roster.cells.get(code, ()))


def _headline(draft: Roster) -> dict[str, Any]:
    return asdict(headline_of(draft)) | {"guest_minutes": guest_minutes(draft)}


def _tell_managers(draft: Roster) -> None:
    ward = draft.period.ward

    def words() -> tuple[str, str]:
        text = _(
            "The staffing office solved %(ward)s together with other wards. Check the draft, "
            "change what you need to, and publish it. Until then it holds its shifts of shared "
            "nurses."
        ) % {"ward": ward}
        return _("A draft for %(period)s is ready") % {"period": draft.period}, text

    notices.tell(
        ward,
        (
            notices.Message(manager, Notice.Kind.DRAFT, words, draft.get_absolute_url())
            for manager in notices.managers_of(ward)
        ),
    )
