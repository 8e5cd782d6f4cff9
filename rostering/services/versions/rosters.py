"""Versions of a period's roster."""

from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

import solver_core
from rostering.models import Period, Roster, Run, User
from rostering.services.common import audit
from rostering.services.common.elsewhere import own_cell
from rostering.services.common.in_force import in_force_id
from rostering.services.problem.taken import taken_cells
from solver_core.toolkit import Rescorer

PROBLEMS_REMEMBERED = 8
_rescorer_for = lru_cache(PROBLEMS_REMEMBERED)(Rescorer)


def add_version(
    period: Period,
    cells: solver_core.Roster,
    snapshot: dict[str, Any],
    source: str,
    user: User | None,
    *,
    run: Run | None = None,
    based_on: Roster | None = None,
    note: str = "",
) -> Roster:
    """Scores the cells and stores them as the period's next draft."""
    roster = unsaved_version(period, cells, snapshot, source, user)
    roster.run, roster.based_on, roster.note = run, based_on, note[:500]
    return store_version(roster)


def unsaved_version(
    period: Period,
    cells: solver_core.Roster,
    snapshot: dict[str, Any],
    source: str,
    user: User | None,
) -> Roster:
    """The cells, scored.

    `snapshot` is that of a `Plan`, a run or another roster. Its duties on other wards fill the
    free cells.
    """
    roster = Roster(
        period=period,
        cells={nurse: list(map(own_cell, row)) for nurse, row in cells.items()},
        source=source,
        created_by=user,
        **snapshot,
    )
    for (nurse, date), duty in taken_cells(roster.problem).items():
        row, day = roster.cells[nurse], (date - roster.problem.start).days
        row[day] = duty if row[day] == solver_core.FREE else row[day]
    score = solver_core.score(roster.problem, roster.cells)
    roster.penalty, roster.feasible = score.penalty, score.feasible
    return roster


@transaction.atomic
def store_version(roster: Roster) -> Roster:
    period = roster.period
    lock(period)
    roster.number = (period.rosters.aggregate(last=Max("number"))["last"] or 0) + 1
    roster.follows_id = _followed(period, roster.based_on)
    roster.save()
    text = _("Added version %(number)d") % {"number": roster.number}
    audit.record(roster.created_by, roster, "added", text, source=roster.source)
    return roster


def scorer_of(roster: Roster) -> Rescorer:
    """It judges only the rows that have changed since the problem was last scored."""
    return _rescorer_for(roster.problem).at(roster.cells)


def _followed(period: Period, based_on: Roster | None) -> int | None:
    if based_on:
        return based_on.pk if based_on.is_published else based_on.follows_id
    return in_force_id(period.pk)


def fitted(roster: Roster, problem: solver_core.Problem) -> dict[str, list[str]]:
    """A version's cells for another problem. New nurses and dates are free, as are lost shifts.

    The duties on other wards are the problem's, whatever the version has on those days.
    """
    known, rows = set(map(own_cell, problem.cells)), {}
    for nurse in problem.nurses:
        had = dict(zip(roster.problem.dates, roster.cells.get(nurse.id, ()), strict=False))
        row = (had.get(date, solver_core.FREE) for date in problem.dates)
        rows[nurse.id] = [cell if cell in known else solver_core.FREE for cell in row]
    for (code, date), duty in taken_cells(problem).items():
        rows[code][(date - problem.start).days] = duty
    return rows


def working_draft(published: Roster) -> Roster | None:
    """The draft that collects changes to a published version, so that they go out together."""
    sources = (Roster.Source.EDITED, Roster.Source.REPAIRED)
    return published.period.rosters.drafts().filter(follows=published, source__in=sources).first()


@transaction.atomic
def discard(roster: Roster, user: User) -> None:
    roster = locked(roster)
    if roster.is_published:
        raise ValidationError(_("A published version cannot be discarded."))
    text = _("Discarded version %(number)d") % {"number": roster.number}
    audit.record(user, roster, "discarded", text)
    roster.delete()


def locked(roster: Roster) -> Roster:
    """Takes the period's lock, and reads the version again as it now stands."""
    lock(roster.period)
    if stored := roster.period.rosters.filter(pk=roster.pk).first():
        return stored
    raise ValidationError(_("This draft has been discarded."), code="gone")


def lock(period: Period) -> None:
    """Makes others who change this period's rosters wait for the current transaction."""
    Period.objects.select_for_update().get(pk=period.pk)
