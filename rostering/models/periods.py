"""Periods, and what is asked for or fixed on their dates."""

import datetime as dt
from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.urls import reverse
from django.utils.formats import date_format, time_format
from django.utils.translation import gettext_lazy as _

from rostering.dates import days_from, month_end
from rostering.models.base import WardPart, Weighted, done_by
from rostering.models.hospital import Loan
from rostering.models.shifts import ShiftType, Skill
from rostering.models.staff import Nurse
from rostering.models.wards import Ward
from solver_core.toolkit import limits

STANDING = ("pending", "approved")


def at_work(
    nurses: models.QuerySet[Nurse], first: dt.date, last: dt.date
) -> models.QuerySet[Nurse]:
    """Those of these who are employed, or here on loan, on any of these days."""
    loans = Loan.objects.filter(guest=OuterRef("pk"), first_day__lte=last)
    here = nurses.filter(Q(home=None) | Exists(loans.exclude(last_day__lt=first)))
    return here.exclude(first_day__gt=last).exclude(last_day__lt=first)


class Period(WardPart):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="periods")
    # The title in exported files. An INRC solution names its instance by it.
    name = models.CharField(_("name"), max_length=500, blank=True)
    start = models.DateField(_("first day"))
    end = models.DateField(_("last day"))
    deadline = models.DateField(_("last day for requests"), null=True, blank=True)
    # For each cell that differs from its `PeriodNurse.baseline`. Empty: hard.
    baseline_weight = models.PositiveIntegerField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    closed_at = models.DateTimeField(null=True, blank=True)
    closed_by = done_by()
    # How the ward paid when the period was closed: see `time_account.closing`.
    pay_rules = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["-start", "-pk"]
        constraints = [
            models.CheckConstraint(
                name="period_dates",
                condition=Q(end__gte=F("start")),
                violation_error_message=_("The last day cannot be before the first."),
            )
        ]

    def __str__(self) -> str:
        if self.start.day == 1 and self.end == month_end(self.start):
            return date_format(self.start, "YEAR_MONTH_FORMAT")
        return f"{date_format(self.start)} – {date_format(self.end)}"

    def get_absolute_url(self) -> str:
        return reverse("period", args=[self.pk])

    @property
    def staff(self) -> models.QuerySet[Nurse]:
        """Those employed on some day of the period, and the guests on loan on some day of it."""
        return at_work(self.ward.nurses.all(), self.start, self.end)

    @property
    def dates(self) -> list[dt.date]:
        return days_from(self.start, self.end)


class PeriodNurse(WardPart):
    """What one nurse brings into a period, as imported or pasted. An empty field was not given."""

    ward_path = "period__ward"

    period = models.ForeignKey(Period, models.CASCADE, related_name="entries")
    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="entries")
    # Cells of the days just before the period, oldest first.
    history = models.JSONField(null=True, blank=True)
    # Names of the hard rules that may be broken, at a high price.
    waive = models.JSONField(default=list, blank=True)
    # A row to stay close to.
    baseline = models.JSONField(null=True, blank=True)
    # Balances at the period's start, in place of those carried from earlier rosters.
    minutes_balance = models.IntegerField(null=True, blank=True)
    nights_balance = models.FloatField(null=True, blank=True)
    weekends_balance = models.FloatField(null=True, blank=True)
    holidays_balance = models.FloatField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_entry_a_nurse", fields=["period", "nurse"])
        ]

    def __str__(self) -> str:
        return f"{self.nurse}, {self.period}"

    @property
    def balances(self) -> dict[str, float]:
        """Those that were given, by measure."""
        measures = ("minutes", "nights", "weekends", "holidays")
        given = {measure: getattr(self, f"{measure}_balance") for measure in measures}
        return {measure: value for measure, value in given.items() if value is not None}


class RequestQuerySet(models.QuerySet["Request"]):
    def standing(self) -> "RequestQuerySet":
        """Neither declined nor withdrawn."""
        return self.filter(state__in=STANDING)

    def singly(self) -> "RequestQuerySet":
        """Not the days of a proposed roster."""
        return self.filter(proposed=False)

    def touching(self, first: dt.date, last: dt.date) -> "RequestQuerySet":
        return self.filter(date__lte=last, until__gte=first)


class Request(Weighted):
    """A wish or leave. It belongs to dates, so it can be made before their period exists."""

    class Kind(models.TextChoices):
        DAY_OFF = "day_off", _("Day off")
        DAY_ON = "day_on", _("Day on")
        SHIFT_OFF = "shift_off", _("Not this shift")
        SHIFT_ON = "shift_on", _("This shift")
        LEAVE = "leave", _("Leave")

    class State(models.TextChoices):
        PENDING = "pending", _("Waiting")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Reason(models.TextChoices):
        ANNUAL = "annual", _("Annual leave")
        SICK = "sick", _("Sickness")
        PARENTAL = "parental", _("Parental leave")
        UNPAID = "unpaid", _("Unpaid leave")
        OTHER = "other", _("Other")

    MAX_DAYS = 3 * 366
    HALVES = {"morning": (dt.time(0), dt.time(12)), "afternoon": (dt.time(12), dt.time(0))}
    ward_path = "nurse__ward"

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="requests")
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    date = models.DateField(_("from"))
    until = models.DateField(_("until"))
    shift = models.ForeignKey(
        ShiftType, models.RESTRICT, null=True, blank=True, related_name="requests"
    )
    reason = models.CharField(_("reason for leave"), max_length=10, choices=Reason, blank=True)
    # Part of each day. A `to_time` that is not after `from_time` is on the next day.
    from_time = models.TimeField(_("from what time"), null=True, blank=True)
    to_time = models.TimeField(_("until what time"), null=True, blank=True)
    # What the leave is worth, if somebody said: for each calendar day, or else in all.
    paid_minutes = models.PositiveIntegerField(null=True, blank=True)
    given_minutes = models.PositiveIntegerField(_("hours"), null=True, blank=True)
    # What each day credits unless `paid_minutes` does. `terms.leave_hours` keeps it.
    minutes_by_day = models.JSONField(default=list, blank=True)
    # It was booked when a day was a seventh of a week, and the manager has yet to review it.
    old_credit = models.BooleanField(default=False)
    # One day of a roster that the nurse proposes for herself: see `requests.proposals`.
    proposed = models.BooleanField(default=False)
    note = models.CharField(_("note"), max_length=500, blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PENDING)
    created_by = done_by()
    created_at = models.DateTimeField(auto_now_add=True)
    decided_by = done_by()
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_note = models.CharField(_("reply"), max_length=500, blank=True)

    objects = RequestQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["nurse", "until"])]
        constraints = [
            models.CheckConstraint(
                name="request_dates",
                condition=Q(until__gte=F("date")),
                violation_error_message=_("The last day cannot be before the first."),
            ),
            models.CheckConstraint(
                name="request_shift_fits_kind",
                condition=Q(kind__in=["shift_off", "shift_on"], shift__isnull=False)
                | Q(kind__in=["day_off", "day_on", "leave"], shift=None),
                violation_error_message=_("Choose a shift for a shift request, and only then."),
            ),
            models.CheckConstraint(
                name="leave_is_hard", condition=~Q(kind="leave") | Q(weight=None)
            ),
            models.CheckConstraint(
                name="request_state",
                condition=Q(state__in=["pending", "approved", "declined", "withdrawn"]),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.nurse}: {self.get_kind_display()}, {date_format(self.date)}"

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields(exclude)
        for name, most in (
            ("weight", limits.MAX_WEIGHT),
            ("paid_minutes", limits.MAX_PAID_MINUTES),
        ):
            if (getattr(self, name) or 0) > most:
                raise ValidationError({name: _("This can be %(most)d at most.") % {"most": most}})

    @property
    def is_leave(self) -> bool:
        return self.kind == self.Kind.LEAVE

    @property
    def is_part_day(self) -> bool:
        return self.from_time is not None

    @property
    def minutes(self) -> int:
        """What leave is worth in all. For unpaid leave, that is the time not owed."""
        if self.paid_minutes and self.reason != self.Reason.UNPAID:
            return self.paid_minutes * ((self.until - self.date).days + 1)
        return sum(self.minutes_by_day)

    @property
    def stands(self) -> bool:
        return self.state in STANDING

    @property
    def is_waiting(self) -> bool:
        return self.state == self.State.PENDING

    @property
    def is_must(self) -> bool:
        """A wish that may not be refused."""
        return self.weight is None and not self.is_leave

    @property
    def what(self) -> str:
        """For example "Annual leave" or "Not Night". A reason for leave is private."""
        if self.is_leave and self.reason and self.reason != self.Reason.OTHER:
            return str(self.Reason(self.reason).label)
        if self.kind == self.Kind.DAY_OFF and self.is_part_day:
            return str(_("Time off"))
        if self.shift is None:
            return str(self.Kind(self.kind).label)
        text = _("Not %(shift)s") if self.kind == self.Kind.SHIFT_OFF else _("Work %(shift)s")
        return text % {"shift": self.shift}

    @property
    def when(self) -> str:
        days = dict.fromkeys((self.date, self.until))
        dates = " – ".join(date_format(day) for day in days)
        return f"{dates}, {self.part_of_day}" if self.is_part_day else dates

    @property
    def part_of_day(self) -> str:
        if self.from_time is None or self.to_time is None:
            return ""
        names = {self.HALVES["morning"]: _("morning"), self.HALVES["afternoon"]: _("afternoon")}
        times = self.from_time, self.to_time
        return str(names.get(times) or "–".join(map(time_format, times)))

    @property
    def summary(self) -> str:
        return f"{self.what}, {self.when}"

    def days_within(self, first: dt.date, last: dt.date) -> int:
        return max(0, (min(self.until, last) - max(self.date, first)).days + 1)


class Pin(WardPart):
    """A cell that the solver may not change. With no shift it is a free day."""

    ward_path = "nurse__ward"

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="pins")
    date = models.DateField(_("date"))
    shift = models.ForeignKey(
        ShiftType, models.RESTRICT, null=True, blank=True, related_name="pins"
    )
    role = models.ForeignKey(Skill, models.SET_NULL, null=True, blank=True, related_name="pins")
    created_by = done_by()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_pin_a_cell", fields=["nurse", "date"])]

    def __str__(self) -> str:
        return f"{self.nurse}, {date_format(self.date)}"
