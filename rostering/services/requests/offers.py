"""The days on which bank staff can work."""

import datetime as dt
from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.models import BankOffer, EarlierTerms, Nurse, ShiftType, User
from rostering.models.base import check_years
from rostering.models.prepared import prepared
from rostering.services.common import audit
from rostering.services.common.in_force import today
from rostering.services.terms.terms import TermsBook
from rostering.services.wards.ward_parts import changing


def is_bank(nurse: Nurse) -> bool:
    """Today, or under terms that are yet to start."""
    return nurse.contract.is_bank or bool(_bank_terms(nurse.pk, today(nurse.ward)))


@prepared
def _bank_terms(nurse: int, since: dt.date) -> QuerySet[EarlierTerms]:
    return EarlierTerms.objects.filter(nurse=nurse, contract__is_bank=True, until__gte=since)


def is_bank_on(nurse: Nurse, date: dt.date, terms: TermsBook) -> bool:
    return nurse.is_employed_on(date) and terms.on(nurse, date).contract.is_bank


def shifts_on_offer(nurse: Nurse) -> list[ShiftType]:
    return list(nurse.ward.shifts.filter(pinned_only=False))


def set_offers(
    nurse: Nurse,
    user: User | None,
    days: Mapping[dt.date, Sequence[str] | None],
    *,
    own: bool = False,
) -> None:
    """Each date with its shifts' codes, with none for any shift, or with `None` to withdraw it.

    A nurse cannot change her `own` offers for days that are past.
    """
    with changing(nurse.ward):
        terms = TermsBook(nurse.ward)
        shifts = {shift.code: shift for shift in shifts_on_offer(nurse)}
        for date, codes in sorted(days.items()):
            check_years("date", date)
            values = {"nurse": nurse, "date": date_format(date)}
            if own and date < today(nurse.ward):
                raise ValidationError({"date": _("%(date)s is already past.") % values})
            if codes is None:
                _withdraw(nurse, date, user)
            elif not is_bank_on(nurse, date, terms):
                text = _("%(nurse)s is not on the ward's bank on %(date)s.")
                raise ValidationError({"date": text % values})
            elif unknown := [code for code in codes if code not in shifts]:
                text = _("There is no shift “%(code)s” to offer.") % {"code": unknown[0]}
                raise ValidationError({"shifts": text})
            else:
                _store(nurse, date, [shifts[code] for code in shifts if code in codes], user)


def add_offer(
    nurse: Nurse, user: User | None, date: dt.date, shifts: Sequence[str] = (), *, own: bool = False
) -> BankOffer:
    """In place of any offer that the day had."""
    with changing(nurse.ward):
        set_offers(nurse, user, {date: shifts}, own=own)
        return nurse.offers.get(date=date)


def note_agreement(nurse: Nurse, date: dt.date, code: str, user: User | None) -> None:
    """A nurse has agreed to work a shift. If she is bank staff, her offer now includes it."""
    offer = nurse.offers.filter(date=date).first()
    had = offer.shifts if offer else []
    if (offer and (not had or code in had)) or not is_bank_on(nurse, date, TermsBook(nurse.ward)):
        return
    if shifts := list(nurse.ward.shifts.filter(code__in=[*had, code])):
        _store(nurse, date, shifts, user)


def _store(nurse: Nurse, date: dt.date, shifts: list[ShiftType], user: User | None) -> None:
    fields = {"shifts": [shift.code for shift in shifts], "created_by": user}
    offer, _created = nurse.offers.update_or_create(date=date, defaults=fields)
    names = ", ".join(map(str, shifts)) or _("any shift")
    values = {"nurse": nurse, "date": date_format(date), "shifts": names}
    audit.record(user, offer, "set", _("%(nurse)s can work on %(date)s: %(shifts)s") % values)


def _withdraw(nurse: Nurse, date: dt.date, user: User | None) -> None:
    if offer := nurse.offers.filter(date=date).first():
        values = {"nurse": nurse, "date": date_format(date)}
        audit.record(user, offer, "withdrawn", _("%(nurse)s no longer offers %(date)s") % values)
        offer.delete()
