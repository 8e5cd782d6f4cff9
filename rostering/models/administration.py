"""What site administrators have done to accounts."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from rostering.models.base import done_by
from rostering.models.wards import User


class AccountEvent(models.Model):
    class Kind(models.TextChoices):
        CLOSED = "closed", pgettext_lazy("an account", "Closed")
        REOPENED = "reopened", _("Reopened")
        LINK_MAILED = "link_mailed", _("Recovery link emailed")
        LINK_SHOWN = "link_shown", _("Recovery link handed out")
        LINK_USED = "link_used", _("Recovery link used")
        CODES_RESET = "codes_reset", _("Authenticator removed")
        MADE_MANAGER = "made_manager", _("Made manager of a ward that had none")
        APPOINTED = "appointed", _("Made a site administrator")
        DISMISSED = "dismissed", _("No longer a site administrator")

    user = models.ForeignKey(User, models.CASCADE, related_name="account_events")
    actor = done_by()
    at = models.DateTimeField(auto_now_add=True)
    kind = models.CharField(max_length=20, choices=Kind)
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.get_kind_display()
