"""One person who was entered on two wards: finding such pairs, linking them, and undoing that."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Min, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.dates import DAY
from rostering.models import Hospital, Loan, Merger, Nurse, Request, Role, Token, User
from rostering.services.accounts import people
from rostering.services.common import audit
from rostering.services.common.elsewhere import Duty, duties_of, lock_hospital
from rostering.services.common.in_force import today
from rostering.services.display.schedule import day_name, shift_name
from rostering.services.hospital import guests, loans
from rostering.services.requests.request_checks import check_clashes
from rostering.services.terms import leave_hours

MOST_ALIKE = 6
"""More rows than this with one value share a placeholder, such as a ward's own email address."""


class Likely(NamedTuple):
    first: Nurse
    second: Nurse
    same: list[str]
    """Any of `staff_number`, `email`, `login` and `name`."""

    @property
    def by_name_alone(self) -> bool:
        return self.same == ["name"]

    @property
    def reasons(self) -> str:
        words = {"staff_number": _("staff number"), "email": _("email"), "login": _("login")}
        return ", ".join(words.get(each) or _("name") for each in self.same)


def likely_pairs(user: User, hospital: Hospital) -> list[Likely]:
    """Among the wards in the user's hand. Those with most in common come first."""
    alike: dict[tuple[str, object], list[Nurse]] = defaultdict(list)
    for nurse in loans.lendable(user, hospital):
        for mark in _marks(nurse):
            alike[mark].append(nurse)
    same: dict[tuple[Nurse, Nurse], list[str]] = defaultdict(list)
    for (what, _value), nurses in alike.items():
        for first, second in combinations(nurses if len(nurses) <= MOST_ALIKE else (), 2):
            if first.ward_id != second.ward_id:
                same[first, second].append(what)
    found = (Likely(*pair, what) for pair, what in same.items())
    return sorted(found, key=lambda each: (each.by_name_alone, -len(each.same), str(each.first)))


def mergers(user: User, hospital: Hospital) -> QuerySet[Merger]:
    """The links that the user may undo."""
    wards = loans.wards_in_hand(user, hospital)
    own = Merger.objects.filter(guest__ward__in=wards, guest__home__ward__in=wards)
    return own.select_related("guest__ward", "guest__home__ward")


def _marks(nurse: Nurse) -> Iterator[tuple[str, object]]:
    marks = {
        "staff_number": "".join(nurse.staff_number.casefold().split()).lstrip("0"),
        "email": nurse.email.casefold(),
        "login": nurse.user_id,
        "name": tuple(sorted(nurse.name.casefold().replace(",", " ").split())),
    }
    return ((what, value) for what, value in marks.items() if value)


@dataclass(frozen=True)
class Preview:
    home: Nurse
    other: Nurse
    leave: list[Request]
    """The other row's, which moves home."""
    twice: list[Request]
    """Its leave on days that home has leave for too, which stays behind."""
    double_bookings: list[str]
    blockers: list[str]

    @property
    def consequences(self) -> list[str]:
        """They say how much leave there is, and never what for."""
        names = {"home": self.home.ward, "other": self.other.ward}
        lines = [
            _("%(home)s becomes their home, and keeps their terms, leave and hours.") % names,
            _("On %(other)s they become a guest, and keep their shifts and skills.") % names,
        ]
        if count := len(self.leave):
            text = ngettext("%d booking of leave moves.", "%d bookings of leave move.", count)
            lines.append(text % count)
        if self.twice:
            text = _("Home has leave on these days already, and that is what counts: %s.")
            lines.append(text % "; ".join(each.when for each in self.twice))
        own, second = self.home.user, self.other.user
        if own and second and own != second:
            text = _("They sign in as %(own)s. The login %(second)s no longer shows their shifts.")
            lines.append(text % {"own": own.username, "second": second.username})
        elif login := own or second:
            text = _("They sign in as %s, and see their shifts on both wards.")
            lines.append(text % login.username)
        return lines


def preview(home: Nurse, other: Nurse, user: User) -> Preview:
    """For the office, and for someone who manages both wards."""
    if not (loans.may_lend(user, home) and loans.may_lend(user, other)):
        raise PermissionDenied
    at_home = list(home.requests.standing().filter(kind=Request.Kind.LEAVE))
    leave, twice = [], []
    for each in other.requests.standing().filter(kind=Request.Kind.LEAVE):
        each.nurse = home
        try:
            check_clashes(each, at_home)
            leave.append(each)
        except ValidationError:
            twice.append(each)
    blockers = [*_blockers(home, other), *_uncovered(twice, at_home, other)]
    return Preview(home, other, leave, twice, _double_bookings(home, other), blockers)


def _blockers(home: Nurse, other: Nurse) -> Iterator[str]:
    names = {"name": other, "home": home.ward, "other": other.ward}
    if home.ward_id == other.ward_id or home.ward.hospital_id != other.ward.hospital_id:
        yield _("Choose nurses from two wards of the hospital.")
    elif home.home_id or other.home_id:
        yield _("One of the two is a guest already.")
    elif other.guests.exists():
        yield _("%(other)s lends %(name)s to other wards, so it has to be their home.") % names
    elif other.ward.is_pool:
        yield _("%(other)s is a pool, so it has to be their home.") % names
    elif other.ward.nurses.filter(home=home).exists():
        yield _("They are a guest on %(other)s already. Give their other entry a last day.") % names
    elif not home.user_id and other.user_id and home.ward.nurses.filter(user=other.user).exists():
        yield _("Their login belongs to someone else on %(home)s.") % names


def _uncovered(twice: list[Request], at_home: list[Request], other: Nurse) -> Iterator[str]:
    """Leave that would be lost: home has only some of its days, or has yet to approve them."""
    for each in (it for it in twice if it.until >= today(other.ward)):
        as_good = [it for it in at_home if each.is_waiting or not it.is_waiting]
        whole = [it for it in as_good if it.part_of_day in ("", each.part_of_day)]
        days = (each.date + DAY * n for n in range((each.until - each.date).days + 1))
        if not all(any(it.date <= day <= it.until for it in whole) for day in days):
            text = _("The two wards have different leave around %s. Make them agree first.")
            yield text % each.when


def _double_bookings(home: Nurse, other: Nurse) -> list[str]:
    """From today on: two shifts on one day, or a night that runs into the next shift."""
    found = duties_of([home.pk, other.pk], today(home.ward) - DAY, dt.date.max)

    def clash(one: Duty, two: Duty) -> bool:
        (a, b), (c, d) = (it.shift.instants(it.date, it.ward.zone) for it in (one, two))
        return (one.date == two.date or (a < d and c < b)) and max(b, d).date() >= today(home.ward)

    return [
        " · ".join(f"{it.ward}, {day_name(it.date)}: {shift_name(it.shift)}" for it in (one, two))
        for one in found.get(home.pk, ())
        for two in found.get(other.pk, ())
        if abs(one.date - two.date) <= DAY and clash(one, two)
    ]


@transaction.atomic
def link(home: Nurse, other: Nurse, user: User) -> Merger:
    """Makes `other` a guest whose home is `home`. Only a person's decision may call it."""
    lock_hospital(home.ward)
    rows = Nurse.objects.select_for_update().in_bulk([home.pk, other.pk])
    home, other = rows[home.pk], rows[other.pk]
    found = preview(home, other, user)
    if found.blockers:
        raise ValidationError(found.blockers)
    merger = Merger.objects.create(
        guest=other,
        login=other.user,
        login_moved=bool(other.user and not home.user),
        before={name: getattr(other, name) for name in Merger.KEPT},
        set_aside={each.pk: each.state for each in found.twice},
        created_by=user,
    )
    merger.leave.set(found.leave)
    merger.leave.update(nurse=home)
    Request.objects.filter(pk__in=merger.set_aside).update(state=Request.State.WITHDRAWN)
    leave_hours.refresh(home.ward, [home], today(home.ward))
    _move_login(home, other)
    other.home, other.name = home, str(home)
    other.save()
    start = other.ward.periods.aggregate(first=Min("start"))["first"] or dt.date.max
    first = other.first_day or min(start, today(other.ward), other.last_day or dt.date.max)
    shared = {"kind": Loan.Kind.SHARED, "created_by": user}
    other.loans.create(first_day=first, last_day=other.last_day, **shared)
    guests.fit_to_loans(other)
    _record(
        home, other, user, "linked", _("Linked %(name)s: at home on %(home)s, guest on %(host)s")
    )
    return merger


def _move_login(home: Nurse, other: Nurse) -> None:
    """Her calendar links go on working, and she can still read the other ward's roster."""
    login = home.user or other.user
    other.links.all().delete()
    people.lapse_swaps(other)
    other.user, home.user = None, login
    home.save(update_fields=["user"])
    if login:
        home.links.all().delete()
        home.ward.memberships.get_or_create(user=login, defaults={"role": Role.NURSE})
        Token.objects.filter(nurse=other).update(user=login)


@transaction.atomic
def unlink(merger: Merger, user: User) -> None:
    """Two people again. The leave and the login that moved go back; newer leave stays at home."""
    lock_hospital(merger.guest.ward)
    other = Nurse.objects.select_for_update().get(pk=merger.guest_id)
    if (home := other.home) is None:
        raise ValidationError(_("This link has been undone."))
    if not (loans.may_lend(user, home) and loans.may_lend(user, other)):
        raise PermissionDenied
    merger.leave.update(nurse=other)
    for pk, state in merger.set_aside.items():
        other.requests.filter(pk=pk).update(state=state)
    other.loans.all().delete()
    other.home = None
    for name, value in merger.before.items():
        setattr(other, name, other._meta.get_field(name).to_python(value))  # type: ignore[union-attr]
    _give_login_back(merger, home, other)
    other.save()
    merger.delete()
    for row in (home, other):
        leave_hours.refresh(row.ward, [row], today(row.ward))
    _record(home, other, user, "unlinked", _("Undid the link of %(name)s: %(home)s and %(host)s"))


def _give_login_back(merger: Merger, home: Nurse, other: Nurse) -> None:
    login, ward = merger.login, other.ward
    if login and merger.login_moved and home.user == login:
        Token.objects.filter(nurse=home).delete()
        Nurse.objects.filter(pk=home.pk).update(user=None)
        home.ward.memberships.filter(user=login, role=Role.NURSE).delete()
    is_member = login and ward.memberships.filter(user=login).exists()
    if is_member and not ward.nurses.filter(user=login).exists():
        other.user = login
        Token.objects.filter(nurse=other).update(user=login)
    else:
        Token.objects.filter(nurse=other).delete()


def _record(home: Nurse, other: Nurse, user: User, verb: str, text: str) -> None:
    for row in (home, other):
        audit.record(user, row, verb, text % {"name": home, "home": home.ward, "host": other.ward})
