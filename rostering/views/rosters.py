"""The roster table and its explanations."""

from django.http import Http404, HttpResponse
from django.urls import path
from django.views.decorators.http import require_safe

import solver_core
from rostering.models import Roster, Run
from rostering.services import outcomes, table
from rostering.services.access import load
from rostering.views.base import SignedIn, page


@require_safe
def detail(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster, pk)
    # What the solver proved no longer describes a draft that has been edited.
    run = None if roster.revision else Run.objects.light().filter(roster=roster).first()
    return page(
        request,
        "rosters/detail.html",
        roster,
        table=table.table_of(roster),
        run=run,
        outcome=run and outcomes.describe(run),
    )


@require_safe
def breakdown(request: SignedIn, pk: int) -> HttpResponse:
    """A row to put under a nurse's, or with no `nurse` in the query under the ward's."""
    roster = load(request.user, Roster, pk)
    code = request.GET.get("nurse")
    nurse = roster.problem.nurse_by_id.get(code or "")
    if code is not None and nurse is None:
        raise Http404
    violations = table.breakdown(roster, code)
    return page(
        request,
        "rosters/_breakdown.html",
        roster,
        nurse=nurse,
        violations=violations,
        total=sum(violation.penalty for violation in violations),
    )


@require_safe
def open_shifts(request: SignedIn, pk: int) -> HttpResponse:
    roster = load(request.user, Roster, pk)
    found = solver_core.open_shifts(roster.problem, roster.cells)
    return page(request, "rosters/_open_shifts.html", roster, open_shifts=found)


urlpatterns = [
    path("rosters/<int:pk>/", detail, name="roster"),
    path("rosters/<int:pk>/breakdown/", breakdown, name="roster-breakdown"),
    path("rosters/<int:pk>/open-shifts/", open_shifts, name="roster-open-shifts"),
]
