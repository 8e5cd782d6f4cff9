"""How people prove who they are, besides a password, and the record of when they did."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rostering.models.wards import User


class SignIn(models.Model):
    """One try at signing in."""

    class Way(models.TextChoices):
        PASSWORD = "password", _("Password")
        CODE = "code", _("Authenticator code")
        RECOVERY = "recovery", _("Recovery code")
        PROVIDER = "provider", _("Single sign-on")
        LINK = "link", _("One-time link")

    class Outcome(models.TextChoices):
        ENTERED = "entered", _("Signed in")
        CODE_ASKED = "code_asked", _("Asked for a code")
        FAILED = "failed", _("Failed")
        LOCKED = "locked", _("Failed, and locked")

    # Empty: there is no such account. The name is not kept, since it may be a misplaced password.
    user = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="sign_ins")
    at = models.DateTimeField(default=timezone.now, db_index=True)
    way = models.CharField(max_length=10, choices=Way)
    outcome = models.CharField(max_length=10, choices=Outcome)
    address = models.GenericIPAddressField(null=True, blank=True)
    # The kind of browser and system, such as "Firefox, Windows".
    device = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        return f"{self.get_way_display()}: {self.get_outcome_display()}"


class Authenticator(models.Model):
    """The app whose codes an account needs after its password."""

    user = models.OneToOneField(User, models.CASCADE, related_name="authenticator")
    # Codes are worked out from it, so it cannot be hashed.
    secret = models.CharField(max_length=64)
    # The half minute of the last code that was accepted. No code up to it works again.
    last_step = models.BigIntegerField(default=0)
    # Digests of those that are unused.
    recovery_codes = models.JSONField(default=list)
    # Wrong codes since the last right one.
    failures = models.PositiveIntegerField(default=0)
    locked_until = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return str(self.user)


class Identity(models.Model):
    """Who an account is at the provider of single sign-on."""

    user = models.OneToOneField(User, models.CASCADE, related_name="identity")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    # What the person's groups gave at the last sign-in, such as "manager:3".
    group_roles = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_account_a_subject", fields=["issuer", "subject"])
        ]

    def __str__(self) -> str:
        return self.subject
