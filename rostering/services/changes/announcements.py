"""What people are told when a roster is published."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import Notice, Nurse, Period, Roster
from rostering.services.common import notices
from rostering.services.common.diff import Change, Diff
from rostering.services.common.in_force import first_open_day
from rostering.services.common.roles import roles_by_cell
from rostering.services.display.schedule import day_name, shift_name

_Roles = dict[dt.date, tuple[str, str]]
"""What they were and are."""


def announce(roster: Roster, previous: Roster | None, diff: Diff) -> None:
    notices.tell(roster.period.ward, _roster_messages(roster, previous, diff))


def _roster_messages(
    roster: Roster, previous: Roster | None, diff: Diff
) -> Iterator[notices.Message]:
    period = roster.period
    new_roles = _changed_roles(roster, previous) if previous else {}
    for nurse in period.ward.nurses.select_related("user", "home__user", "home__ward"):
        changes, roles = diff.by_nurse.get(nurse.code, []), new_roles.get(nurse.code, {})
        dates = roles.keys() | {each.date for each in changes}
        shifts = reverse("my-shifts", args=[(nurse.home or nurse).ward_id])
        path = f"{shifts}?date={min(dates, default=period.start)}#month"
        is_new = previous is None and nurse.code in roster.cells and not nurse.home
        if is_new or dates:
            kind = Notice.Kind.PUBLISHED if is_new else Notice.Kind.CHANGED
            words = partial(_words, period, nurse, is_new, changes, roles if previous else None)
            yield notices.Message(nurse, kind, words, path)


def _words(
    period: Period, nurse: Nurse, is_new: bool, changes: list[Change], roles: _Roles | None
) -> tuple[str, str]:
    """Without `roles`, no version was published before."""
    lines = {date: _new_role(date, *each) for date, each in (roles or {}).items()}
    lines |= {each.date: _was_and_is(each) for each in changes}
    text = _listed(changes) if roles is None else "\n".join(lines[day] for day in sorted(lines))
    if nurse.home:
        return _("Your shifts on %(ward)s") % {"ward": period.ward}, text
    if is_new:
        return _("The roster for %(period)s is published") % {"period": period}, text
    title = ngettext(
        "%(count)d day of yours has changed", "%(count)d days of yours have changed", len(lines)
    )
    return title % {"count": len(lines)}, text


def _changed_roles(roster: Roster, previous: Roster) -> dict[str, _Roles]:
    """For the days still to come, by nurse's code."""
    before, after = roles_by_cell(previous), roles_by_cell(roster)
    open_from = first_open_day(roster.period)
    found: dict[str, _Roles] = defaultdict(dict)
    for code, date in before.keys() | after.keys():
        old, new = (", ".join(sorted(each.get((code, date), ()))) for each in (before, after))
        if old != new and date >= open_from:
            found[code][date] = old, new
    return found


def _new_role(date: dt.date, old: str, new: str) -> str:
    text, none = _("%(date)s: the same shift, but was %(before)s, now %(after)s"), _("no role")
    return text % {"date": day_name(date), "before": old or none, "after": new or none}


def _listed(shifts: list[Change]) -> str:
    lines = [f"{day_name(each.date)}: {shift_name(each.after)}" for each in shifts]
    return "\n".join(lines) or _("You have no shifts in it.")


def _was_and_is(change: Change) -> str:
    return _("%(date)s: was %(before)s, now %(after)s") % {
        "date": day_name(change.date),
        "before": shift_name(change.before),
        "after": shift_name(change.after),
    }
