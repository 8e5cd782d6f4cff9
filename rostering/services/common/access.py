"""Who may see what."""

from typing import TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from rostering import formats
from rostering.models import Hospital, Membership, Nurse, Role, User, Ward, WardPart

Part = TypeVar("Part", bound=WardPart)


class AtHomeOnly(PermissionDenied):
    def __init__(self) -> None:
        super().__init__(_("This nurse is a guest here. Her home ward keeps her records."))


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
        membership = get_object_or_404(
            Membership.objects.select_related("ward"), ward=pk, user=user
        )
        _require(membership, role)
        formats.adopt(membership.ward)
        return cast(Part, membership.ward)
    rows = source if isinstance(source, QuerySet) else source._default_manager.all()
    path = rows.model.ward_path
    found = get_object_or_404(rows.select_related(path) if path else rows, pk=pk)
    _require(get_object_or_404(Membership, ward=ward_of(found), user=user), role)
    if isinstance(found, Nurse) and found.home_id and not guest:
        raise AtHomeOnly
    formats.adopt(ward_of(found))
    return found


def load_hospital(user: User | AnonymousUser, pk: int, *, office: bool = False) -> Hospital:
    """For its staffing office and, unless `office`, the managers of its wards.

    Its other members get 403, and outsiders 404.
    """
    if not isinstance(user, User):
        raise Http404
    hospital = get_object_or_404(Hospital, pk=pk)
    if not in_office(user, hospital):
        roles = set(user.memberships.filter(ward__hospital=hospital).values_list("role", flat=True))
        if not roles:
            raise Http404
        if office or Role.MANAGER not in roles:
            raise PermissionDenied
    formats.adopt(hospital.first_ward)
    return hospital


def hospitals_of(user: User) -> QuerySet[Hospital]:
    """Those whose pages the user may open."""
    managed = user.memberships.filter(role=Role.MANAGER).values("ward__hospital")
    return Hospital.objects.filter(Q(pk__in=managed) | Q(pk__in=user.offices.values("pk")))


def in_office(user: User, hospital: Hospital) -> bool:
    return hospital.office.filter(pk=user.pk).exists()


def _require(membership: Membership, role: str) -> None:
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


def may_add_wards(user: User) -> bool:
    return user.is_superuser or user.memberships.filter(role=Role.MANAGER).exists()


def manages(user: User, ward: Ward) -> bool:
    return user.is_active and ward.memberships.filter(user=user, role=Role.MANAGER).exists()


def own_nurse(user: User | AnonymousUser, ward_pk: int) -> Nurse:
    """The nurse whose login this is, in one of the user's wards. Anyone else gets 404."""
    ward = load(user, Ward, ward_pk, Role.NURSE)
    return get_object_or_404(ward.nurses.select_related("contract"), user=user)


def home_ward(user: User) -> Ward | None:
    """Where someone who manages nothing starts: the first ward whose staff they are on."""
    if may_add_wards(user):
        return None
    rostered = Exists(Nurse.objects.filter(ward=OuterRef("pk"), user=user))
    return Ward.objects.filter(memberships__user=user).order_by(rostered.desc(), "name").first()
