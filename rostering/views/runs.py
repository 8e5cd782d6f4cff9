"""Watching and stopping a run."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from rostering.charts.progress import progress_figure
from rostering.models import Run
from rostering.services import outcomes, queue, remedies, runs
from rostering.services.access import load
from rostering.views.base import SignedIn, page

_RUNS = Run.objects.defer("problem_data", "cells")
STAGES = {
    "start": _("The version it started from"),
    "greedy": _("Greedy construction"),
    "relaxation": _("Relaxation, for the bound"),
    "rounds": _("Price-guided rounds"),
    "days": _("Fix and optimize: days"),
    "nurses": _("Fix and optimize: nurses"),
    "mixed": _("Fix and optimize: days and nurses"),
    "rins": _("Fix and optimize: RINS"),
    "mip": _("The whole MIP"),
    "causes": _("Looking for causes"),
}
"""Titles for the stages whose name alone says too little."""


@require_safe
def detail(request: SignedIn, pk: int) -> HttpResponse:
    return _show(request, "runs/detail.html", load(request.user, _RUNS, pk))


@require_safe
def progress(request: SignedIn, pk: int) -> HttpResponse:
    run = load(request.user, _RUNS, pk)
    if not run.is_active:
        roster = None if run.error else run.period.rosters.light().filter(run=run).first()
        return HttpResponseClientRedirect((roster or run).get_absolute_url())
    # With every worker gone, nobody else would notice that the run has died.
    queue.reap()
    return _show(request, "runs/_progress.html", run)


def _show(request: SignedIn, template: str, run: Run) -> HttpResponse:
    return page(
        request,
        template,
        run,
        run=run,
        outcome=outcomes.describe(run),
        causes=remedies.explain(run.period, run.causes),
        stages=[(STAGES.get(name, name.capitalize()), own) for name, own in run.stages.items()],
        figure=progress_figure(run),
        result=run.period.rosters.light().filter(run=run).first(),
    )


@require_POST
def stop(request: SignedIn, pk: int) -> HttpResponse:
    run = load(request.user, Run, pk)
    runs.stop_run(run, request.user)
    return redirect(run)


urlpatterns = [
    path("runs/<int:pk>/", detail, name="run"),
    path("runs/<int:pk>/progress/", progress, name="run-progress"),
    path("runs/<int:pk>/stop/", stop, name="run-stop"),
]
