"""Who may see what.

A leaver's membership stays, and stops counting once her last day is past. So ask here, and never
`Membership` itself, who belongs to a ward.
"""

import datetime as dt
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import Any, TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from rostering import formats
from rostering.models import Hospital, Membership, Nurse, Role, User, Ward, WardPart
from rostering.models.prepared import prepared
from rostering.services.common.in_force import today

Part = TypeVar("Part", bound=WardPart)
Member = TypeVar("Member", bound=Membership)

_ON_STAFF = Nurse.objects.filter(ward=OuterRef("ward")).order_by()
# Built once, since every request narrows it.
MEMBERSHIPS = Membership.objects.select_related("ward").annotate(
    last_day=Coalesce(
        Subquery(_ON_STAFF.filter(user=OuterRef("user")).values("last_day")),
        # A nurse who still reads the roster of a ward where she is now a guest.
        Case(
            When(
                role=Role.NURSE,
                then=Subquery(
                    _ON_STAFF.filter(home__user=OuterRef("user")).values("home__last_day")[:1]
                ),
            )
        ),
    )
)
"""Those of leavers too: pass them through `current`."""


class AtHomeOnly(PermissionDenied):
    def __init__(self) -> None:
        super().__init__(_("This nurse is a guest here. Their home ward keeps their records."))


def has_left(nurse: Nurse) -> bool:
    return nurse.last_day is not None and nurse.last_day < today(nurse.ward)


def is_past_last_day(membership: Membership) -> bool:
    """Takes one of `MEMBERSHIPS`."""
    return _last_day(membership) < today(membership.ward)


def has_ended(membership: Membership) -> bool:
    """Takes one of `MEMBERSHIPS`. A ward's last manager stays until it has another."""
    if not is_past_last_day(membership):
        return False
    if membership.role != Role.MANAGER:
        return True
    # Closed accounts count, or closing one would let an earlier leaver back in.
    managers = MEMBERSHIPS.filter(ward=membership.ward_id, role=Role.MANAGER)
    return any(_last_day(each) > _last_day(membership) for each in managers)


def _last_day(membership: Membership) -> dt.date:
    return membership.last_day or dt.date.max  # type: ignore[attr-defined]


def current(memberships: Iterable[Member]) -> list[Member]:
    """Those of these `MEMBERSHIPS` that give access today."""
    return [each for each in memberships if not has_ended(each)]


def ward_ids(user: User) -> list[int]:
    return [each.ward_id for each in current(_memberships_of(user.pk))]


def managed_ward_ids(user: User) -> list[int]:
    return [it.ward_id for it in current(_memberships_of(user.pk)) if it.role == Role.MANAGER]


@prepared
def _memberships_of(user: int) -> QuerySet[Membership]:
    return MEMBERSHIPS.filter(user=user)


def managers(wards: Iterable[Ward]) -> list[Membership]:
    """Those who can manage one of these wards today."""
    return current(MEMBERSHIPS.filter(ward__in=wards, role=Role.MANAGER, user__is_active=True))


def has_left_ward(user: User, ward: Ward) -> bool:
    return any(map(has_ended, MEMBERSHIPS.filter(user=user, ward=ward)))


def load(
    user: User | AnonymousUser,
    source: type[Part] | QuerySet[Part],
    pk: int,
    role: str = "manager",
    *,
    guest: bool = False,
) -> Part:
    """Loads an object for a user: 404 for outsiders, 403 for members without the right.

    With `role=Role.NURSE`, any member of the object's ward has the right. For the rest of the
    request, dates and times are written in that ward's way. A guest's terms, leave and account are
    her home's, so she is only loaded with `guest`.
    """
    if not isinstance(user, User):
        raise Http404
    if source is Ward:
        # Most pages come this way, and it takes one query and not two.
        membership = _one(_memberships(user.pk, pk))
        _require(membership, role)
        formats.adopt(membership.ward)
        return cast(Part, membership.ward)
    found: Part = _one(_by_id(source, pk) if isinstance(source, QuerySet) else _finder(source)(pk))
    _require(_one(_memberships(user.pk, ward_of(found).pk)), role)
    if isinstance(found, Nurse) and found.home_id and not guest:
        raise AtHomeOnly
    formats.adopt(ward_of(found))
    return found


@prepared
def _memberships(user: int, ward: int) -> QuerySet[Membership]:
    return MEMBERSHIPS.filter(user=user, ward=ward)


def _by_id(rows: QuerySet[Part], pk: int) -> QuerySet[Part]:
    path = rows.model.ward_path
    return (rows.select_related(path) if path else rows).filter(pk=pk).order_by()


@cache
def _finder(model: type[WardPart]) -> Callable[[int], list[Any]]:
    return prepared(partial(_by_id, model._default_manager.all()))


def _one(rows: Iterable[Part]) -> Part:
    for row in rows:
        return row
    raise Http404


def load_hospital(user: User | AnonymousUser, pk: int, *, office: bool = False) -> Hospital:
    """For its staffing office and, unless `office`, the managers of its wards.

    Its other members get 403, and outsiders 404.
    """
    if not isinstance(user, User):
        raise Http404
    hospital = get_object_or_404(Hospital, pk=pk)
    if not in_office(user, hospital):
        roles = {it.role for it in current(MEMBERSHIPS.filter(user=user, ward__hospital=hospital))}
        if not roles:
            raise Http404
        if office or Role.MANAGER not in roles:
            raise PermissionDenied
    formats.adopt(hospital.first_ward)
    return hospital


def hospitals_of(user: User) -> QuerySet[Hospital]:
    """Those whose pages the user may open."""
    managed = Ward.objects.filter(pk__in=managed_ward_ids(user)).values("hospital")
    return Hospital.objects.filter(Q(pk__in=managed) | Q(pk__in=user.offices.values("pk")))


def in_office(user: User, hospital: Hospital) -> bool:
    return hospital.office.filter(pk=user.pk).exists()


def _require(membership: Membership, role: str) -> None:
    if has_ended(membership):
        raise Http404
    if membership.role not in (role, Role.MANAGER):
        raise PermissionDenied


def ward_of(part: WardPart) -> Ward:
    for step in filter(None, part.ward_path.split("__")):
        part = getattr(part, step)
    return cast(Ward, part)


def is_administrator(user: User | AnonymousUser) -> bool:
    """A site administrator looks after accounts. That opens no ward."""
    return user.is_active and user.is_staff


def require_administrator(user: User | AnonymousUser) -> None:
    if not is_administrator(user):
        raise PermissionDenied


def sees_others(user: User) -> bool:
    """Whether the account opens more than its owner's records and the published rosters."""
    return user.is_staff or may_add_wards(user) or user.offices.exists()


def may_add_wards(user: User) -> bool:
    return user.is_superuser or bool(managed_ward_ids(user))


def manages(user: User, ward: Ward) -> bool:
    return user.is_active and ward.pk in managed_ward_ids(user)


def own_nurse(user: User | AnonymousUser, ward_pk: int) -> Nurse:
    """The nurse whose login this is, in one of the user's wards. Anyone else gets 404."""
    ward = load(user, Ward, ward_pk, Role.NURSE)
    if nurse := nurse_on(ward, user):
        return nurse
    raise Http404


def nurse_on(ward: Ward, user: User | AnonymousUser) -> Nurse | None:
    """The nurse on this ward's staff whose login this is."""
    for nurse in _nurses(ward.pk, user.pk or 0):
        nurse.ward = ward
        return nurse
    return None


@prepared
def _nurses(ward: int, user: int) -> QuerySet[Nurse]:
    return Nurse.objects.filter(ward=ward, user=user).select_related("contract")


def home_ward(user: User) -> Ward | None:
    """Where someone who manages nothing starts: the first ward whose staff they are on."""
    rostered = Exists(_ON_STAFF.filter(user=user))
    own = current(MEMBERSHIPS.filter(user=user).order_by(rostered.desc(), "ward__name"))
    if user.is_superuser or not own or any(each.role == Role.MANAGER for each in own):
        return None
    return own[0].ward
