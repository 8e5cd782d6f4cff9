"""Covering for nurses who are absent from a published roster."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

import solver_core
from rostering.formats import restyled
from rostering.models import Notice, Nurse, Period, Request, Roster, Run, User
from rostering.services.changes.stand_ins import Gap, Offer, Search
from rostering.services.common import notices
from rostering.services.common.diff import diff
from rostering.services.common.in_force import first_open_day, in_force
from rostering.services.common.roles import roles_by_cell
from rostering.services.problem.absences import Absences
from rostering.services.problem.day_limits import Targets
from rostering.services.problem.sentences import Sentences
from rostering.services.requests import offers, requests
from rostering.services.solving import runs, solver_input
from rostering.services.versions import agency, editing, stale_drafts
from rostering.services.versions.rosters import add_version, lock, working_draft
from solver_core import FREE, InputError, Problem
from solver_core.toolkit import joined_duty

REPAIR_SECONDS = 10


@dataclass(frozen=True)
class Situation:
    """The roster as far as it has been mended, under the ward's inputs of this moment."""

    published: Roster
    draft: Roster | None
    problem: Problem
    cells: solver_core.Roster
    gaps: list[Gap]
    targets: Targets

    def gap(self, nurse: str, date: dt.date) -> Gap:
        for gap in self.gaps:
            if (gap.nurse.id, gap.date) == (nurse, date):
                return gap
        raise ValidationError(_("This shift has already been dealt with."), code="conflict")

    def offers(self, gap: Gap) -> list[Offer]:
        version = self.draft or self.published
        return Search(version, self.problem, self.cells, self.targets).offers(gap)

    @property
    def changes(self) -> int:
        """Cells that are mended and not yet published."""
        return len(diff(self.published, self.draft).changes) if self.draft else 0


def mark_absent(
    nurse: Nurse, user: User, date: dt.date, until: dt.date | None = None, **fields: Any
) -> Request:
    """Takes a `note`, and for part of a day `from_time` and `to_time`."""
    fields |= {"kind": Request.Kind.LEAVE, "reason": Request.Reason.SICK}
    if nurse.home:
        return _mark_guest_absent(nurse, nurse.home, user, date=date, until=until, **fields)
    return requests.add_request(nurse, user, date=date, until=until, **fields)


@transaction.atomic
def _mark_guest_absent(guest: Nurse, own: Nurse, user: User, **fields: Any) -> Request:
    """It goes to her home ward, which is told. What home has already stays private."""
    loans = guest.loans.all()
    days = (fields["date"], fields["until"] or fields["date"])
    if not all(any(loan.covers(day) for loan in loans) for day in days):
        text = _("%(nurse)s is not lent to this ward then. Their home ward enters other days.")
        raise ValidationError({"date": text % {"nurse": guest}})
    try:
        leave = requests.add_request(own, user, **fields)
    except ValidationError as error:
        if "date" in getattr(error, "error_dict", ()):
            raise ValidationError({"date": _ask_home(own)}) from error
        raise

    def words() -> tuple[str, str]:
        title = _("%(ward)s has marked %(nurse)s as absent")
        return title % {"ward": guest.ward, "nurse": own}, leave.when

    message = (Notice.Kind.REQUEST, words, reverse("ward-requests", args=[own.ward_id]))
    managers = notices.managers_of(own.ward)
    notices.tell(own.ward, (notices.Message(each, *message) for each in managers))
    return leave


def _ask_home(nurse: Nurse) -> str:
    text = _("This cannot be entered from here. Ask %(ward)s, which keeps the leave of %(nurse)s.")
    return text % {"ward": nurse.ward, "nurse": nurse}


def absences(period: Period) -> Sequence[Request]:
    found = Request.objects.filter(
        nurse__ward=period.ward, reason=Request.Reason.SICK, state=Request.State.APPROVED
    )
    return list(found.touching(period.start, period.end).select_related("nurse").order_by("-date"))


def situation(period: Period) -> Situation:
    """Raises `ValidationError` if nothing is published, or the ward is not a valid problem."""
    published = _published(period)
    draft = working_draft(published)
    plan = stale_drafts.current_plan(published)
    problem = plan.problem
    cells = stale_drafts.caught_up(draft or published, published, problem)
    open_from, away = first_open_day(period), Absences(problem)
    roles = roles_by_cell(draft or published)
    gaps = [
        Gap(nurse, date, problem.shift_by_id[cells[nurse.id][day]], roles.get((nurse.id, date), ()))
        for day, date in enumerate(problem.dates)
        for nurse in problem.nurses
        if date >= open_from and away.rules_out(nurse.id, date, cells[nurse.id][day])
    ]
    # Someone who goes home in the middle of a shift keeps the hours that they worked.
    gaps = [
        gap
        for gap in gaps
        if (gap.nurse.id, gap.date) in away.days
        or gap.shift.instants(gap.date, period.ward.zone)[0] > timezone.now()
    ]
    problem = agency.less_agency(problem, agency.booked(period))
    return Situation(published, draft, problem, cells, gaps, plan.targets)


@transaction.atomic
def cover_gap(
    period: Period,
    user: User,
    nurse: str,
    date: dt.date,
    stand_in: str | None,
    seen: str = FREE,
    duty: str | None = None,
) -> editing.Edited:
    """Frees the absent nurse in the draft, and gives the shift to the stand-in or leaves it open.

    `seen` is what the stand-in had that day when they were offered. With a combined `duty`,
    they keep that too.
    """
    lock(period)
    now = situation(period)
    shift = now.gap(nurse, date).shift.id
    cells = [editing.CellEdit(nurse, date, shift, FREE, pinned=False)]
    if stand_in is not None:
        _check_stand_in(now.problem, stand_in, date, shift, seen, duty)
        shift = duty or shift
        if who := period.staff.filter(code=stand_in).first():
            offers.note_agreement(who, date, shift, user)
        limit = Sentences(now.problem, now.targets).refusing(stand_in, date, shift)
        pinned = True if limit and not limit.is_offer else None
        cells.append(editing.CellEdit(stand_in, date, seen, shift, pinned))
    return editing.edit(_current_draft(now, user), user, cells)


def _check_stand_in(
    problem: Problem, stand_in: str, date: dt.date, shift: str, seen: str, duty: str | None
) -> None:
    who = problem.nurse_by_id.get(stand_in)
    if who is None:
        raise ValidationError({"stand_in": _("There is no such nurse in this period.")})
    if who.supernumerary:
        text = _("%(nurse)s is not counted in the numbers, so cannot stand in.")
        raise ValidationError({"stand_in": text % {"nurse": who.label}})
    if duty and (seen not in problem.shift_by_id or duty != joined_duty(problem, seen, shift)):
        raise ValidationError(
            {"duty": _("This duty does not combine the stand-in's own shift and the open shift.")}
        )
    if Absences(problem).rules_out(stand_in, date, duty or shift):
        raise ValidationError(_("This nurse is on leave that day too."))


def _current_draft(now: Situation, user: User) -> Roster:
    if now.draft:
        lags = stale_drafts.lag_of(now.draft)
        return stale_drafts.bring_up_to_date(now.draft, user) if lags else now.draft
    snapshot = stale_drafts.current_plan(now.published).snapshot()
    period, source = now.published.period, Roster.Source.REPAIRED
    return add_version(period, now.cells, snapshot, source, user, based_on=now.published)


def start_repair(period: Period, user: User, time_limit: int = REPAIR_SECONDS) -> Run:
    """Queues a run that covers the gaps with the fewest changes. Stand-ins already taken stay."""
    published = _published(period)
    base = working_draft(published) or published
    try:
        snapshot = solver_input.solver_snapshot(period, repair_of=base)
    except InputError as error:
        raise ValidationError(restyled(error)) from error
    return runs.start_run(
        period, user, time_limit=time_limit, kind=Run.Kind.REPAIR, snapshot=snapshot, based_on=base
    )


def _published(period: Period) -> Roster:
    if published := in_force(period):
        return published
    raise ValidationError(_("Nothing is published for this period yet."), code="unpublished")
