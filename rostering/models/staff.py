"""Contracts, nurses, and the rules that hold for them."""

from __future__ import annotations

import datetime as dt
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

import solver_core
from rostering.models.base import (
    WEIGHTS,
    WardPart,
    Weighted,
    check_ranges,
    check_years,
    from_weight,
    to_weight,
)
from rostering.models.shifts import Skill
from rostering.models.wards import User, Ward
from solver_core import Rule as SolverRule
from solver_core.toolkit import WEEKDAYS, known_date, limits

DAY_MINUTES = 24 * 60
WEEK_MINUTES = 7 * DAY_MINUTES
MAX_OPENING_MINUTES = 2000 * 60


def saturday_and_sunday() -> list[str]:
    return ["Saturday", "Sunday"]


class Grade(WardPart):
    """A band or level of pay. Unlike a skill, a nurse has one at a time."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="grades")
    name = models.CharField(_("name"), max_length=100)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(name="grade_name", fields=["ward", "name"])]

    def __str__(self) -> str:
        return self.name


class Contract(WardPart):
    OF_GUESTS = "guest-from-another-ward"
    """The code of the one that stands in for guests' terms, which are those of their homes."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="contracts")
    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=500, blank=True)
    # Consecutive English weekday names.
    weekend = models.JSONField(_("weekend"), default=saturday_and_sunday, blank=True)
    # The latest: see `EarlierHours`. Empty: only the contract's own rules limit the hours.
    minutes_per_week = models.PositiveIntegerField(_("hours a week"), null=True, blank=True)
    # Such staff work only what they have offered, and are paid by the hour.
    is_bank = models.BooleanField(_("bank"), default=False)
    # What a day of leave is worth. Empty: the ward's commonest shift.
    day_minutes = models.PositiveIntegerField(_("usual day"), null=True, blank=True)
    # For a whole leave year on the contract's hours. Empty: no entitlement is kept.
    leave_minutes = models.PositiveIntegerField(_("annual leave a year"), null=True, blank=True)
    # Empty: one shift either way.
    tolerance_minutes = models.PositiveIntegerField(_("tolerance"), null=True, blank=True)
    # For each hour past the tolerance. Empty: hard.
    over_hours_weight = models.PositiveIntegerField(null=True, blank=True, default=10)
    under_hours_weight = models.PositiveIntegerField(null=True, blank=True, default=10)
    # Zero: these are not shared out.
    fair_nights_weight = models.PositiveIntegerField(_("share nights fairly"), default=0)
    fair_weekends_weight = models.PositiveIntegerField(_("share weekends fairly"), default=0)
    fair_holidays_weight = models.PositiveIntegerField(_("share holidays fairly"), default=0)
    fair_shifts_weight = models.PositiveIntegerField(_("share unpopular shifts fairly"), default=0)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="contract_code", fields=["ward", "code"])]

    def __str__(self) -> str:
        return self.name or self.code

    def clean(self) -> None:
        weights = (each.name for each in self._meta.fields if each.name.endswith("_weight"))
        week = (0, WEEK_MINUTES)
        check_ranges(
            self,
            minutes_per_week=week,
            tolerance_minutes=week,
            day_minutes=(0, DAY_MINUTES),
            leave_minutes=(0, MAX_OPENING_MINUTES),
            **dict.fromkeys(weights, WEIGHTS),
        )
        fortnight = list(WEEKDAYS * 2)
        if self.weekend not in (fortnight[at : at + n] for at in range(7) for n in range(1, 7)):
            raise ValidationError({"weekend": _("Choose one to six days that follow each other.")})


class Nurse(WardPart):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="nurses")
    # Rosters name a nurse by this code, so it never changes.
    code = models.CharField(_("code"), max_length=100)
    name = models.CharField(_("name"), max_length=500, blank=True)
    staff_number = models.CharField(_("staff number"), max_length=50, blank=True)
    email = models.EmailField(_("email"), blank=True)
    phone = models.CharField(_("phone"), max_length=50, blank=True)
    user = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="nurses")
    # For a guest, the same person on her home ward, which has her terms, leave and account.
    home = models.ForeignKey("self", models.RESTRICT, null=True, blank=True, related_name="guests")
    # These three are the latest terms, which may be yet to start: see `EarlierTerms`.
    contract = models.ForeignKey(Contract, models.RESTRICT, related_name="nurses")
    grade = models.ForeignKey(Grade, models.RESTRICT, null=True, blank=True, related_name="nurses")
    # Empty: the contract's.
    minutes_per_week = models.PositiveIntegerField(_("hours a week"), null=True, blank=True)
    skills = models.ManyToManyField(Skill, blank=True, related_name="nurses")
    supernumerary = models.BooleanField(_("not counted in the numbers"), default=False)
    first_day = models.DateField(_("first day of employment"), null=True, blank=True)
    last_day = models.DateField(_("last day of employment"), null=True, blank=True)
    # How far ahead of the contract or a fair share the nurse was before the first roster here.
    opening_minutes = models.IntegerField(_("hours ahead"), default=0)
    opening_nights = models.FloatField(_("nights ahead"), default=0)
    opening_weekends = models.FloatField(_("weekends ahead"), default=0)
    opening_holidays = models.FloatField(_("holidays ahead"), default=0)
    position = models.PositiveIntegerField(default=0)
    erased_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["position", "pk"]
        constraints = [
            models.UniqueConstraint(name="nurse_code", fields=["ward", "code"]),
            models.UniqueConstraint(name="one_nurse_a_login", fields=["ward", "user"]),
            models.UniqueConstraint(name="one_guest_a_ward", fields=["ward", "home"]),
            models.CheckConstraint(
                name="employment_dates",
                condition=Q(first_day=None) | Q(last_day=None) | Q(last_day__gte=F("first_day")),
                violation_error_message=_("The last day cannot be before the first."),
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.code

    def clean(self) -> None:
        days = (-limits.MAX_DAYS, limits.MAX_DAYS)
        check_ranges(
            self,
            minutes_per_week=(0, WEEK_MINUTES),
            opening_minutes=(-MAX_OPENING_MINUTES, MAX_OPENING_MINUTES),
            opening_nights=days,
            opening_weekends=days,
            opening_holidays=days,
        )
        check_years("first_day", self.first_day)
        check_years("last_day", self.last_day)
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValidationError({"last_day": _("The last day cannot be before the first.")})

    @property
    def weekly_minutes(self) -> int | None:
        """Under the latest terms: the nurse's own hours a week, or else the contract's."""
        own = self.minutes_per_week
        return self.contract.minutes_per_week if own is None else own

    @property
    def person_id(self) -> int:
        """The same on every ward that the nurse works on: the id of her row at home."""
        return self.home_id or self.pk

    def is_employed_on(self, date: dt.date) -> bool:
        return (self.first_day or date) <= date <= (self.last_day or date)


def _to_json(value: object) -> object:
    if isinstance(value, tuple):
        return [_to_json(each) for each in value]
    return value.isoformat() if isinstance(value, dt.date) else value


def _from_json(value: object) -> object:
    """A list, and the lists in it, as a pattern has them."""
    if not isinstance(value, list):
        return value
    return tuple(tuple(each) if isinstance(each, list) else each for each in value)


class Rule(Weighted):
    """One of `solver_core.RULES`, for a contract or for one nurse."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="rules")
    contract = models.ForeignKey(
        Contract, models.CASCADE, null=True, blank=True, related_name="rules"
    )
    nurse = models.ForeignKey(Nurse, models.CASCADE, null=True, blank=True, related_name="rules")
    name = models.CharField(_("rule"), max_length=50)
    # The fields that the rule's class declares, as in a ward file.
    parameters = models.JSONField(default=dict, blank=True)
    counted = models.BooleanField(default=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="rule_has_one_owner",
                condition=Q(contract=None, nurse__isnull=False)
                | Q(contract__isnull=False, nurse=None),
            )
        ]

    def __str__(self) -> str:
        return self.to_solver().describe({})

    def to_solver(self) -> SolverRule:
        kind = solver_core.RULES[self.name]
        own: dict[str, Any] = {name: _from_json(value) for name, value in self.parameters.items()}
        if isinstance(anchor := own.get("anchor"), str):
            own["anchor"] = known_date(anchor) or anchor
        return kind(weight=to_weight(self.weight), counted=self.counted, **own)

    @classmethod
    def from_solver(cls, rule: SolverRule, owner: Contract | Nurse) -> Rule:
        """An unsaved row for this rule."""
        values = ((each, getattr(rule, each.name)) for each in rule.parameters())
        own = {each.name: _to_json(value) for each, value in values if value or not each.advanced}
        return cls(
            ward_id=owner.ward_id,
            contract=owner if isinstance(owner, Contract) else None,
            nurse=owner if isinstance(owner, Nurse) else None,
            name=rule.name,
            parameters=own,
            weight=from_weight(rule.weight),
            counted=rule.counted,
        )


class Pair(Weighted):
    class Kind(models.TextChoices):
        APART = "apart", _("Never on the same shift")
        TOGETHER = "together", _("The first only works with the second")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="pairs")
    first = models.ForeignKey(Nurse, models.CASCADE, related_name="pairs_as_first")
    second = models.ForeignKey(Nurse, models.CASCADE, related_name="pairs_as_second")
    # For `together`: further mentors, of whom any one will do in place of the second.
    others = models.ManyToManyField(Nurse, blank=True, related_name="pairs_as_other")
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="pair_of_two",
                condition=~Q(first=F("second")),
                violation_error_message=_("Choose two different nurses."),
            ),
            models.CheckConstraint(name="pair_kind", condition=Q(kind__in=["apart", "together"])),
        ]

    def __str__(self) -> str:
        return f"{self.first}, {self.second}"

    @property
    def partners(self) -> list[Nurse]:
        """All but the first."""
        return [self.second, *self.others.all()]

    def clean(self) -> None:
        check_ranges(self, weight=WEIGHTS)
        if self.first_id and self.first_id == self.second_id:
            raise ValidationError({"second": _("Choose two different nurses.")})
