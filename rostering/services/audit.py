"""The trail of who changed what."""

from rostering.models import AuditEntry, Period, User, WardPart
from rostering.services.access import ward_of


def record(actor: User | None, subject: WardPart, verb: str, text: str, **details: object) -> None:
    """For example `record(user, nurse, "added", _("Added Ana"))`. Call it before a deletion."""
    AuditEntry.objects.create(
        ward=ward_of(subject),
        period=subject if isinstance(subject, Period) else getattr(subject, "period", None),
        actor=actor,
        actor_name=str(actor or ""),
        action=f"{subject._meta.model_name}.{verb}",
        subject_id=subject.pk,
        subject_name=str(subject),
        text=text,
        details=details,
    )
