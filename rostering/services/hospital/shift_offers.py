"""Offering a published open shift to people on other wards and in the bank."""

import datetime as dt
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering.models import (
    Loan,
    Notice,
    Nurse,
    Period,
    Request,
    Roster,
    ShiftOffer,
    Swap,
    User,
    Ward,
)
from rostering.services.changes import swaps
from rostering.services.changes.swap_options import Options
from rostering.services.common import access, audit, notices
from rostering.services.common.elsewhere import duties_of, lock_hospital
from rostering.services.common.in_force import in_force, today
from rostering.services.display.schedule import day_name, shift_name
from rostering.services.hospital import guests, loans
from rostering.services.versions import agency
from rostering.services.versions.absences import absent_from
from rostering.services.versions.rosters import lock
from rostering.services.wards.staff import current_staff
from solver_core import Shift
from solver_core.toolkit import Rescorer, limits, needs

State = ShiftOffer.State
WAITING = (State.OFFERED, State.ASKED)
MOST_TRIED = 40
"""People who are checked against all rules at one press. Pressing again goes on to the next."""


class Opening(NamedTuple):
    date: dt.date
    shift: Shift
    skills: frozenset[str]
    """Any one of these fills a place. Empty: anyone does."""


def openings(roster: Roster | None) -> list[Opening]:
    """The shifts that lack somebody and have yet to begin, by date."""
    if roster is None:
        return []
    asked: dict[tuple[dt.date, str], set[str | None]] = {}
    problem = agency.less_agency(roster.problem, agency.booked(roster.period))
    counter = Rescorer(problem, absent_from(roster).present(roster))
    for need in (each for each in needs(problem) if counter.staffed(each) < each.line.min):
        for code in need.line.named:
            asked.setdefault((need.date, code), set()).add(need.line.skill or need.line.role)
    found = (
        Opening(date, roster.problem.shift_by_id[code], frozenset(filter(None, skills)))
        if None not in skills
        else Opening(date, roster.problem.shift_by_id[code], frozenset())
        for (date, code), skills in asked.items()
    )
    zone = roster.period.ward.zone
    ahead = (it for it in found if it.shift.instants(it.date, zone)[0] > timezone.now())
    return sorted(ahead, key=lambda it: (it.date, it.shift.start))


@transaction.atomic
def offer(period: Period, user: User, date: dt.date, shift: str) -> list[ShiftOffer]:
    """Tells those who could take it and have not been told. Returns their offers."""
    if not period.ward.hospital_id:
        raise ValidationError(_("This ward is in no hospital."))
    lock(period)
    lock_hospital(period.ward)
    opening = _opening(period, date, shift)
    able = _able(period, user, opening, _free_and_skilled(period, opening))
    made = [
        period.shift_offers.create(nurse=nurse, date=date, shift=shift, created_by=user)
        for nurse in able
    ]
    for each in made:
        _tell_nurse(
            each, gettext_lazy("%(ward)s has an open shift that you could take"), opening.shift
        )
    if made:
        text = _("Offered %(shift)s to people who are free: %(count)d")
        audit.record(user, period, "offered", text % {"shift": made[0], "count": len(made)})
    return made


def _opening(period: Period, date: dt.date, shift: str) -> Opening:
    for each in openings(in_force(period)):
        if (each.date, each.shift.id) == (date, shift):
            return each
    raise ValidationError(_("This shift is not open in the published roster."))


def _free_and_skilled(period: Period, opening: Opening) -> list[Nurse]:
    """Those who can answer. Pools and the bank come first, as that is what they are there for."""
    host, date = period.ward, opening.date
    told = period.shift_offers.filter(date=date, shift=opening.shift.id)
    leave = Request.objects.filter(kind=Request.Kind.LEAVE, state=Request.State.APPROVED)
    elsewhere = Q(ward__hospital=host.hospital_id or 0) & ~Q(ward=host)
    people = list(
        Nurse.objects.filter(elsewhere | Q(ward=host, contract__is_bank=True))
        .filter(home=None, supernumerary=False, user__is_active=True)
        .exclude(Q(first_day__gt=date) | Q(last_day__lt=date))
        .exclude(pk__in=told.values("nurse"))
        .exclude(pk__in=leave.touching(date, date).filter(from_time=None).values("nurse"))
        .select_related("ward", "user")
        .prefetch_related("skills")
        .order_by("-ward__is_pool", "-contract__is_bank", "?")
    )
    busy = duties_of([each.pk for each in people], date, date)
    known = {each.home_id: each for each in host.nurses.prefetch_related("skills")}
    needed = list(host.skills.filter(name__in=opening.skills))
    return [
        nurse
        for nurse in people
        if not busy.get(nurse.pk)
        and (not needed or guests.same_skills(needed, known.get(nurse.pk, nurse)))
    ]


def _able(period: Period, user: User, opening: Opening, people: Sequence[Nurse]) -> list[Nurse]:
    """Those for whom the shift would break no must. Their loans are only tried, and taken back."""
    room = limits.MAX_NURSES - current_staff(period.ward).count()
    with transaction.atomic():
        tried = people[: min(MOST_TRIED, room)]
        claims = {nurse: _claim(period, user, nurse, opening) for nurse in tried}
        options = Options(period)
        able = [nurse for nurse, claim in claims.items() if options.is_possible(claim)]
        transaction.set_rollback(True)
    return able


def _claim(period: Period, user: User, nurse: Nurse, opening: Opening) -> Swap:
    """Unsaved, for her row on the period's ward. She is lent for the day unless she is already."""
    host, date, taker = period.ward, opening.date, nurse
    if nurse.ward_id != host.pk:
        there = Loan.objects.filter(guest__home=nurse, guest__ward=host, first_day__lte=date)
        loan = there.exclude(last_day__lt=date).first()
        taker = (loan or loans.add(nurse, host, user, date, date, Loan.Kind.SHARED)).guest
    return Swap(
        period=period, taker=taker, date=date, shift=opening.shift.id, state=Swap.State.ACCEPTED
    )


def open_to(nurse: Nurse) -> list[tuple[ShiftOffer, Shift]]:
    """Her offers that wait for an answer, as long as the shift is open and she is free that day."""
    waiting = nurse.shift_offers.filter(state__in=WAITING, date__gte=today(nurse.ward))
    found = list(waiting.select_related("period__ward"))
    if not found:
        return []
    busy = {it.date for it in duties_of([nurse.pk], found[0].date, found[-1].date)[nurse.pk]}
    shifts = {
        (period.pk, it.date, it.shift.id): it.shift
        for period in {each.period for each in found}
        for it in openings(in_force(period))
    }
    keyed = ((each, shifts.get((each.period_id, each.date, each.shift))) for each in found)
    return [(each, shift) for each, shift in keyed if shift and each.date not in busy]


def of_nurse(user: User) -> QuerySet[ShiftOffer]:
    own = ShiftOffer.objects.filter(nurse__user=user, nurse__ward__in=access.ward_ids(user))
    return own.select_related("period__ward", "nurse__ward")


@transaction.atomic
def answer(asked: ShiftOffer, *, wanted: bool) -> None:
    """The nurse asks for the shift, or says no. Until a manager decides, she may take that back."""
    _hold(asked, WAITING)
    if wanted and asked.state == State.ASKED:
        return
    if wanted:
        _opening(asked.period, asked.date, asked.shift)
        title = gettext_lazy("%(name)s of %(ward)s asks for an open shift")
        words = partial(_words, asked, title, asked.nurse.ward)
        path, host = reverse("period-offers", args=[asked.period_id]), asked.period.ward
        message = (Notice.Kind.SWAP, words, path)
        notices.tell(host, (notices.Message(it, *message) for it in notices.managers_of(host)))
    _move(asked, State.ASKED if wanted else State.DECLINED)


@transaction.atomic
def refuse(asked: ShiftOffer, manager: User) -> None:
    _hold(asked, [State.ASKED])
    _move(asked, State.REFUSED)
    _tell_nurse(asked, gettext_lazy("%(ward)s does not need you for this shift"))
    text = _("Turned down %(name)s for %(shift)s") % {"name": asked.nurse, "shift": asked}
    audit.record(manager, asked, "refused", text)


@transaction.atomic
def accept(asked: ShiftOffer, manager: User) -> Roster:
    """Checks again, lends her for the day, and publishes the version with her in it."""
    _hold(asked, [State.ASKED])
    period, nurse = asked.period, asked.nurse
    lock_hospital(period.ward)
    claim = _claim(period, manager, nurse, _opening(period, asked.date, asked.shift))
    if not Options(period).is_possible(claim):
        # The cause may lie on her own ward, which is not this manager's to know.
        text = _("%(name)s is no longer free and rested for this shift.") % {"name": nurse}
        raise ValidationError(text)
    claim.save()
    roster = swaps.approve(claim, manager)
    _move(asked, State.ACCEPTED)
    if claim.taker != nurse:
        words = partial(
            _words, asked, gettext_lazy("%(name)s takes a shift on %(ward)s"), period.ward
        )
        path = reverse("hospital-loans", args=[period.ward.hospital_id])
        message = (Notice.Kind.CHANGED, words, path)
        managers = notices.managers_of(nurse.ward).exclude(pk=manager.pk)
        notices.tell(nurse.ward, (notices.Message(it, *message) for it in managers))
    if (asked.date, asked.shift) not in {(it.date, it.shift.id) for it in openings(roster)}:
        _close(period.shift_offers.filter(date=asked.date, shift=asked.shift, state__in=WAITING))
    return roster


def _close(rest: QuerySet[ShiftOffer]) -> None:
    for each in rest.filter(state=State.ASKED):
        _tell_nurse(each, gettext_lazy("The open shift on %(ward)s is filled"))
    rest.update(state=State.FILLED)


def _hold(asked: ShiftOffer, states: Iterable[str]) -> None:
    lock(asked.period)
    asked.refresh_from_db(fields=["state"])
    if asked.state not in states:
        text = _("This cannot be done now. The offer stands at “%(state)s”.")
        raise ValidationError(text % {"state": asked.get_state_display()})


def _move(asked: ShiftOffer, state: str) -> None:
    asked.state = state
    asked.save(update_fields=["state"])


def _tell_nurse(asked: ShiftOffer, title: Promise, shift: Shift | None = None) -> None:
    home, words = asked.nurse.ward, partial(_words, asked, title, asked.period.ward, shift)
    path = reverse("my-open-shifts", args=[home.pk])
    notices.tell(home, [notices.Message(asked.nurse, Notice.Kind.SWAP, words, path)])


def _words(
    asked: ShiftOffer, title: Promise, ward: Ward, shift: Shift | None = None
) -> tuple[str, str]:
    text = f"{day_name(asked.date)}: {shift_name(shift)}" if shift else str(asked)
    return str(title) % {"name": asked.nurse, "ward": ward}, text
