"""A nurse's published shifts on every ward, as iCalendar."""

import datetime as dt
import uuid
from collections.abc import Iterator

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone, TimezoneStandard, vText

from rostering.models import Nurse
from rostering.services.accounts import accounts
from rostering.services.common.in_force import today
from rostering.services.common.mail import one_line
from rostering.services.display.duties import Duty
from rostering.services.display.schedule import Schedule, duties_as_guest
from solver_core import Shift

LOOK_BACK = dt.timedelta(days=366)
REFRESH = dt.timedelta(hours=1)
REMINDER = dt.timedelta(days=7)
"""How long it shows, since some calendars fetch seldom."""
EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)


def feed(nurse: Nurse) -> bytes:
    """It names no colleague, since it is fetched by whoever hosts the nurse's calendar."""
    ward, calendar = nurse.ward, Calendar()
    calendar.add("prodid", "-//Wardplan//Shifts//EN")
    calendar.add("version", "2.0")
    # The library escapes only the properties that it knows to be text.
    name = vText(_("Shifts at %(ward)s") % {"ward": one_line(ward.name)})
    calendar.add("name", name)
    calendar.add("x-wr-calname", name)
    calendar.add("refresh-interval", REFRESH, {"VALUE": "DURATION"})
    for event in _events(nurse):
        calendar.add_component(event)
    if not calendar.subcomponents:
        calendar.add_component(_utc())
    return calendar.to_ical()


def _events(nurse: Nurse) -> Iterator[Event]:
    """A refusal would leave old shifts in her calendar, so a paused link says what to do."""
    if nurse.user and accounts.is_overdue(nurse.user, within=_warning()):
        yield _reminder(nurse)
        if accounts.is_overdue(nurse.user):
            return
    since = today(nurse.ward) - LOOK_BACK
    own = list(Schedule(nurse.ward, since).duties_of(nurse))
    for row, duties in ({nurse: own} | duties_as_guest(nurse, since)).items():
        for duty in duties:
            for number, part in enumerate(() if duty.is_absent else duty.shift.plain):
                yield _event(row, duty, part, number)


def _warning() -> dt.timedelta:
    """The last quarter of the time for which the provider's word holds."""
    return dt.timedelta(days=settings.OIDC.trusted_days / 4 if settings.OIDC else 0)


def _reminder(nurse: Nurse) -> Event:
    event, day = Event(), today(nurse.ward)
    event.add("uid", _uid(nurse, f"sign-in:{day}"))
    event.add("dtstamp", timezone.now())
    event.add("dtstart", day)
    event.add("dtend", day + REMINDER)
    event.add("transp", "TRANSPARENT")
    event.add("summary", _("Sign in to Wardplan to keep your shifts in this calendar"))
    return event


def _uid(nurse: Nurse, what: str) -> str:
    identity = f"wardplan:{nurse.ward.created_at.timestamp():.0f}:{nurse.pk}:{what}"
    return str(uuid.uuid5(uuid.NAMESPACE_URL, identity))


def _utc() -> Timezone:
    """RFC 5545 forbids a calendar with no component, and this one shows as nothing."""
    zone, standard = Timezone(), TimezoneStandard()
    zone.add("tzid", "UTC")
    standard.add("dtstart", dt.datetime(1970, 1, 1))
    standard.add("tzoffsetfrom", dt.timedelta())
    standard.add("tzoffsetto", dt.timedelta())
    zone.add_component(standard)
    return zone


def _event(nurse: Nurse, duty: Duty, part: Shift, number: int) -> Event:
    """For one part of the duty, so that the hours between two parts stay free."""
    event, (start, end) = Event(), duty.instants_of(part)
    published = duty.roster.published_at or EPOCH
    # One id for a nurse's day, whatever the version, the shift, the link or the site's address.
    event.add("uid", _uid(nurse, f"{duty.date}:{number}" if number else str(duty.date)))
    event.add("dtstamp", published)
    # Versions can be published out of their numbers' order, but time only goes up.
    event.add("sequence", max(0, int((published - EPOCH).total_seconds())))
    event.add("dtstart", start)
    event.add("dtend", end)
    on_call = _("on call") if part.standby and _("on call") not in part.label.lower() else None
    host = nurse.ward.name if nurse.home_id else None
    notes = ", ".join(filter(None, (host, duty.role_in(part), on_call)))
    event.add("summary", one_line(f"{part.label} ({notes})" if notes else part.label))
    event.add("location", one_line(nurse.ward.name))
    return event
