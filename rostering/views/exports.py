"""Downloading a period or a roster as a file."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

import solver_core
from rostering.downloads import attachment
from rostering.formats import restyled
from rostering.models import Period, Roster
from rostering.services.common.access import load
from rostering.services.files.files import exports, problem_to_export
from rostering.views.base import SignedIn, page


@require_safe
def of_period(request: SignedIn, pk: int, filename: str = "") -> HttpResponse:
    period = load(request.user, Period, pk)
    return _export(request, period, None, filename)


@require_safe
def of_roster(request: SignedIn, pk: int, filename: str = "") -> HttpResponse:
    roster = load(request.user, Roster, pk)
    return _export(request, roster.period, roster, filename)


def _export(
    request: SignedIn, period: Period, roster: Roster | None, filename: str
) -> HttpResponse:
    """The named file, or with no name the page that offers them."""
    offered = exports(of_roster=roster is not None)
    if filename and filename not in offered:
        raise Http404
    try:
        if not filename:
            template = "exports/roster.html" if roster else "exports/period.html"
            problem = problem_to_export(period, roster)
            fitting = [each for each in offered.values() if each.fits(problem)]
            losses = solver_core.inrc_losses(problem)
            return page(request, template, roster or period, exports=fitting, losses=losses)
        export = offered[filename]
        content = export.content(period, roster)
    except solver_core.InputError as error:
        messages.error(request, restyled(error))
        return redirect(roster or period)
    return attachment(content, export.content_type, export.name_for(period, roster))


urlpatterns = [
    path("periods/<int:pk>/export/", of_period, name="period-export"),
    path("periods/<int:pk>/export/<str:filename>", of_period, name="period-download"),
    path("rosters/<int:pk>/export/", of_roster, name="roster-export"),
    path("rosters/<int:pk>/export/<str:filename>", of_roster, name="roster-download"),
]
