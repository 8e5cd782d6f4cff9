"""Nurses and pairs of nurses."""

import datetime as dt
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from rostering.models import Grade, Nurse, Pair, Skill, User, Ward
from rostering.models.base import check_named
from rostering.services.common import audit
from rostering.services.common.in_force import today
from rostering.services.terms import leave_hours
from rostering.services.terms.changing_terms import When
from rostering.services.wards import sharing
from rostering.services.wards.ward_parts import (
    changing,
    check_own,
    check_room,
    check_text,
    check_unique,
    free_codes,
    store,
    store_with_terms,
)
from solver_core.toolkit import limits


def current_staff(ward: Ward) -> QuerySet[Nurse]:
    """All but those who have left."""
    return ward.nurses.exclude(last_day__lt=today(ward))


def save_nurse(
    nurse: Nurse,
    user: User | None,
    *,
    skills: Iterable[Skill] | None = None,
    when: When | None = None,
) -> Nurse:
    """Changed terms hold `when` it says, or else from the first unpublished day."""
    ward = nurse.ward
    with changing(ward):
        if nurse.pk and not ward.nurses.filter(pk=nurse.pk, code=nurse.code).exists():
            raise ValidationError({"code": _("Rosters use this code, so it cannot change.")})
        if nurse.home_id:
            raise ValidationError(
                _("%(name)s is a guest. Their home ward keeps their details.") % {"name": nurse}
            )
        nurse.code = nurse.code or next(free_codes(ward.nurses.all(), "n"))
        check_text(nurse, ids=["code"], names=["name"])
        check_named(nurse)
        check_own(ward, "contract", nurse.contract)
        check_own(ward, "grade", nurse.grade)
        check_room(nurse, current_staff(ward), limits.MAX_NURSES)
        check_unique(nurse, ward.nurses.all(), "staff_number", _("Another nurse has this number."))
        stored = ward.nurses.filter(pk=nurse.pk).first()
        if stored and stored.opening_minutes != nurse.opening_minutes and nurse.statements.exists():
            text = _("A closed period starts from it. Set the balance of an open period instead.")
            raise ValidationError({"opening_minutes": text})
        changed = store_with_terms(nurse, user, when, skills=skills, label=str(nurse))
        if stored:
            _release_roles(nurse, user)
            sharing.pass_on_details(nurse)
        if changed:
            leave_hours.refresh(ward, [nurse], *changed)
        if stored and (since := _employment_changed(stored, nurse)):
            leave_hours.refresh(ward, [nurse], *since)
    return nurse


def _release_roles(nurse: Nurse, user: User | None) -> None:
    """A pin keeps its shift, but not a role that the nurse can no longer take."""
    pins = nurse.pins.exclude(role=None)
    if not nurse.supernumerary:
        pins = pins.exclude(role__in=nurse.skills.all())
    if count := pins.update(role=None):
        text = _("Took the role from the pins of %(nurse)s, who can no longer take it")
        audit.record(user, nurse, "changed", text % {"nurse": nurse}, pins=count)


def grade_named(ward: Ward, name: str) -> Grade | None:
    """The ward's grade of this name in any case of letters, or a new one. Call it in the
    transaction that saves the nurse.
    """
    if not (name := " ".join(name.split())):
        return None
    for grade in ward.grades.all():
        if grade.name.casefold() == name.casefold():
            return grade
    grade = Grade(ward=ward, name=name)
    try:
        check_text(grade, names=["name"])
        grade.full_clean()
    except ValidationError as error:
        raise ValidationError({"grade": error.messages}) from error
    grade.save()
    return grade


def _employment_changed(old: Nurse, new: Nurse) -> tuple[dt.date, dt.date] | None:
    """The days that employment has gained or lost, and those between them."""
    firsts = {each.first_day or dt.date.min for each in (old, new)}
    lasts = {each.last_day or dt.date.max for each in (old, new)}
    moved = [day for days in (firsts, lasts) if len(days) > 1 for day in days]
    return (min(moved), max(moved)) if moved else None


def save_pair(pair: Pair, user: User | None, *, others: Iterable[Nurse] | None = None) -> Pair:
    """`others` replaces the further mentors that it has."""
    ward = pair.ward
    with changing(ward):
        check_own(ward, "first", pair.first)
        check_own(ward, "second", pair.second)
        check_room(pair, ward.pairs.all(), limits.MAX_PAIRS)
        stored = ward.pairs.filter(pk=pair.pk).first()
        before = list(stored.others.all()) if stored else []
        mentors = before if others is None else list(others)
        _check_mentors(pair, mentors)
        known = set()
        if stored and (stored.first, stored.kind) == (pair.first, pair.kind):
            known = {stored.second, *before}
        for field, partners in (("second", {pair.second}), ("others", set(mentors))):
            _check_no_clash(pair, field, partners - known)
        store(pair, user, others=mentors, label=_("the pair %(names)s") % {"names": pair})
    return pair


def pairs_of(nurse: Nurse) -> QuerySet[Pair]:
    """Those that name the nurse in any place."""
    named = Q(first=nurse) | Q(second=nurse) | Q(others=nurse)
    pairs = nurse.ward.pairs.filter(named).distinct()
    return pairs.select_related("first", "second").prefetch_related("others")


def _check_mentors(pair: Pair, others: list[Nurse]) -> None:
    if others and pair.kind == Pair.Kind.APART:
        raise ValidationError({"others": _("Only two nurses can be kept apart. Add another pair.")})
    if pair.first in others:
        raise ValidationError({"others": _("Nobody can be their own mentor.")})
    if pair.second in others or len(set(others)) < len(others):
        raise ValidationError({"others": _("A mentor is chosen twice.")})


def _check_no_clash(pair: Pair, field: str, partners: set[Nurse]) -> None:
    for other in pairs_of(pair.first).exclude(pk=pair.pk) if partners else ():
        if other.first == pair.first:
            taken = set(other.partners)
        else:
            # Each may depend on the other.
            taken = set() if pair.kind == other.kind == Pair.Kind.TOGETHER else {other.first}
        if both := partners & taken:
            text = _("%(first)s and %(second)s are a pair already. Change that one.")
            raise ValidationError({field: text % {"first": pair.first, "second": both.pop()}})
