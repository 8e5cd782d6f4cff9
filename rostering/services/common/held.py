"""Drafts that were solved together hold their shifts against the other wards.

One ward's share of a nurse's row can break her musts without the rest, as a gap in a run of nights
does. So each ward sees the others' shares as taken, and they can publish in any order. A draft
holds while it is the latest version of a period that is neither published nor over.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from rostering.models import Nurse, Period, Roster
from rostering.services.common.elsewhere import Duty, is_taken
from rostering.services.common.published_cache import PublishedCache
from solver_core import Shift

_Worked = dict[str, list[tuple[dt.date, Shift]]]
_worked: PublishedCache[_Worked] = PublishedCache(most=200)
_released: ContextVar[Sequence[int]] = ContextVar("released", default=())
_coming: ContextVar[Sequence[Roster]] = ContextVar("coming", default=())


@contextmanager
def released(periods: Iterable[Period]) -> Iterator[None]:
    """Inside it, these periods' drafts hold nothing: they are being solved again."""
    token = _released.set([period.pk for period in periods])
    try:
        yield
    finally:
        _released.reset(token)


@contextmanager
def as_if_stored(drafts: Sequence[Roster]) -> Iterator[None]:
    """Inside it, these unsaved drafts hold their shifts, in place of their periods' stored ones."""
    token = _coming.set(drafts)
    try:
        with released(each.period for each in drafts):
            yield
    finally:
        _coming.reset(token)


def held_duties(rows: Sequence[Nurse], first: dt.date, last: dt.date) -> dict[int, list[Duty]]:
    """By `person_id`, for these rows of any wards."""
    by_code = {(row.ward_id, row.code): row for row in rows}
    wards, since = {row.ward_id for row in rows}, max(first, timezone.localdate())
    replacing = Q(number__gt=OuterRef("number")) | Q(published_at__isnull=False)
    holding = Roster.objects.filter(
        ~Exists(Roster.objects.filter(replacing, period=OuterRef("period"))),
        source=Roster.Source.TOGETHER,
        period__ward__in=wards,
        period__start__lte=last,
        period__end__gte=since,
    )
    drafts = list(
        holding.light().exclude(period__in=_released.get()).select_related("period__ward")
    )
    found: dict[int, list[Duty]] = defaultdict(list)
    shifts = _worked.get_all(drafts, _own_shifts, lambda draft: (draft.revision,))
    for draft in _coming.get():
        if draft.period.ward_id in wards and draft.period.end >= since:
            drafts.append(draft)
            shifts.append(_own_shifts(draft, draft.revision))
    for draft, by_nurse in zip(drafts, shifts, strict=True):
        for code, worked in by_nurse.items():
            if row := by_code.get((draft.period.ward_id, code)):
                found[row.person_id] += (
                    Duty(*it, row, draft) for it in worked if first <= it[0] <= last
                )
    return found


def _own_shifts(draft: Roster, _revision: int) -> _Worked:
    problem = draft.problem
    own = {shift.id: shift for shift in problem.shifts if not is_taken(shift.id)}
    return {
        code: [(day, own[it]) for day, it in zip(problem.dates, row, strict=True) if it in own]
        for code, row in draft.cells.items()
    }
