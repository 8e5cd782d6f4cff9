"""What saving any part of a ward's set-up has in common: the checks and the audit entry."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Contract, Nurse, User, Ward, WardPart
from rostering.services.common import audit
from rostering.services.terms.changing_terms import When, date_the_change
from solver_core import InputError
from solver_core.toolkit import expect_id, expect_name


@contextmanager
def changing(ward: Ward) -> Iterator[None]:
    """A transaction in which changes to one ward take turns, so that each check sees the last."""
    with transaction.atomic():
        Ward.objects.select_for_update(no_key=True).get(pk=ward.pk)
        yield


def check_text(part: WardPart, *, ids: Iterable[str] = (), names: Iterable[str] = ()) -> None:
    """Holds these fields to what the solver takes as an id or as a name."""
    for fields, expect in ((ids, expect_id), (names, expect_name)):
        for field in fields:
            try:
                expect(getattr(part, field))
            except InputError as error:
                raise refusal(field, error) from error


def refusal(field: str, error: InputError) -> ValidationError:
    cause = restyled(error.cause)
    return ValidationError({field: f"{cause[:1].upper()}{cause[1:]}."})


def check_room(part: WardPart, others: QuerySet[Any], most: int) -> None:
    if not part.pk:
        check_count(others.count() + 1, most)


def check_count(count: int, most: int) -> None:
    if count > most:
        raise ValidationError(_("The limit of %(most)d has been reached.") % {"most": most})


def check_unique(part: WardPart, others: QuerySet[Any], field: str, message: str) -> None:
    """Refuses a value that another has in any case of letters. One that stays as it was passes."""
    values = dict(others.values_list("pk", field))
    value, stored = getattr(part, field), values.pop(part.pk, None)
    if value and value != stored and value.casefold() in map(str.casefold, values.values()):
        raise ValidationError({field: message})


def check_own(ward: Ward, field: str, *parts: Any) -> None:
    if any(part and part.ward_id != ward.pk for part in parts):
        raise ValidationError({field: _("This belongs to another ward.")})


def free_codes(rows: QuerySet[Any], prefix: str) -> Iterator[str]:
    """Codes such as `n17` that none of the rows has."""
    taken = set(rows.values_list("code", flat=True))
    number = len(taken)
    while True:
        number += 1
        if f"{prefix}{number}" not in taken:
            yield f"{prefix}{number}"


def store(part: Any, user: User | None, *, label: str = "", **links: Iterable[Any] | None) -> None:
    """Validates and saves, and records what changed. `links`, such as `skills`, replace its own."""
    part.full_clean()
    before = _values(part) if part.pk else None
    part.save()
    for name, rows in links.items():
        if rows is not None:
            linked = list(rows)
            check_own(part.ward, name, *linked)
            getattr(part, name).set(linked)
    what = {"what": label or f"{part._meta.verbose_name} {part}"}
    if before is None:
        audit.record(user, part, "added", _("Added %(what)s") % what)
        return
    changes = {
        name: (before[name], now) for name, now in _values(part).items() if before[name] != now
    }
    if changes:
        fields = ", ".join(str(part._meta.get_field(name).verbose_name) for name in changes)
        text = _("Changed %(what)s: %(fields)s") % (what | {"fields": fields})
        audit.record(user, part, "changed", text, changes=changes)


def store_with_terms(
    owner: Nurse | Contract, user: User | None, when: When | None, **options: Any
) -> tuple[dt.date, dt.date] | None:
    """As `store`, but the terms that it had stay for other days. Gives the days that changed."""
    owner.full_clean()
    asked = {name: str(getattr(owner, name, "")) for name in ("contract", "grade")}
    minutes = owner.minutes_per_week
    changed = date_the_change(owner, when or When())
    store(owner, user, **options)
    if changed and (days := [day for day in changed if day not in (dt.date.min, dt.date.max)]):
        text = _("Changed the terms of %(owner)s: %(days)s")
        span = " – ".join(date_format(day) if day in days else "…" for day in changed)
        text %= {"owner": owner, "days": span}
        audit.record(user, owner, "dated", text, minutes_per_week=minutes, **asked)
    return changed


def _values(part: Any) -> dict[str, Any]:
    values = type(part).objects.filter(pk=part.pk).values().get()
    for field in part._meta.many_to_many:
        values[field.name] = [str(each) for each in getattr(part, field.name).all()]
    return values
