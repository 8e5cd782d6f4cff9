"""Wards' hours, absence and notice, month by month."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from django.db.models import Min

from rostering.dates import DAY, month_end
from rostering.models import AgencyFill, EarlierTerms, Period, Request, User, Ward
from rostering.services.common.access import managed_ward_ids
from rostering.services.common.in_force import today
from rostering.services.reports.outlines import Outline, outlines
from rostering.services.reports.staff import Member, staff_of
from rostering.services.terms.leave_days import minutes_left

_SICK = Request.Reason.SICK
USUAL_MONTHS, MOST_MONTHS = 6, 24
FEWEST_STAFF = 5
"""The rates of a smaller ward would tell an outsider why someone was absent."""


@dataclass
class Month:
    """Over its days that have a published roster, up to today."""

    first: dt.date
    ward: Ward | None = None
    """None for a sum of wards."""
    days: int = 0
    planned_minutes: int = 0
    staff_minutes: int = 0
    bank_minutes: int = 0
    agency_minutes: int = 0
    staff_days: int = 0
    """Calendar days for which the ward's own staff were employed. 0 if its rates are withheld."""
    sick_days: float = 0
    leave_days: float = 0
    notices: list[int] = field(default_factory=list)
    """For each period that starts in it, the days between first publishing and that start."""

    @property
    def filled_minutes(self) -> int:
        return self.staff_minutes + self.bank_minutes + self.agency_minutes

    @property
    def fill_rate(self) -> float | None:
        return _percent(self.filled_minutes, self.planned_minutes)

    @property
    def sickness_rate(self) -> float | None:
        return _percent(self.sick_days, self.staff_days)

    @property
    def leave_rate(self) -> float | None:
        return _percent(self.leave_days, self.staff_days)

    @property
    def notice_days(self) -> float | None:
        return round(sum(self.notices) / len(self.notices), 1) if self.notices else None


_SUMMED = (
    *("days", "planned_minutes", "staff_minutes", "bank_minutes", "agency_minutes"),
    *("staff_days", "sick_days", "leave_days", "notices"),
)


def _percent(part: float, whole: int) -> float | None:
    return round(100 * part / whole, 1) if whole else None


def summed(months: Sequence[Month], ward: Ward | None = None) -> Month:
    found = Month(months[0].first, ward)
    for name in _SUMMED:
        setattr(found, name, sum((getattr(each, name) for each in months), getattr(found, name)))
    return found


def by_month(months: Iterable[Month]) -> list[Month]:
    groups = defaultdict(list)
    for each in months:
        groups[each.first].append(each)
    return [summed(groups[first]) for first in sorted(groups)]


def by_ward(months: Iterable[Month]) -> list[Month]:
    groups = defaultdict(list)
    for each in months:
        groups[each.ward].append(each)
    return [summed(own, ward) for ward, own in groups.items()]


def of_ward(ward: Ward, count: int = USUAL_MONTHS) -> list[Month]:
    """For its manager. The last is this month."""
    return _months([ward], {ward.pk}, today(ward), count)


def of_wards(wards: Iterable[Ward], user: User, count: int = USUAL_MONTHS) -> list[Month]:
    """By ward and month. Of a ward that the user does not manage, some rates are withheld."""
    if not (wards := list(wards)):
        return []
    managed = set(managed_ward_ids(user))
    return _months(wards, managed, min(map(today, wards)), count)


def _months(wards: list[Ward], managed: Collection[int], last: dt.date, count: int) -> list[Month]:
    year, month = divmod(12 * last.year + last.month - count, 12)
    first = dt.date(year, month + 1, 1)
    tally = _Tally(wards, first, last)
    for period, outline in outlines(wards, first, last):
        tally.add(period, outline)
    for key, each in tally.months.items():
        # A rate that moves from day to day would point to whoever is away.
        is_telling = len(tally.people[key]) < FEWEST_STAFF or month_end(each.first) >= last
        if is_telling and key[0] not in managed:
            each.staff_days, each.sick_days, each.leave_days = 0, 0, 0
    order = {ward.pk: place for place, ward in enumerate(wards)}
    return [tally.months[key] for key in sorted(tally.months, key=lambda it: (order[it[0]], it[1]))]


class _Tally:
    def __init__(self, wards: list[Ward], first: dt.date, last: dt.date) -> None:
        self._wards, self._first, self._last = {ward.pk: ward for ward in wards}, first, last
        self.months: dict[tuple[int, dt.date], Month] = {}
        self.people: dict[tuple[int, dt.date], set[int]] = defaultdict(set)
        self._staff = staff_of(wards, first, last)
        periods = Period.objects.filter(ward__in=wards, start__range=(first, last))
        self._published = dict(periods.values_list("pk").annotate(Min("rosters__published_at")))
        self._fills = defaultdict(list)
        fills = AgencyFill.objects.filter(period__ward__in=wards, date__range=(first, last))
        for period, date, shift, count in fills.values_list(
            "period", "date", "shift__code", "count"
        ):
            self._fills[period].append((date, shift, count))
        self._was_bank = defaultdict(list)
        people = {each.person for own in self._staff.values() for each in own.values()}
        earlier = EarlierTerms.objects.filter(nurse__in=people, until__gte=first)
        for nurse, until, is_bank in earlier.values_list("nurse", "until", "contract__is_bank"):
            self._was_bank[nurse].append((until, is_bank))

    def add(self, period: Period, outline: Outline) -> None:
        ward, start = self._wards[period.ward_id], outline.problem.start
        first, end = max(start, self._first), min(outline.problem.end, self._last)
        while first <= end:
            last, key = min(end, month_end(first)), (ward.pk, first.replace(day=1))
            month = self.months.setdefault(key, Month(key[1], ward))
            month.days += (last - first).days + 1
            planned = outline.planned[(first - start).days : (last - start).days + 1]
            month.planned_minutes += sum(planned)
            for date, shift, count in self._fills[period.pk]:
                if first <= date <= last:
                    month.agency_minutes += count * outline.minutes.get(shift, 0)
            if first == start and (published := self._published.get(period.pk)):
                month.notices.append((start - published.astimezone(ward.zone).date()).days)
            for code, member in self._staff[ward.pk].items():
                for since, until, is_bank in self._stretches(member, first, last):
                    worked = _worked(outline, code, member, since, until)
                    if is_bank:
                        month.bank_minutes += worked
                        continue
                    month.staff_minutes += worked
                    if member.id == member.person:
                        self.people[key].add(member.id)
                        _add_absence(month, member, since, until)
            first = last + DAY

    def _stretches(
        self, member: Member, first: dt.date, last: dt.date
    ) -> Iterator[tuple[dt.date, dt.date, bool]]:
        """Those of these days on which she is employed, and whether as bank staff."""
        first, last = max(first, member.first), min(last, member.last)
        for until, is_bank in (*self._was_bank.get(member.person, ()), (last, member.is_bank)):
            if first <= (end := min(until, last)):
                yield first, end, is_bank
                first = end + DAY


def _worked(outline: Outline, code: str, member: Member, first: dt.date, last: dt.date) -> int:
    if (row := outline.rostered.get(code)) is None:
        return 0
    start = outline.problem.start
    low, high = (first - start).days, (last - start).days + 1
    minutes = list(row)
    for date in member.leave_between(first - DAY, last + DAY):
        day = (date - start).days
        if member.leave[date][0].times is None:
            if low <= day < high:
                minutes[day] = 0
            continue
        for near in range(max(low, day - 1), min(high, day + 2)):
            if shift := outline.cells[code][near]:
                minutes[near] = sum(
                    minutes_left(paid, (part.start, part.end), start + near * DAY, member.leave)
                    for part, paid in outline.work[shift.id]
                )
    return sum(minutes[low:high])


def _add_absence(month: Month, member: Member, first: dt.date, last: dt.date) -> None:
    month.staff_days += (last - first).days + 1
    for date in member.leave_between(first, last):
        for each in member.leave[date][:2]:
            days = 0.5 if each.times else 1
            if each.reason == _SICK:
                month.sick_days += days
            else:
                month.leave_days += days
