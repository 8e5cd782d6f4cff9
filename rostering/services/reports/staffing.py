"""Which shifts of a hospital's wards are short, and which have someone to spare."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rostering.dates import DAY, days_from
from rostering.formats import restyled
from rostering.models import AgencyFill, Hospital, Ward
from rostering.services.display.cover_rows import CoverCell
from rostering.services.problem.patient_cover import Called, called_for
from rostering.services.reports.outlines import Outline, outlines
from rostering.services.reports.staff import Member, staff_of
from rostering.services.versions import agency
from solver_core import Nurse, Shift
from solver_core.toolkit import Need, line_label

MOST_DAYS = 42


class OnDuty(NamedTuple):
    member: Member
    skills: tuple[str, ...]
    shift: Shift


@dataclass
class Cover:
    """One shift of a ward on one day, or several that count together."""

    ward: Ward
    date: dt.date
    label: str
    shifts: list[Shift]
    needed: int = 0
    present: int = 0
    agency: int = 0
    """On top of those present."""
    short: int = 0
    short_of_anyone: bool = False
    lacks: list[str] = field(default_factory=list)
    """The skills and roles that it is short of."""
    for_patients: int | None = None
    """What the expected patients call for by now, where the roster was published for others."""
    spare: int = 0
    """How many could leave together."""
    free_to_go: list[OnDuty] = field(default_factory=list)
    """Any one of them could leave."""

    @property
    def staffed(self) -> int:
        return self.present + self.agency

    @property
    def short_for_patients(self) -> int:
        return max(0, (self.for_patients or 0) - self.staffed)


@dataclass(frozen=True)
class WardStaffing:
    ward: Ward
    days: dict[dt.date, list[Cover]]
    """Only those with a published roster."""


class Staffing:
    """From the versions in force, with absences recorded since and agency staff.

    It takes the same few queries for any number of wards, and passes on no reason for an absence.
    """

    def __init__(self, hospital: Hospital, first: dt.date, days: int) -> None:
        last, wards = first + (days - 1) * DAY, list(hospital.wards.all())
        self.dates = days_from(first, last)
        self._staff = staff_of(wards, first - DAY, last + DAY)
        self._outlines = outlines(wards, first - DAY, last + DAY)
        booked, called = _booked(wards, first, last), called_for(wards, first, last)
        found = {ward.pk: WardStaffing(ward, {}) for ward in wards}
        for period, outline in self._outlines:
            pk, problem = period.ward_id, outline.problem
            for date in days_from(max(first, problem.start), min(last, problem.end)):
                on_duty = dict(self._on_duty(pk, outline, date))
                day = _Day(outline, date, on_duty, booked[period.pk], called.get(pk, {}))
                found[pk].days[date] = day.covers(found[pk].ward)
        self.wards = [each for each in found.values() if each.days or not each.ward.is_pool]

    def on(self, date: dt.date) -> list[Cover]:
        return [cover for each in self.wards for cover in each.days.get(date, ())]

    def shifts_on(self, date: dt.date) -> dict[int, Shift]:
        """By person, on any ward. The days just before and after are known too."""
        return {
            duty.member.person: duty.shift
            for period, outline in self._outlines
            if outline.problem.start <= date <= outline.problem.end
            for _nurse, duty in self._on_duty(period.ward_id, outline, date)
        }

    def _on_duty(self, ward: int, outline: Outline, date: dt.date) -> Iterator[tuple[str, OnDuty]]:
        day, staff = (date - outline.problem.start).days, self._staff[ward]
        for nurse in outline.nurses:
            shift = outline.cells[nurse.id][day]
            if shift and (member := staff.get(nurse.id)) and not member.is_absent(date, shift):
                yield nurse.id, OnDuty(member, nurse.skills, shift)


class _Day:
    """One ward's lines on one date, counted as the foot of its table counts them."""

    def __init__(
        self,
        outline: Outline,
        date: dt.date,
        on_duty: dict[str, OnDuty],
        booked: agency.Booked,
        called: Called,
    ) -> None:
        self._outline, self._date, self._on_duty, self._called = outline, date, on_duty, called
        self._by_cell: dict[str, list[Nurse]] = defaultdict(list)
        for nurse in outline.nurses:
            if nurse.id in on_duty:
                self._by_cell[on_duty[nurse.id].shift.id].append(nurse)
        self._cells: list[CoverCell] = []
        self._lines_of: dict[str, list[int]] = defaultdict(list)
        """By nurse's code, the places in `_cells` that count her."""
        for place, need in enumerate(outline.needs.get(date, ())):
            counted = self._counted(need)
            self._cells.append(CoverCell(len(counted), need, agency.towards(need, booked)))
            for code in counted:
                self._lines_of[code].append(place)
        self._slack = [
            each.staffed + each.agency - max(each.wanted, self._for_patients(each.need) or 0)
            for each in self._cells
        ]

    def covers(self, ward: Ward) -> list[Cover]:
        places = defaultdict(list)
        for place, cell in enumerate(self._cells):
            places[frozenset(cell.need.line.named)].append(place)
        return [self._cover(ward, own) for own in places.values()]

    def _counted(self, need: Need) -> list[str]:
        if role := need.line.role:
            cast = self._outline.roles.get((need.date, need.line.named[0], role), ())
            return [code for code in cast if code in self._on_duty]
        cells = sorted(need.cells)
        return [it.id for cell in cells for it in self._by_cell.get(cell, ()) if need.counts(it)]

    def _for_patients(self, need: Need) -> int | None:
        line = need.line
        if line.skill or line.role or len(line.named) > 1 or line.max == 0:
            return None
        nurses = self._called.get((need.date, line.named[0]))
        return None if nurses == line.min else nurses

    def _cover(self, ward: Ward, places: list[int]) -> Cover:
        cells, problem = [self._cells[place] for place in places], self._outline.problem
        # A line for anyone comes first, if there is one.
        main, line = cells[0], cells[0].need.line
        shifts = [problem.shift_by_id[code] for code in line.named]
        cover = Cover(ward, self._date, restyled(line_label(problem, line)), shifts)
        cover.needed, cover.present, cover.agency = main.wanted, main.staffed, main.agency
        cover.for_patients = self._for_patients(main.need)
        if short := [(each.need.line, each.missing) for each in cells if each.missing]:
            in_roles = sum(missing for each, missing in short if each.role)
            cover.short = max(in_roles, *(missing for _each, missing in short))
            skills = [each.skill or each.role for each, _missing in short]
            cover.short_of_anyone, cover.lacks = None in skills, list(filter(None, skills))
        elif self._slack[places[0]] > 0:
            self._add_spare(cover, places[0])
        return cover

    def _add_spare(self, cover: Cover, place: int) -> None:
        counted = (code for code, lines in self._lines_of.items() if place in lines)
        left = list(self._slack)
        # Those whom the fewest lines count go first, which keeps the most skills on the ward.
        for code in sorted(counted, key=lambda code: len(self._lines_of[code])):
            lines = self._lines_of[code]
            if all(self._slack[line] > 0 for line in lines):
                cover.free_to_go.append(self._on_duty[code])
            if all(left[line] > 0 for line in lines):
                cover.spare += 1
                for line in lines:
                    left[line] -= 1


def _booked(wards: Sequence[Ward], first: dt.date, last: dt.date) -> dict[int, agency.Booked]:
    """By period, what `agency.booked` gives for each."""
    found: dict[int, agency.Booked] = defaultdict(Counter)
    fills = AgencyFill.objects.filter(period__ward__in=wards, date__range=(first, last))
    for period, date, shift, count, skill, former in fills.values_list(
        "period", "date", "shift__code", "count", "skill__name", "skill__former_names"
    ):
        for counted_as in {None, skill, *(former or ())}:
            found[period][date, shift, counted_as] += count
    return found
