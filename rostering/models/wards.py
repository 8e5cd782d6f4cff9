"""Wards and the people who may use them."""

from zoneinfo import ZoneInfo

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.dates import WEEKDAYS as WEEKDAY_NAMES
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from rostering.models.base import WEIGHTS, WardPart, check_ranges, check_years
from solver_core.toolkit import WEEKDAYS, limits

WEEKDAY_CHOICES = [(day, WEEKDAY_NAMES[index]) for index, day in enumerate(WEEKDAYS)]


class User(AbstractUser):
    """An account. What it may do follows from its memberships."""

    # Empty: the browser's. That of her last visit is kept, for mail and notices.
    language = models.CharField(max_length=10, blank=True)
    browser_language = models.CharField(max_length=10, blank=True)

    def __str__(self) -> str:
        return self.get_full_name() or self.username


def validate_time_zone(name: str) -> None:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise ValidationError(_("This is not a known time zone.")) from error


class Ward(WardPart):
    class Edges(models.TextChoices):
        OPEN = "open", _("Runs may carry on into the next period")
        CLOSED = "closed", _("Each period is judged on its own")

    class Country(models.TextChoices):
        GB = "GB", _("United Kingdom")
        US = "US", _("United States")
        DE = "DE", _("Germany")
        NL = "NL", _("Netherlands")
        BR = "BR", _("Brazil")

    class DateFormat(models.TextChoices):
        DAY_MONTH = "d mon y", "31 Mar 2027"
        MONTH_DAY = "mon d, y", "Mar 31, 2027"
        SLASHES = "d/m/y", "31/03/2027"
        DOTS = "d.m.y", "31.03.2027"
        DASHES = "d-m-y", "31-03-2027"
        ISO = "y-m-d", "2027-03-31"

    class Clock(models.TextChoices):
        H24 = "24h", "19:30"
        H12 = "12h", "7:30 PM"

    class Paper(models.TextChoices):
        A4 = "A4", "A4"
        LETTER = "Letter", _("US Letter")

    ward_path = ""

    name = models.CharField(_("name"), max_length=500)
    hospital = models.ForeignKey(
        "rostering.Hospital", models.SET_NULL, null=True, blank=True, related_name="wards"
    )
    # A pool is a home for nurses who work on other wards.
    is_pool = models.BooleanField(_("float pool"), default=False)
    time_zone = models.CharField(
        _("time zone"), max_length=64, default="UTC", validators=[validate_time_zone]
    )
    # Whose working-time rules the rosters are held against.
    country = models.CharField(_("country"), max_length=2, choices=Country, blank=True)
    # Empty: as the reader's language has it.
    date_format = models.CharField(_("dates"), max_length=10, choices=DateFormat, blank=True)
    clock = models.CharField(_("times"), max_length=3, choices=Clock, blank=True)
    paper = models.CharField(_("paper"), max_length=6, choices=Paper, default=Paper.A4)
    # Where holidays are offered from, as ISO 3166 codes. Only `Holiday` rows count.
    holiday_country = models.CharField(_("country"), max_length=3, blank=True)
    holiday_region = models.CharField(_("region"), max_length=40, blank=True)
    week_start = models.CharField(
        _("weeks start on"), max_length=9, choices=WEEKDAY_CHOICES, default="Monday"
    )
    edges = models.CharField(_("period edges"), max_length=6, choices=Edges, default=Edges.OPEN)
    all_rules = models.BooleanField(_("count the rules that INRC scoring omits"), default=False)
    # Empty: minimum cover is hard.
    open_shift_weight = models.PositiveIntegerField(
        _("penalty for an open shift"), null=True, blank=True
    )
    change_weight = models.PositiveIntegerField(_("penalty for a change in a repair"), default=50)
    request_weight = models.PositiveIntegerField(_("penalty for a refused request"), default=10)
    request_allowance = models.PositiveSmallIntegerField(
        _("requests for each nurse and period"), null=True, blank=True
    )
    # Whether a day off is the calendar day, which bars the night before too.
    whole_days_off = models.BooleanField(_("a day off is the whole calendar day"), default=False)
    self_rostering = models.BooleanField(_("nurses may propose their whole roster"), default=False)
    leave_year_month = models.PositiveSmallIntegerField(_("leave year starts in"), default=1)
    # Whether a night over a change of the clocks is paid by the time that passed, or by the clock.
    pays_elapsed_time = models.BooleanField(_("when the clocks change"), default=False)
    is_demo = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.CheckConstraint(name="ward_edges", condition=Q(edges__in=["open", "closed"]))
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("ward", args=[self.pk])

    def clean(self) -> None:
        check_ranges(
            self,
            open_shift_weight=WEIGHTS,
            change_weight=WEIGHTS,
            request_weight=WEIGHTS,
            leave_year_month=(1, 12),
            request_allowance=(0, limits.MAX_DAYS),
        )

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def first_weekday(self) -> int:
        """`week_start`, numbered as `date.weekday()` does."""
        return WEEKDAYS.index(self.week_start)


class Role(models.TextChoices):
    MANAGER = "manager", _("Manager")
    NURSE = "nurse", _("Nurse")


class Membership(WardPart):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(
        pgettext_lazy("what a login may do", "role"), max_length=10, choices=Role
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_role_in_a_ward", fields=["ward", "user"]),
            models.CheckConstraint(name="membership_role", condition=Q(role__in=Role.values)),
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.get_role_display()}"


class Holiday(WardPart):
    ward = models.ForeignKey(Ward, models.CASCADE, related_name="holidays")
    date = models.DateField(_("date"))
    name = models.CharField(_("name"), max_length=500, blank=True)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(name="one_holiday_a_day", fields=["ward", "date"])]

    def __str__(self) -> str:
        return self.name or self.date.isoformat()

    def clean(self) -> None:
        check_years("date", self.date)
