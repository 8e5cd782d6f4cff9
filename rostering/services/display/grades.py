"""A version's nurses, grouped by grade."""

import datetime as dt

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from rostering.models import EarlierTerms, Nurse, Roster
from rostering.models.prepared import prepared


def codes_by_grade(roster: Roster) -> dict[str, list[str]]:
    """Each grade's name with its nurses' codes, by the grades held on the period's first day.

    Grades come in the order in which the staff list first has them, and nurses with none come last.
    A ward that keeps no grades has one group, named "". It takes two queries.
    """
    period = roster.period
    grades = dict(_grades(period.ward_id) + _earlier_grades(period.ward_id, period.start))
    groups: dict[str, list[str]] = {}
    for nurse in sorted(roster.problem.nurses, key=lambda each: not grades.get(each.id)):
        name = grades.get(nurse.id) or (_("No grade") if groups.keys() - {""} else "")
        groups.setdefault(name, []).append(nurse.id)
    return groups


@prepared
def _grades(ward: int) -> QuerySet[Nurse, tuple[str, str | None]]:
    return Nurse.objects.filter(ward=ward).values_list("code", "grade__name")


@prepared
def _earlier_grades(ward: int, date: dt.date) -> QuerySet[EarlierTerms, tuple[str, str | None]]:
    earlier = EarlierTerms.objects.filter(nurse__ward=ward, until__gte=date)
    return earlier.order_by("-until").values_list("nurse__code", "grade__name")
