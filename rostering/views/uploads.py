"""Uploading a ward, and what an uploaded rota is worth."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh

from rostering.formats import restyled
from rostering.forms.base import errors_on
from rostering.forms.editing import SolveAgainForm
from rostering.forms.files import WardFileForm
from rostering.models import Period, Roster
from rostering.services.common.access import load, may_add_wards
from rostering.services.files import files
from rostering.services.files.review import latest_run, review_of
from rostering.services.problem.problems import build_problem
from rostering.services.solving import outcomes, queue, runs
from rostering.views.base import SignedIn, page
from rostering.views.form_pages import bind, get_or_post
from solver_core import TITLES, InputError


@get_or_post
def upload_ward(request: SignedIn) -> HttpResponse:
    if not may_add_wards(request.user):
        raise PermissionDenied
    form = bind(WardFileForm, request)
    if form.is_valid():
        file, all_rules = form.cleaned_data["file"], form.cleaned_data["all_rules"]
        try:
            period = files.import_ward(file.read(), file.name, request.user, all_rules=all_rules)
        except InputError as error:
            form.add_error("file", restyled(error))
        else:
            _report_import(request, period)
            return redirect(period)
    return render(request, "uploads/ward.html", {"form": form})


def _report_import(request: SignedIn, period: Period) -> None:
    messages.success(request, _("%(ward)s is imported and ready to solve.") % {"ward": period.ward})
    if uncounted := build_problem(period).uncounted_rules():
        text = _("As in the competition, these rules are kept but not scored: %(rules)s.")
        messages.info(
            request, text % {"rules": "; ".join(restyled(TITLES[name]) for name in uncounted)}
        )


@get_or_post
def review(request: SignedIn, pk: int) -> HttpResponse:
    roster, form = load(request.user, Roster, pk), bind(SolveAgainForm, request)
    if form.is_valid():
        with errors_on(form):
            run = runs.start_run(roster.period, request.user, based_on=roster, **form.cleaned_data)
            # Another may be under way already.
            return redirect(request.path if run.based_on_id == pk else run)
    if request.htmx:
        # With every worker gone, nobody else would notice that the run has died.
        queue.reap()
        if not (latest := latest_run(roster)) or not latest.is_active:
            return HttpResponseClientRefresh()
        return page(request, "uploads/_solving.html", roster, outcome=outcomes.describe(latest))
    found = review_of(roster)
    outcome = outcomes.describe(found.run) if found.run else None
    return page(request, "uploads/review.html", roster, form=form, review=found, outcome=outcome)


urlpatterns = [
    path("wards/import/", upload_ward, name="ward-upload"),
    path("rosters/<int:pk>/review/", review, name="roster-review"),
]
