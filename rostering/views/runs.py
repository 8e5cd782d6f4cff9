"""Watching and stopping a run."""

from collections.abc import Collection

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from rostering.charts.progress import progress_figure
from rostering.forms.runs import BACKEND_NAMES, method_name
from rostering.models import Run
from rostering.services.common.access import load
from rostering.services.solving import outcomes, queue, remedies, runs
from rostering.views.base import SignedIn, page

_RUNS = Run.objects.defer("problem_data", "cells")
STAGES = {
    "start": _("The roster it started from"),
    "greedy": _("Building a first roster"),
    "annealing": _("Swapping days between nurses"),
    "relaxation": _("Working out the lowest possible penalty"),
    "couples": _("Planning nurses who work together first"),
    "dives": _("Rounding that estimate into a roster"),
    "rounds": _("Replanning nurses by what each shift is worth"),
    "windows": _("Re-solving some days"),
    "teams": _("Re-solving some nurses"),
    "disputes": _("Re-solving the cells where the estimate disagrees"),
    "crossing": _("Combining two rosters"),
    "subproblems": _("Re-solving small parts exactly"),
    "branching": _("Proving the best, case by case"),
    "days": _("Re-solving some days with the MIP"),
    "nurses": _("Re-solving some nurses with the MIP"),
    "mixed": _("Re-solving some days and nurses with the MIP"),
    "rins": _("Re-solving disputed cells with the MIP"),
    "mip": _("Solving everything with the MIP"),
    "causes": _("Looking for why no roster is possible"),
}
"""What each stage does, with those that only runs stored by earlier versions have. One that is
not here shows by its name alone."""


def _in_order(names: Collection[str]) -> list[str]:
    """PostgreSQL does not keep the order of a JSON object's keys."""
    return [name for name in STAGES if name in names] + sorted(set(names) - set(STAGES))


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
    # A repair is mostly over before a chart would be drawn.
    brief = run.is_active and run.kind == Run.Kind.REPAIR
    return page(
        request,
        template,
        run,
        run=run,
        outcome=outcomes.describe(run),
        causes=remedies.explain(run.period, run.causes),
        stages=[(name, STAGES.get(name), run.stages[name]) for name in _in_order(run.stages)],
        method=method_name(run.method),
        backend=BACKEND_NAMES.get(run.backend, run.backend),
        brief=brief,
        figure=None if brief else progress_figure(run),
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
