"""What people work on all of a hospital's wards, and how another ward's duty stands in a roster."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from rostering.formats import ELSEWHERE
from rostering.models import Hospital, Nurse, Roster, Ward
from rostering.services.common.in_force import in_force_on
from rostering.services.common.published_cache import PublishedCache
from solver_core import FREE, Shift

_TAKEN = re.compile(r"@\d{4}-\d{4}/\d+[nc]*")
_shifts: PublishedCache[dict[str, list[tuple[dt.date, Shift]]]] = PublishedCache(most=1000)

IS_SHARED = Q(home__isnull=False) | Q(Exists(Nurse.objects.filter(home=OuterRef("pk"))))
"""Of nurses: a guest, or someone who is a guest on another ward."""


class Duty(NamedTuple):
    """A published shift. `nurse` is the person's row on its ward, and `roster` a light one."""

    date: dt.date
    shift: Shift
    nurse: Nurse
    roster: Roster

    @property
    def ward(self) -> Ward:
        return self.roster.period.ward


def is_taken(cell: str) -> bool:
    """Whether the cell stands for a duty on another ward, as it was when the version was made."""
    return cell[:1] == "@" and bool(_TAKEN.fullmatch(cell))


def own_cell(cell: str) -> str:
    """What the cell gives the nurse on its own ward."""
    return FREE if is_taken(cell) else cell


def as_taken(shift: Shift) -> Shift:
    """Another ward's shift in this ward's problem. Shifts that no rule can tell apart are one."""
    night, on_call = shift.is_night, not shift.has_work
    return Shift(
        id=f"@{shift.start:%H%M}-{shift.end:%H%M}/{shift.minutes}{'n' * night}{'c' * on_call}",
        name=f"{shift.start:%H:%M}–{shift.end:%H:%M}{ELSEWHERE}",
        start=shift.start,
        end=shift.end,
        paid_minutes=shift.minutes,
        night=night,
        standby=on_call,
        pinned_only=True,
    )


def rows_of(persons: Iterable[int]) -> list[Nurse]:
    """These people on their home wards and as guests, by their `person_id`s."""
    ids = list(persons)
    return list(Nurse.objects.filter(Q(pk__in=ids) | Q(home__in=ids)).select_related("ward"))


def duties_of(persons: Iterable[int], first: dt.date, last: dt.date) -> dict[int, list[Duty]]:
    """What is published for these people on any ward, by `person_id` and then by date.

    It takes three queries at most. A shift that leave has since taken is still among them.
    """
    return duties_of_rows(rows_of(persons), first, last)


def duties_of_rows(rows: Sequence[Nurse], first: dt.date, last: dt.date) -> dict[int, list[Duty]]:
    found: dict[int, list[Duty]] = {row.person_id: [] for row in rows}
    by_code = {(row.ward_id, row.code): row for row in rows}
    rosters = in_force_on({row.ward_id for row in rows}, first, last)
    for roster, shifts in zip(rosters, shifts_in(rosters), strict=True):
        for code, worked in shifts.items():
            if row := by_code.get((roster.period.ward_id, code)):
                own = (each for each in worked if first <= each[0] <= last)
                found[row.person_id] += (Duty(*each, row, roster) for each in own)
    return {person: sorted(own, key=lambda duty: duty.date) for person, own in found.items()}


def shifts_in(rosters: Sequence[Roster]) -> Sequence[Mapping[str, list[tuple[dt.date, Shift]]]]:
    """For each published roster, the ward's own shifts by nurse's code."""
    return _shifts.get_all(rosters, _own_shifts)


def _own_shifts(roster: Roster) -> dict[str, list[tuple[dt.date, Shift]]]:
    problem = roster.problem
    own = {shift.id: shift for shift in problem.shifts if not is_taken(shift.id)}
    return {
        code: [(day, own[it]) for day, it in zip(problem.dates, row, strict=True) if it in own]
        for code, row in roster.cells.items()
    }


def lock_hospital(ward: Ward) -> None:
    """Makes others who publish or lend in the ward's hospital wait for the current transaction.

    Take it after any lock on a period, and before any on a nurse.
    """
    if ward.hospital_id:
        list(Hospital.objects.select_for_update(no_key=True).filter(pk=ward.hospital_id))
