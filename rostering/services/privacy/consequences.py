"""What an erasure will do, and what it cannot, in words for whoever confirms it."""

import datetime as dt

from django.db.models import OuterRef
from django.utils.translation import gettext as _

from rostering.models import Roster, Ward
from rostering.services.privacy.person import Person
from rostering.services.privacy.traces import Traces
from rostering.services.time_account.closing import closed_until
from rostering.services.time_account.in_use import keeps_hours


def consequences(traces: Traces) -> list[str]:
    person = traces.person
    text = _("Their name, now and before, becomes “%(name)s” in rosters, runs and activity.")
    lines = [text % {"name": person.pseudonym}]
    if person.nurses:
        lines += _as_nurse(person)
    lines.append(_("Notices, invitations and waiting emails that name them are deleted."))
    text = _(
        "Everyone on this site loses the unsaved work that was kept when their sign-in ended, and "
        "messages that wait for their next page, since these could name the person."
    )
    lines.append(text)
    for user in person.accounts:
        text = _("The account %(login)s is deleted, with its sign-ins and tokens.")
        lines.append(text % {"login": user.username})
    for user in person.shared_accounts:
        text = _("The account %(login)s stays, since it is also used beyond this ward.")
        lines.append(text % {"login": user.username})
    if any(traces.on(ward.pk).has_namesake for ward in person.own_wards):
        text = _(
            "Someone else has the same name, and keeps it. Where a sentence could mean either, "
            "the name is taken out."
        )
        lines.append(text)
    return lines


def _as_nurse(person: Person) -> list[str]:
    nurse, *guests = person.nurses
    lines = [
        _("Their staff number, email, phone, and their notes and replies are deleted."),
        _(
            "Their sickness, parental and annual leave become other leave, also in reports and "
            "payroll files. Unpaid leave stays unpaid."
        ),
        _("Their shifts, terms, days of absence, hours and balances stay, without the name."),
    ]
    if guests:
        text = _("The same is done where they were a guest: %(wards)s.")
        lines.append(text % {"wards": ", ".join(str(each.ward) for each in guests)})
    wards = Ward.objects.filter(keeps_hours(OuterRef("pk")), pk=nurse.ward_id)
    unclosed = Roster.objects.published().filter(
        period__ward__in=wards,
        period__end__gt=closed_until(nurse.ward),
        period__start__lte=nurse.last_day or dt.date.min,
    )
    if unclosed.exists():
        lines.append(_("Their last period is not closed. Export its payroll before you go on."))
    return lines


def out_of_reach() -> list[str]:
    return [
        _("Backups made before the erasure, until they are deleted."),
        _("Files and printouts that were exported, emails that were sent, and phones' calendars."),
        _("An entry for the same person on another ward that was never linked to this one."),
        _("Nicknames and misspellings in notes, and the names of wards, shifts and skills."),
        _("What colleagues remember: someone who knows the old roster can tell whose row it was."),
    ]
