"""A swap from its offer to a published version. Every step holds the period's lock."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Nurse, Period, Roster, Swap, User, Ward
from rostering.models.swaps import OPEN
from rostering.services.changes import swap_notices
from rostering.services.changes.publishing import publish
from rostering.services.changes.swap_options import Options, colleagues_of, moves_of, rescorer_of
from rostering.services.changes.swap_steps import move, record, with_people
from rostering.services.common.elsewhere import lock_hospital
from rostering.services.common.in_force import in_force_between, today
from rostering.services.problem.problems import Plan
from rostering.services.requests import offers
from rostering.services.versions.rosters import add_version, lock

State = Swap.State


def of_ward(ward: Ward) -> QuerySet[Swap]:
    return with_people().filter(period__ward=ward)


def of_nurse(nurse: Nurse) -> QuerySet[Swap]:
    return with_people().filter(Q(giver=nurse) | Q(taker=nurse))


def under_way(swaps: QuerySet[Swap], ward: Ward) -> QuerySet[Swap]:
    """Those that still wait for someone, and whose days have not passed."""
    now = today(ward)
    return swaps.filter(state__in=OPEN, date__gte=now).exclude(return_date__lt=now)


def published_period(ward: Ward, date: dt.date) -> Period:
    for roster in in_force_between(ward, date, date):
        return roster.period
    raise ValidationError({"date": _("No roster is published for that day.")})


@transaction.atomic
def offer(
    period: Period,
    giver: Nurse,
    date: dt.date,
    takers: Sequence[Nurse],
    *,
    return_date: dt.date | None = None,
    note: str = "",
) -> list[Swap]:
    """Offers the giver's shift to each of the takers, for theirs on `return_date` if given."""
    lock(period)
    options, swaps = Options(period), []
    if not takers:
        raise ValidationError({"takers": _("Choose a colleague.")})
    colleagues = set(colleagues_of(giver).filter(ward=period.ward_id))
    for taker in takers:
        if taker not in colleagues:
            raise ValidationError({"takers": _("Choose a colleague who has a login.")})
        swap = options.proposal(giver, date, taker, return_date)
        if (return_date, swap.return_shift) == (date, swap.shift):
            raise ValidationError(_("You both work that same shift."))
        swap.note = note
        swaps.append(_start(swap, options, giver))
    swap_notices.announce(swaps, giver.user)
    return swaps


@transaction.atomic
def claim(period: Period, taker: Nurse, date: dt.date, shift: str) -> Swap:
    """Asks for an open shift, named by its code. It needs only a manager's approval."""
    if taker.ward_id != period.ward_id:
        raise PermissionDenied
    lock(period)
    swap = Swap(period=period, taker=taker, date=date, shift=shift, state=State.ACCEPTED)
    swap_notices.announce([_start(swap, Options(period), taker)], taker.user)
    return swap


def _start(swap: Swap, options: Options, asker: Nurse) -> Swap:
    options.check(swap, asker)
    twins = swap.period.swaps.filter(giver=swap.giver, taker=swap.taker, date=swap.date)
    if twins.filter(state__in=OPEN).exists():
        text = _("You have already offered this shift to %(name)s.") % {"name": swap.taker}
        raise ValidationError(text if swap.giver else _("You have already asked for that day."))
    swap.clean_fields()
    swap.save()
    record(swap, asker.user, "added")
    return swap


@transaction.atomic
def answer(swap: Swap, user: User, *, accept: bool) -> None:
    """The colleague's yes or no."""
    if swap.giver is None or swap.taker.user_id != user.pk:
        raise PermissionDenied
    _hold(swap, [State.OFFERED] if accept else OPEN)
    if accept:
        Options(swap.period).check(swap, swap.taker)
    move(swap, State.ACCEPTED if accept else State.DECLINED, user)


@transaction.atomic
def withdraw(swap: Swap, user: User) -> None:
    if swap.nurses[0].user_id != user.pk:
        raise PermissionDenied
    _hold(swap, OPEN)
    move(swap, State.WITHDRAWN, user)


@transaction.atomic
def refuse(swap: Swap, manager: User, note: str = "") -> None:
    """Both nurses read the note."""
    _hold(swap, OPEN)
    _decide(swap, State.REFUSED, manager, note)


@transaction.atomic
def approve(swap: Swap, manager: User, note: str = "") -> Roster:
    """Checks the swap again and publishes it. A refusal's reasons are for managers only."""
    _hold(swap, [State.ACCEPTED])
    lock_hospital(swap.period.ward)
    offers.note_agreement(swap.taker, swap.date, swap.shift, swap.taker.user)
    if swap.giver and swap.return_date:
        offers.note_agreement(swap.giver, swap.return_date, swap.return_shift, swap.giver.user)
    options = Options(swap.period)
    if reason := options.outdated(swap):
        raise ValidationError(reason)
    if broken := options.broken(swap):
        names = {nurse.code: f"{nurse}: " for nurse in swap.nurses}
        reasons = (names.get(each.nurse or "", "") + restyled(each.text) for each in broken)
        raise ValidationError([_("This swap would now break a must."), *reasons])
    cells, snapshot = _version(swap, options)
    swap.roster = add_version(
        swap.period,
        cells,
        snapshot,
        Roster.Source.SWAPPED,
        manager,
        based_on=options.roster,
        note=swap_notices.summaries([swap])[swap.pk],
    )
    _decide(swap, State.APPROVED, manager, note)
    # Only what was broken before can be broken now, and that must not hold up every swap.
    excuse = _("Broken before this swap, which makes it no worse")
    return publish(swap.roster, manager, override_reason=excuse)


def _version(swap: Swap, options: Options) -> tuple[dict[str, Any], dict[str, Any]]:
    """The new cells and their snapshot.

    The published problem is kept where it can hold the swap, so that nothing else changes with it.
    It cannot if, say, the taker has joined since or has had leave cancelled.
    """
    moves, roster = moves_of(swap), options.roster
    kept = Plan(roster.problem, roster.targets).with_offers(moves)
    old = rescorer_of(roster, kept.problem)
    known = all(old.cell(*place) and cell in old.problem.cells for place, cell in moves.items())
    if known and not any(each.hard for each in old.effect(moves).breaks):
        return {
            **old.roster,
            **old.moved(moves),
        }, kept.snapshot() if kept.limits else roster.snapshot()
    return {**options.rescorer.roster, **options.rescorer.moved(moves)}, options.plan.snapshot()


def _hold(swap: Swap, states: Iterable[str]) -> None:
    lock(swap.period)
    swap.refresh_from_db(fields=["state"])
    if swap.state not in states:
        text = _("This cannot be done now. The swap stands at “%(state)s”.")
        raise ValidationError(text % {"state": swap.get_state_display()})


def _decide(swap: Swap, state: str, manager: User, note: str) -> None:
    swap.decided_by, swap.decided_at, swap.decision_note = manager, timezone.now(), note
    swap.clean_fields()
    move(swap, state, manager)
