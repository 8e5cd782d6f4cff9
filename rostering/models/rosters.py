"""Versions of a period's roster, and the edits made to drafts."""

import json
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from rostering.models.base import Snapshot, WardPart, done_by
from rostering.models.periods import Period
from rostering.models.runs import Run
from rostering.models.shifts import ShiftType, Skill
from solver_core import Problem, problem_from_dict

_FROZEN = frozenset(
    {"cells", "roles", "problem_data", "targets", "penalty", "feasible", "published_at"}
)
_LONGEST_REMEMBERED = 200_000
"""Characters of a stored problem. With the number remembered, it bounds the memory."""


def _read_problem(text: str) -> Problem:
    return problem_from_dict(json.loads(text))


# Kept by their whole text and not by a roster's id, so that they cannot be out of date. Each pin
# gives a draft another problem, and those must not push out the published ones.
_published_problem = lru_cache(maxsize=128)(_read_problem)
_draft_problem = lru_cache(maxsize=8)(_read_problem)


class PublishedRosterError(Exception):
    """Something tried to change or delete a published roster."""


class RosterQuerySet(models.QuerySet["Roster"]):
    def drafts(self) -> "RosterQuerySet":
        return self.filter(published_at=None)

    def published(self) -> "RosterQuerySet":
        """The latest first: a period's first is the one in force."""
        return self.exclude(published_at=None).order_by("-published_at", "-pk")

    def light(self) -> "RosterQuerySet":
        """Without the large fields, for lists."""
        return self.defer("problem_data", "targets", "cells", "roles")

    def update(self, **fields: Any) -> int:
        self.refuse_if_published(fields)
        return super().update(**fields)

    def delete(self) -> tuple[int, dict[str, int]]:
        self.refuse_if_published()
        return super().delete()

    def refuse_if_published(self, fields: Iterable[str] = _FROZEN) -> None:
        if _FROZEN.intersection(fields) and self.published().exists():
            raise PublishedRosterError("A published roster never changes. Add a version instead.")


class Roster(Snapshot):
    """A numbered version. A draft can be edited; a published one never changes."""

    class Source(models.TextChoices):
        SOLVED = "solved", _("Solved")
        REPAIRED = "repaired", _("Repaired")
        UPLOADED = "uploaded", _("Uploaded")
        EDITED = "edited", _("Made by hand")
        SWAPPED = "swapped", _("Swap")
        TOGETHER = "together", _("Solved with other wards")

    period = models.ForeignKey(Period, models.CASCADE, related_name="rosters")
    number = models.PositiveIntegerField()
    source = models.CharField(max_length=10, choices=Source)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, blank=True, related_name="roster")
    based_on = models.ForeignKey(
        "self", models.SET_NULL, null=True, blank=True, related_name="later_versions"
    )
    # The published version that it was made from. If another is in force by now, it lags behind.
    follows = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    note = models.CharField(_("note"), max_length=500, blank=True)
    # Nurse code to one cell a day: a shift's code, or "-".
    cells = models.JSONField()
    # Who has which role, as in a score's JSON. Only a published version stores them.
    roles = models.JSONField(default=list, blank=True)
    # The score of `cells`, for lists.
    penalty = models.PositiveBigIntegerField()
    feasible = models.BooleanField()
    # Goes up with each edit, so that an editor can tell what it has not seen.
    revision = models.PositiveIntegerField(default=0)
    created_by = done_by()
    created_at = models.DateTimeField(auto_now_add=True)
    published_by = done_by()
    published_at = models.DateTimeField(null=True, blank=True)
    # Who confirmed publishing it although it breaks a hard rule, and why.
    override_by = done_by()
    override_at = models.DateTimeField(null=True, blank=True)
    override_reason = models.CharField(_("reason"), max_length=500, blank=True)
    # When an erasure last changed a name and a code in it, which is all that may ever change.
    redacted_at = models.DateTimeField(null=True, blank=True)

    objects = RosterQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(name="roster_number", fields=["period", "number"]),
            models.CheckConstraint(
                name="broken_rules_need_an_override",
                condition=Q(published_at=None) | Q(feasible=True) | Q(override_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return gettext("Version %(number)d") % {"number": self.number}

    def save(self, **options: Any) -> None:
        if self.pk:
            stored = Roster.objects.filter(pk=self.pk)
            stored.refuse_if_published(options.get("update_fields") or _FROZEN)
        super().save(**options)

    def get_absolute_url(self) -> str:
        return reverse("roster", args=[self.pk])

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        Roster.objects.filter(pk=self.pk).refuse_if_published()
        return super().delete(*args, **options)

    @cached_property
    def problem(self) -> Problem:
        """It is checked once for all nurses' pages, and once for a run of edits."""
        if len(text := json.dumps(self.problem_data)) > _LONGEST_REMEMBERED:
            return problem_from_dict(self.problem_data)
        return (_published_problem if self.is_published else _draft_problem)(text)

    def take_snapshot(self, snapshot: dict[str, Any]) -> list[str]:
        """Gives a draft another problem, in memory. Returns the names of the fields to save."""
        self.__dict__.pop("problem", None)
        for name, value in snapshot.items():
            setattr(self, name, value)
        return list(snapshot)

    @property
    def is_published(self) -> bool:
        return self.published_at is not None


class RosterEdit(WardPart):
    """One step of editing a draft: what took it to `revision`."""

    ward_path = "roster__period__ward"

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="edits")
    revision = models.PositiveIntegerField()
    # Objects with `nurse` (a code), `date`, `before`, `after`, `pin_before` and `pin_after`,
    # and optionally `role_before` and `role_after`.
    # Empty when the draft was brought up to date, which may have changed anything.
    changes = models.JSONField()
    # A redo undoes an undo.
    undoes = models.OneToOneField(
        "self", models.CASCADE, null=True, blank=True, related_name="undone_by"
    )
    created_by = done_by()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["revision"]
        constraints = [
            models.UniqueConstraint(name="one_edit_a_revision", fields=["roster", "revision"])
        ]

    def __str__(self) -> str:
        return f"{self.roster}.{self.revision}"


class AgencyFill(WardPart):
    """Outside staff booked for an open shift. The booking holds for every version."""

    ward_path = "period__ward"

    period = models.ForeignKey(Period, models.CASCADE, related_name="agency_fills")
    date = models.DateField(_("date"))
    shift = models.ForeignKey(ShiftType, models.RESTRICT, related_name="agency_fills")
    skill = models.ForeignKey(
        Skill, models.RESTRICT, null=True, blank=True, related_name="agency_fills"
    )
    count = models.PositiveSmallIntegerField(_("nurses"), default=1)
    agency = models.CharField(_("agency"), max_length=200, blank=True)
    note = models.CharField(_("note"), max_length=500, blank=True)
    created_by = done_by()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["date", "pk"]
        constraints = [models.CheckConstraint(name="agency_count", condition=Q(count__gte=1))]

    def __str__(self) -> str:
        return f"{self.shift}, {date_format(self.date)}"
