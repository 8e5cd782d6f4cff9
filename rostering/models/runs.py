"""Runs of the solver, and the workers that take them."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from rostering.models.base import Snapshot, done_by
from rostering.models.periods import Period
from rostering.models.phrases import PhrasesField

ACTIVE = ["queued", "running"]
OWN_KINDS = ["solve", "repair"]
"""A period's own runs: it has one at a time, and its pages and the API list them."""


class RunQuerySet(models.QuerySet["Run"]):
    def active(self) -> "RunQuerySet":
        return self.filter(state__in=ACTIVE)

    def light(self) -> "RunQuerySet":
        """Without the large fields, for lists."""
        return self.defer("problem_data", "targets", "cells", "progress", "input", "answer")


class _OwnRuns(models.Manager["Run"]):
    def get_queryset(self) -> RunQuerySet:
        return RunQuerySet(self.model, using=self._db).filter(kind__in=OWN_KINDS)


OwnRuns = _OwnRuns.from_queryset(RunQuerySet)


class Run(Snapshot):
    """Work for a child process. `services.solving.kinds` says what each kind does."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Solving")
        DONE = "done", _("Finished")
        STOPPED = "stopped", _("Stopped")
        FAILED = "failed", _("Failed")

    class Kind(models.TextChoices):
        SOLVE = "solve", pgettext_lazy("a kind of run", "Solve")
        REPAIR = "repair", pgettext_lazy("a kind of run", "Repair")
        WHY_NOT = "why_not", _("Why not?")
        WHAT_IF = "what_if", _("What if?")
        SUGGEST = "suggest", _("Suggestions")
        JOINT = "joint", _("Solve together")

    period = models.ForeignKey(Period, models.CASCADE, related_name="runs")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.SOLVE)
    based_on = models.ForeignKey(
        "rostering.Roster", models.SET_NULL, null=True, blank=True, related_name="later_runs"
    )
    method = models.CharField(_("method"), max_length=40, default="auto")
    backend = models.CharField(_("MIP solver"), max_length=20, default="highs")
    time_limit = models.PositiveIntegerField(_("time limit"), default=60)
    seed = models.PositiveIntegerField(_("seed"), default=0)
    # What the kind's function needs besides the problem.
    input = models.JSONField(default=dict, blank=True)
    created_by = done_by()
    created_at = models.DateTimeField(auto_now_add=True)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    stop_requested = models.BooleanField(default=False)
    worker = models.CharField(max_length=300, blank=True)
    # New for each attempt. A worker that lost the run finds that its writes match no row.
    claim = models.UUIDField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(null=True, blank=True)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    seconds = models.FloatField(default=0)
    # Points of [seconds, penalty or null, lower bound].
    progress = models.JSONField(default=list, blank=True)
    # The best roster so far; while `penalty` is empty, the one to start from.
    cells = models.JSONField(null=True, blank=True)
    penalty = models.PositiveBigIntegerField(null=True, blank=True)
    lower_bound = models.PositiveBigIntegerField(default=0)
    # These five are as in `solver_core.Result`.
    status = models.CharField(max_length=10, blank=True)
    causes = PhrasesField(default=list, blank=True)
    stages = models.JSONField(default=dict, blank=True)
    warnings = PhrasesField(default=list, blank=True)
    fallbacks = PhrasesField(default=list, blank=True)
    # What the kind's function gave, unless that was a `Result`.
    answer = PhrasesField(null=True, blank=True)
    error = models.TextField(blank=True)

    # `period.runs` goes by the first, so no list shows a question or other wards' work by mistake.
    objects = OwnRuns()
    of_any_kind = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state"])]
        constraints = [
            models.UniqueConstraint(
                name="one_active_run_a_period",
                fields=["period"],
                condition=Q(state__in=ACTIVE, kind__in=OWN_KINDS),
            ),
            models.CheckConstraint(
                name="run_state", condition=Q(state__in=[*ACTIVE, "done", "stopped", "failed"])
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def is_own(self) -> bool:
        return self.kind in OWN_KINDS

    @property
    def seconds_left(self) -> float:
        return max(0, self.time_limit - self.seconds)


class Worker(models.Model):
    """A worker's sign of life. It is not `ready` while it compiles the solver."""

    name = models.CharField(max_length=300, unique=True)
    ready = models.BooleanField(default=False)
    # Whether its last trial of the solver, on a tiny ward, failed.
    solver_fails = models.BooleanField(db_default=False)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
