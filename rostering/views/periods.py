"""A period's page: Solve, and the versions so far."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_http_methods

from rostering.forms.runs import SolveForm
from rostering.models import Period
from rostering.services import outcomes, runs
from rostering.services.access import load
from rostering.views.base import SignedIn, page
from solver_core import InputError


@require_http_methods(["GET", "HEAD", "POST"])
def detail(request: SignedIn, pk: int) -> HttpResponse:
    period = load(request.user, Period, pk)
    form = SolveForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(runs.start_run(period, request.user, **form.cleaned_data))
        except InputError as error:
            form.add_error(None, str(error))
    run = period.runs.light().first()
    return page(
        request,
        "periods/detail.html",
        period,
        form=form,
        rosters=period.rosters.light().select_related("created_by"),
        run=run,
        outcome=run and outcomes.describe(run),
    )


urlpatterns = [path("periods/<int:pk>/", detail, name="period")]
