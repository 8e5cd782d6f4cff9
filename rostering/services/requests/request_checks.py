"""What any request is held to. These checks make no queries, so that a long list is quick."""

import datetime as dt
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.models import Request
from rostering.models.base import check_years
from rostering.models.staff import DAY_MINUTES
from rostering.services.common.hours import format_hours
from rostering.services.terms.leave_days import Booking
from solver_core.toolkit import overlap, span

Kind, State = Request.Kind, Request.State


def check_alone(request: Request) -> None:
    """Fills in what the request's kind implies, and checks its own fields."""
    request.until = request.until or request.date
    if request.is_leave and request.nurse.home_id:
        text = _("%(nurse)s is a guest here. Their home ward keeps their leave.")
        raise ValidationError({"nurse": text % {"nurse": request.nurse}})
    if request.is_leave:
        request.weight, request.reason = None, request.reason or Request.Reason.ANNUAL
    else:
        request.reason, request.paid_minutes, request.given_minutes = "", None, None
    request.clean_fields(exclude={"nurse", "shift", "created_by", "decided_by"})
    _check_dates(request)
    _check_shift(request)
    _check_times(request)
    check_hours(request)


def _check_dates(request: Request) -> None:
    nurse = request.nurse
    check_years("date", request.date)
    check_years("until", request.until)
    if request.until < request.date:
        raise ValidationError({"until": _("The last day cannot be before the first.")})
    if (request.until - request.date).days >= Request.MAX_DAYS:
        raise ValidationError({"until": _("One request can cover three years at most.")})
    if not request.days_within(nurse.first_day or dt.date.min, nurse.last_day or dt.date.max):
        text = _("%(nurse)s is not employed on the ward then.")
        raise ValidationError({"date": text % {"nurse": nurse}})


def check_within_employment(request: Request) -> None:
    """For the pages. Programs and files may book past the last day, which credits nothing."""
    last = request.nurse.last_day
    if request.is_leave and last and request.date <= last < (request.until or request.date):
        text = _("The last day of %(nurse)s on the ward is %(date)s.")
        raise ValidationError({"until": text % {"nurse": request.nurse, "date": date_format(last)}})


def _check_times(request: Request) -> None:
    if (request.from_time is None) != (request.to_time is None):
        missing = "to_time" if request.is_part_day else "from_time"
        raise ValidationError({missing: _("Give both times, or neither.")})
    if request.is_part_day and request.kind not in (Kind.LEAVE, Kind.DAY_OFF):
        raise ValidationError({"from_time": _("Only leave or time off can be part of a day.")})
    for name in ("from_time", "to_time"):
        if (time := getattr(request, name)) and (time.second or time.microsecond):
            raise ValidationError({name: _("Give hours and minutes only.")})


def check_hours(leave: Request) -> None:
    if leave.given_minutes is None:
        return
    if leave.paid_minutes:
        raise ValidationError({"given_minutes": _("Give the hours in all, or for each day.")})
    times, days = Booking.of(leave).times, (leave.until - leave.date).days + 1
    most = days * (len(span(times)) if times else DAY_MINUTES)
    if not 0 <= leave.given_minutes <= most:
        text = _("This leave lasts %(hours)s hours, so it can count for 0 to %(hours)s.")
        raise ValidationError({"given_minutes": text % {"hours": format_hours(most)}})


def _check_shift(request: Request) -> None:
    shift = request.shift
    if request.kind not in (Kind.SHIFT_ON, Kind.SHIFT_OFF):
        if shift:
            raise ValidationError({"shift": _("This kind of request takes no shift.")})
    elif shift is None or shift.ward_id != request.nurse.ward_id:
        raise ValidationError({"shift": _("Choose one of the ward's shifts.")})
    elif shift.pinned_only:
        text = _("%(shift)s is only given by hand, so it cannot be requested.")
        raise ValidationError({"shift": text % {"shift": shift}})


def check_clashes(request: Request, others: Iterable[Request]) -> None:
    """`others` are standing requests of the same nurse. A day that she proposed gives way."""
    for other in others:
        if not other.proposed and _meet(request, other) and _clash(request, other):
            text = _("This clashes with %(other)s. Withdraw that first.")
            raise ValidationError({"date": text % {"other": other.summary}})


def _meet(one: Request, other: Request) -> bool:
    """Whether they are about the same time. Part of a day leaves room for a wish about a shift."""
    times = Booking.of(one).times, Booking.of(other).times
    if times[0] and times[1]:
        return any(
            overlap(span(times[0]), span(times[1], later))
            and other.days_within(one.date + later * DAY, one.until + later * DAY)
            for later in (-1, 0, 1)
        )
    if any(times) and not {one.kind, other.kind} <= {Kind.LEAVE, Kind.DAY_OFF}:
        return False
    if any(times) and (one if times[0] else other).is_leave and one.kind != other.kind:
        return False
    return bool(other.days_within(one.date, one.until))


def _clash(new: Request, old: Request) -> bool:
    """Whether two requests for one day repeat or contradict each other."""
    if new.is_leave:
        # One can fall ill on holiday.
        return old.is_leave and (new.reason != Request.Reason.SICK or old.reason == new.reason)
    if old.is_leave:
        return old.state == State.APPROVED
    kinds = {new.kind, old.kind}
    if Kind.SHIFT_OFF in kinds:
        return new.shift_id == old.shift_id
    return kinds != {Kind.DAY_ON, Kind.SHIFT_ON}
