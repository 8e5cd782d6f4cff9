"""What a version would do to people across wards. No reason overrides it."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.formats import restyled
from rostering.models import Roster
from rostering.services.common.diff import shifts_of
from rostering.services.common.elsewhere import own_cell
from rostering.services.common.whereabouts import Whereabouts, whereabouts
from rostering.services.problem.guests import is_limit
from rostering.services.problem.problems import Plan
from rostering.services.problem.sentences import OTHER_WARD
from rostering.services.problem.taken import is_carried_on, is_shared
from rostering.services.versions.rosters import fitted
from solver_core import HARD, Shift, Violation
from solver_core.toolkit import Calendar, Timeline, row_violations, wording


def clashes(roster: Roster, previous: Roster | None, now: Plan) -> list[Violation]:
    """Those in which a shift has a part that the `previous` version does not have.

    `now` is the period's plan as the wards stand. What is published already holds nothing up.
    """
    codes = {n for plan in (now, roster) for n, own in plan.targets.items() if is_shared(own)}
    if not codes:
        return []
    period, problem = roster.period, now.problem
    nurses = list(period.ward.nurses.filter(code__in=codes))
    calendar, found = Calendar(problem), []
    rows, rows_before = fitted(roster, problem), fitted(previous, problem) if previous else {}
    for code, where in whereabouts(nurses, period.start - DAY, period.end + DAY).items():
        had = shifts_of(previous, code)
        new = {
            day: it for day, it in shifts_of(roster, code).items() if not _same(had.get(day), it)
        }
        own = list(_booked_twice(where, new))
        if new and not own and code in rows:
            line = Timeline(calendar, problem.nurse_by_id[code])
            known = _limits_broken(line, rows_before[code]) if previous else []
            known += [] if where.is_guest else _on_this_ward_alone(line, rows[code])
            broken = _limits_broken(line, rows[code])
            own = [it for it in broken if it not in known and _has_part(new, it)]
        found += own
    return found


def _same(before: Shift | None, after: Shift) -> bool:
    return before is not None and (before.start, before.end) == (after.start, after.end)


def _booked_twice(where: Whereabouts, shifts: Mapping[dt.date, Shift]) -> Iterator[Violation]:
    away, zone = where.away(shifts), where.person.ward.zone
    for date, shift in shifts.items():
        start, end = shift.instants(date, zone)
        others = [where.booked[date]] if date in where.booked else []
        for duty in filter(None, map(where.taken.get, (date - DAY, date + DAY))):
            begins, ends = duty.shift.instants(duty.date, zone)
            if shift.has_work and duty.shift.has_work and begins < end and start < ends:
                others.append(duty)
        if others and not where.is_on_leave(date):
            text, ward = (
                _("Works %(shift)s on %(date)s, but is taken on %(ward)s."),
                others[0].ward.name,
            )
        elif away.get(date):
            text, ward = _("Works %(shift)s on %(date)s, but is lent to %(ward)s."), away[date]
        elif others or date in away or (where.is_guest and where.is_on_leave(date)):
            text, ward = _("Works %(shift)s on %(date)s, but is not available to this ward."), ""
        else:
            continue
        text %= {"shift": shift.label, "date": restyled(wording.day(date)), "ward": ward}
        yield Violation(where.nurse.code, OTHER_WARD, (date,), True, 0, text)


def _limits_broken(line: Timeline, row: Sequence[str]) -> list[Violation]:
    musts = (rule for rule in line.problem.rules_of(line.nurse) if rule.weight == HARD)
    names = {rule.name for rule in musts if is_limit(rule)}
    return [each for each in row_violations(line, row) if each.hard and each.rule in names]


def _on_this_ward_alone(line: Timeline, row: Sequence[str]) -> list[Violation]:
    """These are for her own manager to override."""
    rules = tuple(rule for rule in line.nurse.rules if not is_carried_on(rule))
    history = tuple(map(own_cell, line.nurse.history))
    alone = Timeline(line.calendar, replace(line.nurse, rules=rules, history=history))
    return _limits_broken(alone, [*map(own_cell, row)])


def _has_part(shifts: Mapping[dt.date, Shift], violation: Violation) -> bool:
    """The dates of a rest that is too short lie between shifts."""
    dates = violation.dates
    return not dates or any(min(dates) - DAY <= date <= max(dates) + DAY for date in shifts)
