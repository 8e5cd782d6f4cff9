"""Whether a draft still matches the ward and the published roster, and catching it up."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.functional import Promise
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

import solver_core
from rostering.formats import restyled
from rostering.models import Roster, User
from rostering.services.common import audit
from rostering.services.common.elsewhere import is_taken
from rostering.services.common.in_force import first_open_day, in_force
from rostering.services.problem.day_limits import DayLimit
from rostering.services.problem.problems import Plan, build_plan, valid_plan
from rostering.services.problem.taken import away_days, is_shared, taken_cells
from rostering.services.versions.rosters import fitted, locked
from solver_core import InputError, Problem

PARTS: dict[str | Promise, Callable[[Problem], object]] = {
    _("the period's dates"): lambda problem: (problem.start, problem.end),
    _("leave"): lambda problem: {each for each in problem.requests if each.kind == "leave"},
    _("requests"): lambda problem: {each for each in problem.requests if each.kind != "leave"},
    _("pins"): lambda problem: {each for each in problem.pins if not is_taken(each.shift)},
    _("staff"): lambda problem: [
        replace(each, rules=(), history=(), following=()) for each in problem.nurses
    ],
    _("nurses' hours, shares or rules"): lambda problem: {
        (each.id, each.rules) for each in problem.nurses if each.rules
    },
    _("history"): lambda problem: {
        (each.id, each.history) for each in problem.nurses if each.history
    },
    _("contracts"): lambda problem: problem.contracts,
    _("shifts"): lambda problem: [each for each in problem.shifts if not is_taken(each.id)],
    _("cover"): lambda problem: problem.cover,
    _("holidays"): lambda problem: problem.holidays,
    _("pairs"): lambda problem: problem.pairs,
    _("settings"): lambda problem: (
        problem.time_zone,
        problem.week_start,
        problem.edges,
        problem.open_shift_weight,
        problem.baseline,
    ),
}


@dataclass(frozen=True)
class Lag:
    """What a draft has missed. It is false for one that is up to date."""

    inputs: list[str]
    """The parts of the ward that have changed, in a manager's words."""
    published: Roster | None
    """A version published since, whose changes the draft would undo."""
    past: bool
    """It differs from the published roster on days that are now past."""

    def __bool__(self) -> bool:
        return bool(self.inputs or self.published or self.past)


def lag_of(roster: Roster) -> Lag:
    if roster.is_published:
        return Lag([], None, False)
    inputs, then = changed_parts(roster), roster.problem
    current = in_force(roster.period)
    if current is None:
        return Lag(inputs, None, False)
    newer = current if roster.follows_id not in (None, current.pk) else None
    past = (first_open_day(roster.period) - then.start).days
    worked = fitted(current, then) if past > 0 else {}
    return Lag(
        inputs, newer, any(roster.cells[n][:past] != row[:past] for n, row in worked.items())
    )


def changed_parts(roster: Roster) -> list[str]:
    """The parts of the ward that are not as this version has them."""
    now, then = build_plan(roster.period), Plan(roster.problem, roster.targets)
    found = [str(n) for n, part in PARTS.items() if part(now.as_entered) != part(then.as_entered)]
    for is_offer, name in ((False, _("working patterns")), (True, _("bank staff's offers"))):
        if _limits(now, is_offer) != _limits(then, is_offer):
            found.append(str(name))
    if elsewhere(now) != elsewhere(then):
        found.insert(0, gettext("loans or work on other wards"))
    return found


def elsewhere(plan: Plan) -> object:
    """All that it knows of other wards, for comparing."""
    shared = [it for it in plan.problem.nurses if is_shared(plan.targets.get(it.id, {}))]
    return taken_cells(plan.problem), [
        (it.id, away_days(plan.targets[it.id]), it.following, [*filter(is_taken, it.history)])
        for it in shared
    ]


def _limits(plan: Plan, is_offer: bool) -> dict[tuple[str, dt.date], list[DayLimit]]:
    return {
        (nurse, date): chosen
        for nurse, days in plan.limits.items()
        for date, limits in days.items()
        if (chosen := [each for each in limits if each.is_offer == is_offer])
    }


def current_plan(roster: Roster) -> Plan:
    """The period's plan as the ward stands. Raises `ValidationError` if it is not a problem."""
    try:
        return valid_plan(roster.period)
    except InputError as error:
        raise ValidationError(restyled(error)) from error


@transaction.atomic
def bring_up_to_date(roster: Roster, user: User) -> Roster:
    """Judges a draft by today's inputs, and takes in what has been published since it was made.

    Where both have changed a cell the draft's choice stands, unless the day is past.
    """
    roster = locked(roster)
    if roster.is_published:
        raise ValidationError(gettext("A published version never changes."))
    plan, current = current_plan(roster), in_force(roster.period)
    roster.cells = caught_up(roster, current, plan.problem)
    roster.follows = current
    roster.take_snapshot(plan.snapshot())
    score = solver_core.score(plan.problem, roster.cells)
    roster.penalty, roster.feasible = score.penalty, score.feasible
    roster.revision += 1
    roster.save()
    roster.edits.create(revision=roster.revision, changes=[], created_by=user)
    text = gettext("Brought version %(number)d up to date") % {"number": roster.number}
    audit.record(user, roster, "refreshed", text)
    return roster


def caught_up(roster: Roster, current: Roster | None, problem: Problem) -> dict[str, list[str]]:
    """The cells that a version would have after `bring_up_to_date`."""
    own = fitted(roster, problem)
    if current is None or current == roster:
        return own
    theirs, open_from = fitted(current, problem), first_open_day(roster.period)
    lags = roster.follows_id not in (None, current.pk)
    common = fitted(roster.follows, problem) if lags and roster.follows else theirs

    def merged(nurse: str) -> Iterator[str]:
        days = zip(problem.dates, own[nurse], common[nurse], theirs[nurse], strict=True)
        for date, mine, before, published in days:
            yield published if date < open_from or mine == before else mine

    return {nurse: list(merged(nurse)) for nurse in own}
