"""Time worked beyond the roster, or short of it."""

import datetime as dt

from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.models import Nurse, Roster, TimeEntry, User
from rostering.models.staff import DAY_MINUTES
from rostering.services.common import audit
from rostering.services.common.hours import format_hours
from rostering.services.common.in_force import in_force_between, today
from rostering.services.time_account.facts import Facts
from rostering.services.time_account.lines import Kind, total
from rostering.services.wards.ward_parts import changing

ENTRIES = TimeEntry.objects.filter(kind=TimeEntry.Kind.EXTRA)
"""Those that a manager recorded, and so may remove."""


def record(nurse: Nurse, user: User | None, date: dt.date, minutes: int, note: str) -> TimeEntry:
    """Negative for leaving early. In a closed period it becomes an adjustment."""
    entry = TimeEntry(nurse=nurse, date=date, minutes=minutes, note=note.strip(), created_by=user)
    with changing(nurse.ward):
        _check(entry)
        entry.save()
        _audit(entry, user, "added", _("Recorded %(hours)s hours for %(nurse)s on %(date)s"))
    return entry


def remove(entry: TimeEntry, user: User | None) -> None:
    with changing(entry.nurse.ward):
        _audit(entry, user, "deleted", _("Removed %(hours)s hours of %(nurse)s on %(date)s"))
        entry.delete()


def _check(entry: TimeEntry) -> None:
    nurse, date = entry.nurse, entry.date
    errors = {}
    if not entry.minutes:
        errors["minutes"] = _("Enter a number of hours other than 0.")
    if not entry.note:
        errors["note"] = _("Say why.")
    if date > today(nurse.ward):
        errors["date"] = _("This day is still to come. Change the roster instead.")
    elif not nurse.is_employed_on(date):
        errors["date"] = _("%(nurse)s is not employed on the ward then.") % {"nurse": nurse}
    elif not (rosters := in_force_between(nurse.ward, date, date)) and not nurse.ward.is_pool:
        errors["date"] = _("No roster is published for this day.")
    elif entry.minutes and (reason := _why_too_much(entry, rosters)):
        errors["minutes"] = reason
    if errors:
        raise ValidationError(errors)
    entry.clean_fields()


def _why_too_much(entry: TimeEntry, rosters: list[Roster]) -> str:
    nurse, kinds = entry.nurse, (Kind.WORKED, Kind.ON_CALL, Kind.EXTRA)
    person = nurse.home or nurse
    facts = Facts(person.ward, [person], rosters=None if nurse.home else rosters)
    periods = (each for each in facts.periods if each.start <= entry.date <= each.end)
    lines = [line for period in periods for line in facts.unsorted_lines(person, period)]
    own = [line for line in lines if line.date == entry.date and line.kind in kinds]
    # Being called in takes the place of time on call.
    worked = total(line for line in own if line.kind != Kind.ON_CALL)
    if entry.minutes > 0 and worked + entry.minutes > DAY_MINUTES:
        text = _("With the %(hours)s already worked, that is more hours than a day has.")
        return text % {"hours": format_hours(worked)}
    if entry.minutes < 0 and total(own) + entry.minutes < 0:
        text = _(
            "%(nurse)s has only %(hours)s hours on this day. A night belongs to the day it starts."
        )
        return text % {"nurse": nurse, "hours": format_hours(total(own))}
    return ""


def _audit(entry: TimeEntry, user: User | None, verb: str, text: str) -> None:
    hours, date = format_hours(entry.minutes), date_format(entry.date)
    audit.record(user, entry, verb, text % {"hours": hours, "nurse": entry.nurse, "date": date})
