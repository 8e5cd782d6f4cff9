"""A nurse's shifts, the ward's roster as colleagues may see it, and the calendar link."""

import datetime as dt

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from rostering import languages
from rostering.dates import DAY, days_from, month_end, start_of_week
from rostering.models import Role, Swap, Ward
from rostering.models.prepared import prepared
from rostering.services.common import tokens
from rostering.services.common.access import load, nurse_on, own_nurse
from rostering.services.common.in_force import today
from rostering.services.common.links import full_address
from rostering.services.display import calendar_feed
from rostering.services.display.marks import role_marks
from rostering.services.display.schedule import Schedule, duties_anywhere, leave_of, weeks_around
from rostering.services.hospital import shift_offers
from rostering.views.base import SignedIn, asked_date, page
from rostering.views.form_pages import get_or_post


@require_safe
def shifts(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk, Role.NURSE)
    nurse = nurse_on(ward, request.user)
    if nurse is None:
        home = request.user.nurses.filter(guests__ward=ward).first()
        return redirect("my-shifts", home.ward_id) if home else redirect("team-roster", pk)
    now = today(ward)
    known = Schedule(ward, min(now - DAY, now.replace(day=1)))
    # From yesterday, since last night's shift may still be going on.
    ahead = known.between(now - DAY)
    by_date = {duty.date: duty for duty in duties_anywhere(nurse, ahead)}
    coming = next((each for each in by_date.values() if not (each.is_over or each.is_absent)), None)
    soon = coming.date if coming and not ahead.is_published(now) else now
    first, last = _month_of(asked_date(request, soon))
    week, month = days_from(now, now + 6 * DAY), known.between(first, last)
    worked = {duty.date: duty for duty in duties_anywhere(nurse, month)}
    leave = leave_of(nurse, min(first, now), max(last, week[-1]))
    return page(
        request,
        "nurse/shifts.html",
        ward,
        nurse=nurse,
        today=now,
        next=coming,
        offers=len(_swaps_offered(nurse.pk, now)),
        week=[(d, by_date.get(d), leave.get(d), ahead.is_published(d)) for d in week],
        week_is_known=any(ahead.is_published(d) or d in by_date for d in week),
        open_shifts=len(shift_offers.open_to(nurse)) if ward.hospital_id else 0,
        works_elsewhere=any(duty.ward != ward for duty in worked.values()),
        month=first,
        earlier=first - DAY,
        later=last + DAY,
        weeks=[
            [(day, worked.get(day), leave.get(day), month.is_published(day)) for day in days]
            for days in weeks_around(first, last, ward)
        ],
        figures=month.figures_of(nurse),
    )


@prepared
def _swaps_offered(taker: int, since: dt.date) -> QuerySet[Swap, int]:
    offered = Swap.objects.filter(taker=taker, state=Swap.State.OFFERED, date__gte=since)
    return offered.values_list("pk", flat=True)


def _month_of(date: dt.date) -> tuple[dt.date, dt.date]:
    return date.replace(day=1), month_end(date)


@require_safe
def day(request: SignedIn, pk: int) -> HttpResponse:
    nurse = own_nurse(request.user, pk)
    date = asked_date(request, today(nurse.ward))
    schedule = Schedule(nurse.ward, date, date)
    own = next(iter(duties_anywhere(nurse, schedule)), None)
    return page(
        request,
        "nurse/day.html",
        nurse,
        nurse=nurse,
        date=date,
        earlier=date - DAY,
        later=date + DAY,
        is_past=date < today(nurse.ward),
        is_published=schedule.is_published(date),
        own=own,
        leave=leave_of(nurse, date, date).get(date),
        duties=[own] if own and own.ward != nurse.ward else schedule.duties(date),
    )


@require_safe
def team(request: SignedIn, pk: int) -> HttpResponse:
    ward = load(request.user, Ward, pk, Role.NURSE)
    now, by_month = today(ward), request.GET.get("span") == "month"
    known = Schedule(ward, start_of_week(now, ward.week_start))
    nearest = next((each.period.start for each in known.rosters if each.period.end >= now), now)
    date = asked_date(request, max(now, nearest))
    week = start_of_week(date, ward.week_start)
    first, last = _month_of(date) if by_month else (week, week + 6 * DAY)
    schedule, days = known.between(first, last), days_from(first, last)
    groups = schedule.staff_by_grade()
    codes = (code for names in groups.values() for code in names)
    duties = [duty for code in codes for duty in schedule.duties_by_code(code)]
    marks = {k: v for roster in schedule.rosters for k, v in role_marks(roster.problem).items()}
    own = nurse_on(ward, request.user)
    return page(
        request,
        "nurse/team.html",
        ward,
        today=now,
        date=date,
        by_month=by_month,
        days=days,
        earlier=first - DAY,
        later=last + DAY,
        duties=duties,
        unknown={day for day in days if not schedule.is_published(day)},
        own=own and own.code,
        groups=groups,
        role_marks=marks,
        anyone_absent=any(duty.is_absent for duty in duties),
        key=sorted({duty.shift.id: duty for duty in duties}.values(), key=lambda d: d.shift.start),
    )


@get_or_post
def calendar_link(request: SignedIn, pk: int) -> HttpResponse:
    nurse, address = own_nurse(request.user, pk), ""
    if request.method == "POST":
        secret = tokens.renew_calendar_link(nurse)
        address = full_address(request, reverse("calendar-feed", args=[secret]))
    return page(
        request,
        "nurse/calendar.html",
        nurse,
        token=tokens.calendar_links(nurse).first(),
        address=address,
        webcal="webcal:" + address.partition(":")[2],
    )


@require_POST
def revoke_calendar_link(request: SignedIn, pk: int) -> HttpResponse:
    tokens.revoke_calendar_link(own_nurse(request.user, pk))
    messages.success(request, _("Your calendar link no longer works."))
    return redirect("my-calendar", pk)


@login_not_required
@require_safe
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    nurse = tokens.find_calendar_nurse(secret)
    if nurse is None:
        raise Http404
    with languages.of(nurse.user):
        content = calendar_feed.feed(nurse)
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


urlpatterns = [
    path("wards/<int:pk>/my/shifts/", shifts, name="my-shifts"),
    path("wards/<int:pk>/my/shifts/day/", day, name="my-day"),
    path("wards/<int:pk>/my/ward/", team, name="team-roster"),
    path("wards/<int:pk>/my/calendar/", calendar_link, name="my-calendar"),
    path("wards/<int:pk>/my/calendar/revoke/", revoke_calendar_link, name="my-calendar-revoke"),
    path("calendar/<slug:secret>/shifts.ics", feed, name="calendar-feed"),
]
