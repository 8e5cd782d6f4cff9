"""Rosters that nurses propose for themselves: a nurse's own, and the manager's view of all."""

import json

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from rostering.formats import restyled
from rostering.forms.proposals import ProposalForm
from rostering.models import Nurse, Period
from rostering.services.common.access import load, own_nurse
from rostering.services.common.in_force import today
from rostering.services.display.proposed_rosters import ProposedRosters, own_sheet
from rostering.services.display.schedule import weeks_around
from rostering.services.requests import offers, proposals
from rostering.views.base import SignedIn, asked_date, page
from rostering.views.form_pages import bind, form_page, get_or_post
from solver_core import InputError


@get_or_post
def own(request: SignedIn, pk: int) -> HttpResponse:
    """For the period that holds `?date=`."""
    nurse = own_nurse(request.user, pk)
    period = proposals.period_of(nurse, asked_date(request, today(nurse.ward)))
    try:
        if not (period and nurse.ward.self_rostering):
            raise ValidationError(_("There is no roster for you to propose then."))
        sheet = own_sheet(period)
    except ValidationError as error:
        return page(request, "nurse/proposal.html", nurse, obstacle=error.message)
    return _own_page(request, nurse, sheet)


def _own_page(request: SignedIn, nurse: Nurse, sheet: ProposedRosters) -> HttpResponse:
    period, row, now = sheet.period, sheet.row(nurse), today(nurse.ward)
    closed = proposals.why_not(nurse, period)
    free = [d.date for d in row.days if d.date >= now and not (d.pinned or d.on_leave)]
    form = bind(ProposalForm, request, dates=free)
    posted = {date: request.POST.get(str(date), "") for date in free if form.is_bound}
    places = {date: json.dumps(sheet.places_left(nurse, date)) for date in free if not closed}
    days = {d.date: (d, posted.get(d.date, d.proposed), places.get(d.date)) for d in row.days}
    shifts = {shift.code: shift for shift in nurse.ward.shifts.all()}
    minutes = {shift.id: shift.minutes for shift in sheet.problem.shifts}
    chosen = sum(minutes.get(day.proposed, 0) for day in row.days if day.date in places)
    weeks = weeks_around(period.start, period.end, nurse.ward)
    return form_page(
        request,
        period,
        form,
        lambda: proposals.propose(nurse, period, request.user, form.days()),
        back=request.get_full_path(),
        done=_("Your proposal is saved. You can change it until requests close."),
        template="nurse/proposal.html",
        closed=closed,
        row=row,
        shifts=shifts,
        brushes=[(shift, minutes[shift.code]) for shift in offers.shifts_on_offer(nurse)],
        fixed_minutes=row.totals.minutes - chosen,
        weekdays=weeks[0],
        weeks=[[days.get(date, (None, "", None)) for date in week] for week in weeks],
    )


@require_safe
def of_period(request: SignedIn, pk: int) -> HttpResponse:
    period = load(request.user, Period, pk)
    context: dict[str, object] = {"shifts": {s.code: s for s in period.ward.shifts.all()}}
    try:
        sheet = ProposedRosters(period, period.rosters.order_by("number").last())
        rows = [(row, sheet.owed.get(row.nurse.code, 0)) for row in sheet.rows()]
        context |= {"sheet": sheet, "rows": rows, "made": sum(bool(r.proposed) for r, _o in rows)}
    except InputError as error:
        context["obstacle"] = restyled(error)
    return page(request, "requests/proposals.html", period, **context)


urlpatterns = [
    path("wards/<int:pk>/my/requests/roster/", own, name="my-proposal"),
    path("periods/<int:pk>/requests/proposals/", of_period, name="period-proposals"),
]
