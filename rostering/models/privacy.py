"""What it takes to find all of a person's data, and how long data is kept."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from rostering.models.base import WardPart
from rostering.models.staff import Nurse
from rostering.models.wards import User


class FormerLogin(WardPart):
    """The account that a nurse had until she was deactivated. Erasing her reaches it by this."""

    ward_path = "nurse__ward"

    nurse = models.ForeignKey(Nurse, models.CASCADE, related_name="former_logins")
    user = models.ForeignKey(User, models.CASCADE, related_name="former_nurses")

    class Meta:
        constraints = [models.UniqueConstraint(name="former_login_once", fields=["nurse", "user"])]

    def __str__(self) -> str:
        return str(self.nurse)


class Retention(models.Model):
    """For the whole site. A kind that has no row is kept for good."""

    class Kind(models.TextChoices):
        NOTICES = "notices", _("Notices")
        SIGN_INS = "sign_ins", _("Sign-ins")
        ACTIVITY = "activity", _("Activity")
        DRAFTS = "drafts", _("Drafts and solver runs")
        REASONS = "reasons", _("Reasons for absence, and notes on requests")
        LEAVERS = "leavers", _("People who have left")

    MAX_MONTHS = 1200

    kind = models.CharField(max_length=10, choices=Kind, unique=True)
    months = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [
            models.CheckConstraint(name="kept_a_month", condition=models.Q(months__gte=1))
        ]

    def __str__(self) -> str:
        return self.get_kind_display()
