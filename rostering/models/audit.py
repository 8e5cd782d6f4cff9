import datetime as dt

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from rostering.models.base import WardPart, done_by
from rostering.models.periods import Period
from rostering.models.wards import Ward


class AuditEntry(WardPart):
    """Who changed what. Names are copied in, so an entry still reads after they are gone."""

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="audit_entries")
    period = models.ForeignKey(
        Period, models.SET_NULL, null=True, blank=True, related_name="audit_entries"
    )
    actor = done_by()
    actor_name = models.TextField(blank=True)
    at = models.DateTimeField(auto_now_add=True)
    # The model's name and a verb, such as "roster.published".
    action = models.CharField(max_length=60)
    subject_id = models.PositiveBigIntegerField(null=True, blank=True)
    subject_name = models.TextField(blank=True)
    text = models.TextField()
    details = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def day(self) -> dt.date:
        return timezone.localdate(self.at)

    @property
    def is_edit(self) -> bool:
        """An edit's text names the cells, and `subject_name` the version."""
        return self.action in ("roster.edited", "roster.undone")
