"""What people are told, on the site and by email."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rostering.models.accounts import Link
from rostering.models.base import WardPart
from rostering.models.wards import User, Ward


class Notice(WardPart):
    class Kind(models.TextChoices):
        PUBLISHED = "published", _("Published")
        CHANGED = "changed", _("Changed")
        REQUEST = "request", _("Request")
        SWAP = "swap", _("Swap")
        ACCOUNT = "account", _("Account")
        DRAFT = "draft", _("Draft")

    ward = models.ForeignKey(Ward, models.CASCADE, related_name="notices")
    user = models.ForeignKey(User, models.CASCADE, related_name="notices")
    kind = models.CharField(max_length=10, choices=Kind)
    title = models.TextField()
    text = models.TextField(blank=True)
    # The page that it is about.
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)
    read_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["user", "read_at"])]

    def __str__(self) -> str:
        return self.title


class Mail(models.Model):
    """An email in the outbox. It stays until a mail server has taken it."""

    ward = models.ForeignKey(Ward, models.CASCADE, null=True, blank=True, related_name="outbox")
    to = models.EmailField()
    subject = models.TextField()
    text = models.TextField()
    # Its address is added below the text.
    link = models.ForeignKey(Link, models.CASCADE, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    # When to try next. Empty: given up.
    due_at = models.DateTimeField(null=True, blank=True, default=timezone.now, db_index=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.subject
