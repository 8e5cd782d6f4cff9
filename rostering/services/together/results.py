"""What the staffing office sees of a joint run: figures, and no reason for anyone's absence."""

import re
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Roster, Run
from rostering.services.solving import outcomes
from solver_core.toolkit import Phrase, joined, phrases

_OTHER_WARDS = re.compile(r" Never given that shift: .*?\.(?= On leave| Pinned| Without| Kept|$)")


class WardResult(NamedTuple):
    ward: int
    name: str
    period: int
    state: str
    """`waiting`, `none`, `draft`, `published` or `discarded`."""
    roster: int | None
    headline: dict[str, Any] | None
    """Of the draft as it was handed out."""


def ward_results(run: Run) -> list[WardResult]:
    handed = run.answer or {}
    versions = Roster.objects.filter(pk__in=[each["roster"] for each in handed.values()])
    published, found = dict(versions.values_list("pk", "published_at")), []
    for share in run.input["wards"]:
        own = handed.get(str(share["period"]), {})
        roster = own["roster"] if own.get("roster") in published else None
        if roster:
            state = "published" if published[roster] else "draft"
        else:
            state = "discarded" if own else "waiting" if run.is_active else "none"
        place = share["ward"], share["name"], share["period"]
        found.append(WardResult(*place, state, roster, own.get("headline")))
    return sorted(found, key=lambda each: each.name.casefold())


def describe(run: Run) -> outcomes.Outcome:
    found = outcomes.describe(run)
    if run.state == Run.State.RUNNING:
        text = _("You can close this page. Each ward will get its draft.")
        return outcomes.Outcome(found.tone, found.title, text)
    if run.status == "infeasible":
        text = _("Ask the wards' managers to change one of these, or solve without that ward.")
        return outcomes.Outcome(found.tone, found.title, text)
    return found


def _without_other_wards(text: str) -> str:
    """Their nurses are never given this ward's shifts, which is no news."""
    if isinstance(text, Phrase) and text.form == phrases.JOINED:
        return joined(" ", (it for it in text.values["value"] if not _OTHER_WARDS.match(f" {it}")))
    # An earlier release stored plain text.
    return text if isinstance(text, Phrase) else _OTHER_WARDS.sub("", text)


def causes(run: Run) -> list[str]:
    """Shifts and nurses carry their ward's name. Leave stands for every kind of absence."""
    texts = (restyled(_without_other_wards(each["text"])) for each in run.causes)
    return [re.sub(r"\bleave\b", "absence", text.replace("On leave:", "Away:")) for text in texts]
