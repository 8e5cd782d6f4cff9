"""Wishes and leave: entering, withdrawing and deciding them."""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.models import Nurse, Request, ShiftType, User
from rostering.models.prepared import prepared
from rostering.services.common import audit
from rostering.services.common.in_force import today
from rostering.services.requests import pins, request_notices
from rostering.services.requests.request_checks import check_alone, check_clashes, check_hours
from rostering.services.requests.request_windows import check_window, why_not_withdrawn, windows
from rostering.services.terms.leave_hours import Proposer

Kind, State = Request.Kind, Request.State


def add_request(nurse: Nurse, user: User | None, **fields: Any) -> Request:
    """A manager's entry, which is approved at once and bound by no deadline.

    Takes `kind`, `date`, and any of `until`, `shift`, `reason`, `note`, `from_time`, `to_time`,
    `given_minutes`, `paid_minutes` and `weight`. A wish weighs the ward's default unless given a
    weight; `None` makes it a must.
    """
    request = entered(nurse, user, **{"weight": nurse.ward.request_weight} | fields)
    with transaction.atomic():
        _check(request)
        _save(request, user, "added", _("Entered %(request)s"))
    return request


def entered(nurse: Nurse, user: User | None, **fields: Any) -> Request:
    """A manager's entry, not yet checked or saved."""
    request = Request(nurse=nurse, created_by=user, **fields)
    request.state, request.decided_by, request.decided_at = State.APPROVED, user, timezone.now()
    return request


def submit_request(
    nurse: Nurse,
    user: User | None,
    *,
    kind: str,
    date: dt.date,
    until: dt.date | None = None,
    shift: ShiftType | None = None,
    reason: str = "",
    note: str = "",
    from_time: dt.time | None = None,
    to_time: dt.time | None = None,
) -> Request:
    """A nurse's own request. A wish counts at once; leave waits for a manager."""
    request = Request(nurse=nurse, created_by=user, kind=kind, date=date, until=until or date)
    request.shift, request.reason, request.note = shift, reason, note
    request.from_time, request.to_time = from_time, to_time
    request.weight = nurse.ward.request_weight
    with transaction.atomic():
        _check(request)
        if date < today(nurse.ward):
            raise ValidationError({"date": _("This day is in the past.")})
        for window in windows(nurse, request.date, request.until):
            check_window(request, window)
        _save(request, user, "submitted", _("Asked for %(request)s"))
        request_notices.submitted(request, user)
    return request


@transaction.atomic
def submit_requests(user: User | None, asked: Iterable[dict[str, Any]]) -> list[Request]:
    """Each is what `submit_request` takes. If one is refused, none is made."""
    return [submit_request(user=user, **fields) for fields in asked]


@transaction.atomic
def withdraw_request(request: Request, user: User | None, *, own: bool = False) -> None:
    """Takes a request back. With `own`, as the nurse, who is held to the deadline."""
    _lock_standing(request)
    if own and (refusal := why_not_withdrawn(request)):
        raise ValidationError(refusal)
    request.state = State.WITHDRAWN
    _save(request, user, "withdrawn", _("Withdrew %(request)s"))
    request_notices.settled(request)


@transaction.atomic
def decide_request(request: Request, user: User | None, *, approve: bool, note: str = "") -> None:
    """Approves or declines. A decision can be changed until the nurse withdraws the request."""
    lock(request.nurse)
    request.refresh_from_db()
    state = State.APPROVED if approve else State.DECLINED
    if request.state == State.WITHDRAWN:
        raise ValidationError(_("This request has been withdrawn."))
    if request.state == state:
        return
    if request.state == State.DECLINED:
        _check_clashes(request)
    request.state, request.decision_note = state, note
    request.decided_by, request.decided_at = user, timezone.now()
    request.clean_fields()
    text = _("Approved %(request)s") if approve else _("Declined %(request)s")
    _save(request, user, str(state), text)
    request_notices.decided(request)


@transaction.atomic
def weigh_request(request: Request, user: User | None, weight: int | None) -> None:
    """Changes how much a wish matters. `None` makes it a must, which also approves it."""
    if request.is_leave:
        raise ValidationError(_("Leave is always a must."))
    _lock_standing(request)
    request.weight = weight
    request.clean_fields()
    _save(request, user, "weighed", _("Changed the importance of %(request)s"))
    if weight is None and request.state == State.PENDING:
        decide_request(request, user, approve=True)


@transaction.atomic
def set_hours(leave: Request, user: User | None, minutes: int | None) -> None:
    """Corrects what leave is worth in all. `None` goes back to the proposal."""
    if not leave.is_leave:
        raise ValidationError(_("Only leave has hours."))
    _lock_standing(leave)
    leave.given_minutes, leave.old_credit = minutes, False
    # Nothing a day is how a program says that leave is unpaid, and it stays so.
    leave.paid_minutes = None if leave.paid_minutes else leave.paid_minutes
    check_hours(leave)
    _save(leave, user, "credited", _("Changed the hours of %(request)s"))


def other_leave(request: Request) -> list[Request]:
    """The rest of the nurse's standing leave."""
    return list(request.nurse.requests.standing().filter(kind=Kind.LEAVE).exclude(pk=request.pk))


def lock(nurse: Nurse) -> None:
    """Makes two changes to one nurse's requests take turns, so both see the other's."""
    Nurse.objects.select_for_update().values_list("pk").get(pk=nurse.pk)


def _lock_standing(request: Request) -> None:
    lock(request.nurse)
    request.refresh_from_db()
    if not request.stands:
        raise ValidationError(_("This request was already withdrawn or declined."))


def _check(request: Request) -> None:
    check_alone(request)
    lock(request.nurse)
    _check_clashes(request)


def _check_clashes(request: Request) -> None:
    near = _standing(request.nurse.pk, request.date - DAY, request.until + DAY)
    check_clashes(request, [each for each in near if each.pk != request.pk])


@prepared
def _standing(nurse: int, first: dt.date, last: dt.date) -> QuerySet[Request]:
    near = Request.objects.standing().touching(first, last)
    return near.filter(nurse=nurse).select_related("shift", "nurse")


def described(request: Request, text: str) -> str:
    """A line for the audit trail, from a `text` with a place for `request`."""
    return text % {"request": f"{request.summary} ({request.nurse})"}


def _save(request: Request, user: User | None, verb: str, text: str) -> None:
    if request.is_leave:
        adjoining = Proposer(request.nurse.ward).settle(
            request.nurse, request, other_leave(request)
        )
        Request.objects.bulk_update(adjoining, ["minutes_by_day"])
    request.save()
    audit.record(user, request, verb, described(request, text))
    if request.is_leave and request.state == State.APPROVED and not request.is_part_day:
        pins.release_shifts(request.nurse, request.date, request.until, user)
