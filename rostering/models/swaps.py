"""Changes to a published roster that nurses ask for."""

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from rostering.models.base import WardPart, done_by
from rostering.models.periods import Period
from rostering.models.rosters import Roster
from rostering.models.staff import Nurse

OPEN = ("offered", "accepted")


class Swap(WardPart):
    """The taker gets a shift: the giver's, perhaps for one in return, or else an open one."""

    class State(models.TextChoices):
        OFFERED = "offered", _("Waiting for the colleague")
        ACCEPTED = "accepted", _("Waiting for the manager")
        APPROVED = "approved", _("Approved")
        DECLINED = "declined", _("Declined by the colleague")
        REFUSED = "refused", _("Not approved")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("No longer possible")

    ward_path = "period__ward"

    period = models.ForeignKey(Period, models.CASCADE, related_name="swaps")
    giver = models.ForeignKey(
        Nurse, models.CASCADE, null=True, blank=True, related_name="swaps_as_giver"
    )
    taker = models.ForeignKey(Nurse, models.CASCADE, related_name="swaps_as_taker")
    date = models.DateField(_("date"))
    # Shifts are named by their codes, as in a roster's cells.
    shift = models.CharField(_("shift"), max_length=100)
    return_date = models.DateField(null=True, blank=True)
    return_shift = models.CharField(max_length=100, blank=True)
    note = models.CharField(_("message"), max_length=500, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OFFERED)
    created_at = models.DateTimeField(auto_now_add=True)
    decided_by = done_by()
    decided_at = models.DateTimeField(null=True, blank=True)
    decision_note = models.CharField(_("reply"), max_length=500, blank=True)
    # The version that its approval published.
    roster = models.OneToOneField(
        Roster, models.SET_NULL, null=True, blank=True, related_name="swap"
    )

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                name="swap_of_two", condition=Q(giver=None) | ~Q(giver=F("taker"))
            ),
            models.CheckConstraint(
                name="swap_return_is_whole",
                condition=Q(return_date=None, return_shift="")
                | (Q(return_date__isnull=False, giver__isnull=False) & ~Q(return_shift="")),
            ),
            models.UniqueConstraint(
                name="one_open_offer_a_shift_and_colleague",
                fields=["period", "giver", "taker", "date"],
                condition=Q(state__in=OPEN),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.taker}, {date_format(self.date)}"

    @property
    def standing(self) -> str:
        """Its state, or `lapsed` if one of its days has passed with no decision."""
        first = min(self.date, self.return_date or self.date)
        passed = first < timezone.localdate(timezone=self.period.ward.zone)
        return self.State.LAPSED if passed and self.state in OPEN else self.state

    @property
    def standing_label(self) -> str:
        return str(self.State(self.standing).label)

    @property
    def nurses(self) -> list[Nurse]:
        """Whoever asked for it comes first."""
        return [self.giver, self.taker] if self.giver else [self.taker]
