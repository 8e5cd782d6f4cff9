"""Asking what it would take to grant a request or fill an open shift, and applying the answer."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.formats import restyled
from rostering.jobs.why_not import goal_in
from rostering.models import Request, Roster, Run, User
from rostering.services.common.in_force import first_open_day, in_force, in_force_between, today
from rostering.services.problem.absences import Absences
from rostering.services.solving import runs, solver_input
from rostering.services.versions import editing, stale_drafts
from rostering.services.versions.rosters import add_version, lock, locked, working_draft
from solver_core import FREE, InputError, problem_from_dict
from solver_core.toolkit import Answer, Moves, Rescorer, is_met, tried_again

SECONDS = 10
"""The most that a question holds up the quick lane. Most take a second or two."""
OWN_A_DAY = 10
KEPT_FOR = dt.timedelta(days=7)


def questions() -> QuerySet[Run]:
    return Run.of_any_kind.filter(kind=Run.Kind.WHY_NOT)


def own_questions(user: User) -> QuerySet[Run]:
    """Those that she asked as a nurse, on a ward where she still is one."""
    return questions().filter(created_by=user, input__own=True, period__ward__nurses__user=user)


class _Standing:
    """A version as the ward stands now: caught up, and without the shifts of absent nurses."""

    def __init__(self, roster: Roster) -> None:
        self.roster, current = roster, in_force(roster.period)
        if roster.is_published and roster != current:
            raise ValidationError(_("A later version has been published. Ask about that one."))
        try:
            self.snapshot = solver_input.solver_snapshot(roster.period)
        except InputError as error:
            raise ValidationError(restyled(error), code="ward") from error
        self.problem = problem = problem_from_dict(self.snapshot["problem_data"])
        self.cells = stale_drafts.caught_up(roster, current, problem)
        self.open_from = first_open_day(roster.period)
        away, pinned = Absences(problem), {(pin.nurse, pin.date) for pin in problem.pins}
        self.gaps = [
            (nurse, date)
            for nurse, row in self.cells.items()
            for date, cell in zip(problem.dates, row, strict=True)
            if date >= self.open_from and (nurse, date) not in pinned
            if cell != FREE and away.rules_out(nurse, date, cell)
        ]
        for nurse, date in self.gaps:
            self.cells[nurse][(date - problem.start).days] = FREE

    @cached_property
    def scorer(self) -> Rescorer:
        return Rescorer(self.problem, self.cells)

    def misses(self, goal: dict[str, Any]) -> bool:
        return not is_met(self.scorer, goal_in(self.problem, goal))


def about_request(
    request: Request, user: User, roster: Roster | None = None, *, own: bool = False
) -> Run:
    """On a version, or else on the first published roster that refuses it on a day to come.

    With `own` it is a nurse who asks, within her limits.
    """
    ward = request.nurse.ward
    first = max(request.date, today(ward))
    rosters = [roster] if roster else in_force_between(ward, first - DAY, request.until + DAY)
    try:
        return _about_any([request], rosters, user, own)
    except ValidationError as error:
        if own and error.code == "ward":
            # What is wrong with the ward may be about a colleague.
            raise ValidationError(_("This cannot be worked out just now.")) from error
        raise


def about_refusal(roster: Roster, user: User, nurse: str, kind: str, date: dt.date) -> Run:
    """For a line of a breakdown. A night can go against the next day's request."""
    found = Request.objects.filter(nurse__ward=roster.period.ward_id, nurse__code=nurse, kind=kind)
    edge = DAY * (kind == Request.Kind.DAY_OFF and roster.period.start <= date <= roster.period.end)
    near = found.touching(date - edge, date + edge).select_related("nurse", "shift")
    nearest = sorted(near, key=lambda each: not each.date <= date <= each.until)
    return _about_any(nearest, [roster], user, own=False)


def _about_any(wishes: Sequence[Request], rosters: Iterable[Roster], user: User, own: bool) -> Run:
    for now in map(_Standing, rosters):
        for wish in wishes:
            is_timed = wish.is_part_day and (wish.from_time, wish.to_time) != (dt.time(), dt.time())
            goal = {
                "nurse": wish.nurse.code,
                "kind": wish.kind,
                "shift": wish.shift.code if wish.shift else None,
                "date": str(wish.date),
                "until": str(wish.until),
                "times": [str(wish.from_time), str(wish.to_time)] if is_timed else [],
            }
            if wish.stands and not wish.is_leave and now.misses(goal):
                subject = wish.summary if own else f"{wish.nurse}: {wish.summary}"
                return _ask(now, user, {"goal": goal, "subject": subject, "own": own})
    text = _("This request is not refused on any day that can still change.")
    raise ValidationError(text, code="not_refused")


def about_open_shift(
    roster: Roster,
    user: User,
    date: dt.date,
    shifts: Sequence[str],
    skill: str | None = None,
    role: str | None = None,
) -> Run:
    """What it would take to give that line of cover one more nurse."""
    now = _Standing(roster)
    goal = {"date": str(date), "shifts": sorted(set(shifts)), "skill": skill, "role": role}
    if not now.misses(goal):
        raise ValidationError(_("This shift is not open, or it is past."), code="not_refused")
    named = (each.label for each in now.problem.shifts if each.id in shifts)
    subject = _("Open shift: %(shift)s, %(date)s") % {
        "shift": " / ".join(named) + (f" ({skill or role})" if skill or role else ""),
        "date": date_format(date),
    }
    return _ask(now, user, {"goal": goal, "subject": subject, "own": False})


@transaction.atomic
def _ask(now: _Standing, user: User, asked: dict[str, Any]) -> Run:
    """Asking again gives the same run, as long as nothing has changed."""
    period = now.roster.period
    locked(now.roster)
    questions().filter(created_at__lt=timezone.now() - KEPT_FOR, period__ward=period.ward).delete()
    same = questions().filter(based_on=now.roster, created_by=user, input=asked, cells=now.cells)
    for earlier in same.filter(state__in=["queued", "running", "done"])[:1]:
        gave_up = earlier.answer and earlier.answer["status"] == "unknown"
        if earlier.problem_data == now.snapshot["problem_data"] and not gave_up:
            return earlier
    if asked["own"]:
        _check_allowance(user)
    run = Run(
        period=period,
        kind=Run.Kind.WHY_NOT,
        based_on=now.roster,
        created_by=user,
        time_limit=SECONDS,
        input=asked,
        cells=now.cells,
        **now.snapshot,
    )
    return runs.submit(run)


def _check_allowance(user: User) -> None:
    asked = Run.of_any_kind.filter(kind=Run.Kind.WHY_NOT, created_by=user, input__own=True)
    if asked.active().exists():
        raise ValidationError(_("Your last question is still being worked out."), code="limit")
    if asked.filter(created_at__gt=timezone.now() - DAY).count() >= OWN_A_DAY:
        text = _("You can ask %(most)d questions in a day. Try again tomorrow.")
        raise ValidationError(text % {"most": OWN_A_DAY}, code="limit")


def ask_again(run: Run, user: User) -> Run:
    """The same question, of the version that an answer would now go to."""
    now = _Standing(_target(run))
    if not now.misses(run.input["goal"]):
        raise ValidationError(_("The roster has changed, and this no longer needs an answer."))
    return _ask(now, user, run.input | {"own": False})


def _target(run: Run) -> Roster:
    roster = run.period.rosters.filter(pk=run.based_on_id or 0).first()
    if roster is None:
        raise ValidationError(_("This draft has been discarded."), code="gone")
    if not roster.is_published:
        return roster
    published = in_force(run.period) or roster
    return working_draft(published) or published


@transaction.atomic
def apply(run: Run, user: User) -> Roster:
    """Makes the change as one edit, which can be undone, and gives the draft that has it.

    The change is scored again first. Raises `ValidationError` with the code `conflict` if it no
    longer fits, or would do more harm than the answer said.
    """
    if not run.answer or not (changes := run.answer["changes"]):
        raise ValidationError(_("This answer has no change to apply."))
    lock(run.period)
    now = _Standing(_target(run))
    moves = moves_of(run)
    held = [now.scorer.cell(*place) for place in moves]
    if held == [*moves.values()]:
        return now.roster
    fresh = tried_again(now.problem, now.cells, goal_in(now.problem, run.input["goal"]), moves)
    if held != [each["before"] for each in changes] or not fresh or _harms_more(fresh, run.answer):
        text = _("The roster or the ward has changed, and this answer no longer holds.")
        raise ValidationError(text, code="conflict")
    dates = {date for _nurse, date in moves}
    cells: Moves = {place: FREE for place in now.gaps if place[1] in dates} | dict(moves)
    edits = [editing.CellEdit(nurse, date, shift=cell) for (nurse, date), cell in cells.items()]
    return editing.edit(_current_draft(now.roster, user), user, edits).roster


def moves_of(run: Run) -> Moves:
    changes = run.answer["changes"] if run.answer else ()
    return {(each["nurse"], dt.date.fromisoformat(each["date"])): each["after"] for each in changes}


def _harms_more(fresh: Answer, told: dict[str, Any]) -> bool:
    def harms(worse: Iterable[dict[str, Any]]) -> Counter[tuple[str | None, str, bool]]:
        return Counter((each["nurse"], each["rule"], each["hard"]) for each in worse)

    is_new = harms(each.as_dict() for each in fresh.worse) - harms(told["worse"])
    return bool(is_new) or fresh.penalty_change > max(0, told["penalty_change"])


def _current_draft(roster: Roster, user: User) -> Roster:
    """With the cells and the rules that the change was scored by."""
    if not roster.is_published:
        return (
            stale_drafts.bring_up_to_date(roster, user) if stale_drafts.lag_of(roster) else roster
        )
    plan = stale_drafts.current_plan(roster)
    cells, source = stale_drafts.caught_up(roster, roster, plan.problem), Roster.Source.EDITED
    return add_version(roster.period, cells, plan.snapshot(), source, user, based_on=roster)
