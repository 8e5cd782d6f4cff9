"""A published shift on one day: who is on it, in which role, and who is absent."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import BigIntegerField, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from rostering.dates import DAY
from rostering.models import Nurse, Request, Roster, Ward
from rostering.models.prepared import prepared
from rostering.services.common.roles import roles_of
from rostering.services.display.grades import codes_by_grade
from rostering.services.versions.absences import Absent, absent_from
from solver_core import Shift


class Person(NamedTuple):
    """Someone on a shift, as colleagues see them."""

    name: str
    roles: list[str]
    is_student: bool
    partly_absent: bool
    duty: Shift | None
    """The combined duty that the shift is a part of."""


class Away:
    """Who is on leave all day, or not employed. It takes two queries for any number of rosters."""

    def __init__(self, ward: Ward, first: dt.date, last: dt.date) -> None:
        self._ward, self._days = ward, (first, last)

    def on(self, code: str, date: dt.date) -> bool:
        if not (spans := self._spans.get(code)):
            return False
        return any(first <= date <= last for first, last in spans)

    @cached_property
    def _spans(self) -> dict[str, list[tuple[dt.date, dt.date]]]:
        """A guest's leave is on her home ward."""
        found, codes = defaultdict(list), {}
        for pk, home, code, first, last in _staff(self._ward.pk):
            codes[home or pk] = code
            if first and first > dt.date.min:
                found[code].append((dt.date.min, first - DAY))
            if last and last < dt.date.max:
                found[code].append((last + DAY, dt.date.max))
        for pk, start, end in _whole_days_of_leave(self._ward.pk, *self._days):
            if pk in codes:
                found[codes[pk]].append((start, end))
        return found


@prepared
def _staff(ward: int) -> QuerySet[Nurse, Any]:
    staff = Nurse.objects.filter(ward=ward)
    return staff.values_list("pk", "home", "code", "first_day", "last_day")


@prepared
def _whole_days_of_leave(ward: int, first: dt.date, last: dt.date) -> QuerySet[Request, Any]:
    people = Nurse.objects.filter(ward=ward).values(
        person=Coalesce("home", "pk", output_field=BigIntegerField())
    )
    approved = Request.objects.touching(first, last).filter(
        nurse__in=people, kind=Request.Kind.LEAVE, state=Request.State.APPROVED, from_time=None
    )
    return approved.values_list("nurse", "date", "until")


class Published:
    """A roster in force, with what is read about it only if it is asked for."""

    def __init__(self, roster: Roster, away: Away) -> None:
        self.roster, self.away = roster, away

    @cached_property
    def absent(self) -> Absent:
        return absent_from(self.roster)

    @cached_property
    def grades(self) -> dict[str, list[str]]:
        return codes_by_grade(self.roster)

    @cached_property
    def roles(self) -> dict[tuple[str, dt.date, str], str]:
        """By nurse's code, date and plain shift."""
        return {(each.nurse, each.date, each.shift): each.role for each in roles_of(self.roster)}

    def shift_of(self, code: str, date: dt.date) -> Shift | None:
        problem = self.roster.problem
        return problem.shift_by_id.get(self.roster.cells[code][(date - problem.start).days])


@dataclass(frozen=True)
class Duty:
    """One shift on one day. `nurse` is the code of the one whose duty it is, if any."""

    _published: Published
    date: dt.date
    shift: Shift
    colour: str
    nurse: str = ""

    @property
    def roster(self) -> Roster:
        return self._published.roster

    @property
    def ward(self) -> Ward:
        return self.roster.period.ward

    @property
    def instants(self) -> tuple[dt.datetime, dt.datetime]:
        return self.instants_of(self.shift)

    def instants_of(self, part: Shift) -> tuple[dt.datetime, dt.datetime]:
        return part.instants(self.date, self.roster.period.ward.zone)

    @property
    def has_begun(self) -> bool:
        return any(self.instants_of(part)[0] <= timezone.now() for part in self.shift.plain)

    @property
    def is_over(self) -> bool:
        return all(self.instants_of(part)[1] <= timezone.now() for part in self.shift.plain)

    @property
    def is_absent(self) -> bool:
        """Whether its nurse is away all that day, by what has been recorded since publishing."""
        return self._published.away.on(self.nurse, self.date)

    @property
    def roles(self) -> list[str]:
        return self._roles_of(self.nurse)

    def role_in(self, part: Shift) -> str | None:
        return self._published.roles.get((self.nurse, self.date, part.id))

    def _roles_of(self, code: str) -> list[str]:
        found = (self._published.roles.get((code, self.date, it.id)) for it in self.shift.plain)
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def names(self) -> dict[str, str]:
        """By code: everyone who works it or a part of it, and is not away all day."""
        published, parts = self._published, {part.id for part in self.shift.plain}
        return {
            nurse.id: nurse.label
            for nurse in self.roster.problem.nurses
            if (own := published.shift_of(nurse.id, self.date))
            and not parts.isdisjoint(own.held)
            and not published.away.on(nurse.id, self.date)
        }

    @property
    def by_grade(self) -> list[tuple[str, list[Person]]]:
        """Those with a role come first in their grade."""
        groups = (
            (grade, [self._person(code) for code in codes if code in self.names])
            for grade, codes in self._published.grades.items()
        )
        return [(grade, sorted(on, key=lambda each: not each.roles)) for grade, on in groups if on]

    @property
    def absent(self) -> list[str]:
        """The names of those who were to work it. Nothing says why they do not."""
        published = self._published
        return [
            nurse.label
            for nurse in self.roster.problem.nurses
            if published.away.on(nurse.id, self.date)
            and (own := published.shift_of(nurse.id, self.date))
            and self.shift.id in own.held
        ]

    def _person(self, code: str) -> Person:
        nurse = self.roster.problem.nurse_by_id[code]
        own = self._published.shift_of(code, self.date)
        partly = (code, self.date) in self._published.absent.gaps
        duty = None if own == self.shift else own
        return Person(nurse.label, self._roles_of(code), nurse.supernumerary, partly, duty)
