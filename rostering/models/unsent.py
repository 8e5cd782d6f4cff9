from django.db import models

from rostering.models.wards import User


class UnsentForm(models.Model):
    """What someone had typed on a page when their sign-in ended."""

    user = models.ForeignKey(User, models.CASCADE, related_name="unsent_forms")
    path = models.CharField(max_length=500)
    title = models.CharField(max_length=200)
    # Only the page's script reads these: see `typed.js`.
    fields = models.JSONField()
    saved_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-saved_at"]
        constraints = [models.UniqueConstraint(name="one_unsent_a_page", fields=["user", "path"])]

    def __str__(self) -> str:
        return self.title
