"""Lending a nurse to another ward, or sharing her with it."""

import datetime as dt
from collections.abc import Iterable, Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering.dates import DAY
from rostering.models import Hospital, Loan, Notice, Nurse, User, Ward
from rostering.services.common import access, audit, notices
from rostering.services.common.elsewhere import Duty, duties_of, lock_hospital
from rostering.services.common.in_force import today
from rostering.services.display.schedule import day_name, leave_of
from rostering.services.hospital import guests
from rostering.services.wards import deleting

MOST_DATES = 10


def wards_in_hand(user: User, hospital: Hospital) -> QuerySet[Ward]:
    """Those whose staff the user may lend: all for the office, and else those that she manages."""
    if access.in_office(user, hospital):
        return hospital.wards.all()
    return hospital.wards.filter(pk__in=access.managed_ward_ids(user))


def lendable(user: User, hospital: Hospital) -> QuerySet[Nurse]:
    own = Nurse.objects.filter(ward__in=wards_in_hand(user, hospital), home=None)
    current = own.exclude(last_day__lt=today(hospital.first_ward))
    return current.select_related("ward").order_by("ward__name", "ward_id", "position", "pk")


def seen_by(user: User, hospital: Hospital) -> QuerySet[Loan]:
    """The loans to and from the wards in the user's hand."""
    wards = wards_in_hand(user, hospital)
    loans = Loan.objects.filter(Q(guest__ward__in=wards) | Q(guest__home__ward__in=wards))
    within = loans.filter(guest__ward__hospital=hospital, guest__home__ward__hospital=hospital)
    return within.select_related("guest__ward__hospital", "guest__home__ward")


def may_lend(user: User, nurse: Nurse) -> bool:
    hospital = nurse.ward.hospital
    return bool(hospital and wards_in_hand(user, hospital).filter(pk=nurse.ward_id).exists())


@transaction.atomic
def lend(
    nurse: Nurse,
    hosts: Sequence[Ward],
    user: User,
    *,
    first_day: dt.date,
    last_day: dt.date | None = None,
    kind: str = Loan.Kind.LENT,
) -> list[Loan]:
    """For her home ward's managers and the office. Makes a loan for each host, or none at all."""
    if not may_lend(user, nurse):
        raise PermissionDenied
    if kind == Loan.Kind.LENT and len(hosts) > 1:
        raise ValidationError(
            {"kind": _("With several wards, the nurse must be free to work on each.")}
        )
    made = [add(nurse, host, user, first_day, last_day, kind) for host in hosts]
    for loan in made:
        _tell(loan, user, gettext_lazy("%(name)s of %(home)s can work on %(host)s"))
    return made


def add(
    nurse: Nurse, host: Ward, user: User, first: dt.date, last: dt.date | None, kind: str
) -> Loan:
    """As `lend`, inside a transaction, but it asks for no right and tells nobody."""
    lock_hospital(host)
    linked = Ward.objects.filter(pk__in=[host.pk, nurse.ward_id], hospital=host.hospital_id or 0)
    if linked.count() != 2 or host.is_pool:
        raise ValidationError(
            {"hosts": _("Choose a ward of the hospital other than the nurse's own.")}
        )
    if not Nurse.objects.filter(pk=nurse.pk, home=None).exists():
        raise ValidationError({"nurse": _("Only the home ward can lend a guest.")})
    guest = guests.guest_on(host, nurse)
    loan = Loan(guest=guest, first_day=first, last_day=last, kind=kind, created_by=user)
    _store(loan, user, "added", _("Lent %(name)s of %(home)s to %(host)s: %(days)s"))
    return loan


@transaction.atomic
def change(loan: Loan, user: User, **fields: object) -> Loan:
    """Takes any of `first_day`, `last_day` and `kind`. A host may only give days back."""
    before, loan = _locked(loan), _locked(loan)
    for name, value in fields.items():
        setattr(loan, name, value)
    loan.full_clean()
    shorter = before.covers(loan.first_day) and before.covers(loan.last_day or dt.date.max)
    if not (may_lend(user, loan.nurse) or (shorter and loan.kind == before.kind)):
        text = _("You can shorten this loan. For anything else, ask %(home)s or the office.")
        raise ValidationError(text % _names(loan))
    _check_none_stranded(before, loan)
    _store(loan, user, "changed", _("Changed the loan of %(name)s to %(host)s: %(days)s"))
    _tell(loan, user, gettext_lazy("The days of %(name)s on %(host)s have changed"))
    return loan


@transaction.atomic
def end(loan: Loan, user: User) -> None:
    """From today on. The days that are past stay on record."""
    loan = _locked(loan)
    guest, now = loan.guest, today(loan.guest.ward)
    if loan.last_day and loan.last_day < now:
        raise ValidationError(_("This loan is over."))
    if loan.first_day < now:
        change(loan, user, last_day=now - DAY)
        return
    _check_none_stranded(loan, None)
    _record(loan, user, "deleted", _("Cancelled the loan of %(name)s to %(host)s: %(days)s"))
    _tell(loan, user, gettext_lazy("The loan of %(name)s to %(host)s is cancelled"))
    loan.delete()
    if guest.loans.exists():
        guests.fit_to_loans(guest)
    elif hasattr(guest, "merger") or deleting.effect_of_deleting(guest).blockers:
        # Rosters name her, so she stays among the former staff.
        Nurse.objects.filter(pk=guest.pk).update(first_day=None, last_day=now - DAY)
    else:
        deleting.delete(guest, user)


def _locked(loan: Loan) -> Loan:
    lock_hospital(loan.guest.ward)
    if stored := Loan.objects.filter(pk=loan.pk).first():
        return stored
    raise ValidationError(_("This loan has been cancelled."))


def _store(loan: Loan, user: User, verb: str, text: str) -> None:
    loan.full_clean()
    nurse = loan.nurse
    if not nurse.is_employed_on(loan.first_day):
        raise ValidationError({"first_day": _("%(name)s is not employed then.") % _names(loan)})
    _check_no_clash(loan)
    if loan.kind == Loan.Kind.LENT:
        others = [it for it in _published(loan) if it.nurse != loan.guest]
        if ahead := [it for it in others if it.date >= today(nurse.ward)]:
            text = _(
                "%(name)s has published shifts on %(ward)s: %(dates)s. Publish a version without "
                "them first, or let the nurse work on either ward."
            )
            wards = ", ".join(dict.fromkeys(str(it.ward) for it in ahead))
            raise ValidationError(text % {"name": nurse, "ward": wards, "dates": listed(ahead)})
    loan.save()
    guests.fit_to_loans(loan.guest)
    _record(loan, user, verb, text)


def _check_no_clash(loan: Loan) -> None:
    others = Loan.objects.filter(guest__home=loan.nurse).exclude(pk=loan.pk)
    for other in others.exclude(last_day__lt=loan.first_day).select_related("guest__ward"):
        both_lent = other.kind == loan.kind == Loan.Kind.LENT
        overlaps = other.first_day <= (loan.last_day or dt.date.max)
        if overlaps and (both_lent or other.guest == loan.guest):
            text = _("%(name)s is lent to %(host)s already: %(days)s. Change that loan.")
            raise ValidationError(text % _names(other))


def _check_none_stranded(before: Loan, after: Loan | None) -> None:
    kept = [*before.guest.loans.exclude(pk=before.pk), *([after] if after else [])]
    there = (it for it in _published(before) if it.nurse == before.guest)
    if lost := [it for it in there if not any(loan.covers(it.date) for loan in kept)]:
        text = _(
            "%(name)s has published shifts on %(host)s: %(dates)s. The loan has to cover them, "
            "until %(host)s publishes a version without them."
        )
        raise ValidationError(text % (_names(before) | {"dates": listed(lost)}))


def _published(loan: Loan) -> list[Duty]:
    """Her shifts on any ward on the loan's days, but not those that leave has taken."""
    nurse = loan.nurse
    duties = duties_of([nurse.pk], loan.first_day, loan.last_day or dt.date.max)[nurse.pk]
    if not duties:
        return []
    whole_days = leave_of(nurse, duties[0].date, duties[-1].date, whole_days=True)
    return [duty for duty in duties if duty.date not in whole_days]


def listed(duties: Iterable[Duty]) -> str:
    dates = [day_name(date) for date in sorted({duty.date for duty in duties})]
    if len(dates) > MOST_DATES:
        dates[MOST_DATES - 1 :] = [_("and %d more") % (len(dates) - MOST_DATES + 1)]
    return ", ".join(dates)


def _names(loan: Loan) -> dict[str, object]:
    return {"name": loan.guest, "home": loan.nurse.ward, "host": loan.guest.ward, "days": loan.days}


def _record(loan: Loan, user: User, verb: str, text: str) -> None:
    """On both wards."""
    for row in (loan.guest, loan.nurse):
        audit.record(user, row, f"loan_{verb}", text % _names(loan), kind=loan.kind)


def _tell(loan: Loan, actor: User, title: Promise) -> None:
    host, home, kind = loan.guest.ward, loan.nurse.ward, Notice.Kind.CHANGED

    def words() -> tuple[str, str]:
        return str(title) % _names(loan), f"{loan.days}. {loan.get_kind_display()}."

    path = reverse("hospital-loans", args=[host.hospital_id])
    for ward in (host, home):
        managers = notices.managers_of(ward).exclude(pk=actor.pk)
        notices.tell(ward, (notices.Message(each, kind, words, path) for each in managers))
    own = reverse("my-shifts", args=[home.pk])
    notices.tell(home, [notices.Message(loan.nurse, kind, words, own)])
