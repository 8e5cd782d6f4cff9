"""Making a hospital, its wards and pools, and its staffing office."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from rostering.models import Hospital, Link, User, Ward
from rostering.services.accounts import invitations, people
from rostering.services.common import access, audit, links
from rostering.services.wards import sharing
from rostering.services.wards.ward_templates import create_ward

_AS_THE_HOSPITAL = ("week_start", "date_format", "clock", "paper", "leave_year_month")


def linkable_wards(user: User) -> QuerySet[Ward]:
    """Those that the user manages, and that are in no hospital."""
    return Ward.objects.filter(pk__in=access.managed_ward_ids(user), hospital=None)


def may_start(user: User) -> bool:
    """It takes two wards. The first account may invite the second."""
    own = linkable_wards(user).count()
    return own > 1 or bool(own and user.is_superuser and Ward.objects.count() > 1)


@transaction.atomic
def start(user: User, name: str, wards: Sequence[Ward]) -> Hospital:
    """The user is the first of its staffing office."""
    if not may_start(user):
        raise ValidationError(_("A hospital takes two wards that are in no other."))
    if not wards:
        raise ValidationError({"wards": _("Choose a ward.")})
    hospital = rename(Hospital(), name)
    hospital.office.add(user)
    for ward in wards:
        add_ward(hospital, ward, user)
    return hospital


def rename(hospital: Hospital, name: str) -> Hospital:
    hospital.name = " ".join(name.split())
    hospital.full_clean()
    hospital.save()
    return hospital


@transaction.atomic
def add_ward(hospital: Hospital, ward: Ward, manager: User) -> None:
    """With the consent of this manager of the ward. The caller answers for the office's."""
    if not access.manages(manager, ward):
        raise PermissionDenied
    other = hospital.wards.exclude(time_zone=ward.time_zone).first()
    if other:
        text = _("%(ward)s has the time zone %(own)s, and %(other)s has %(zone)s. They must agree.")
        names = {"ward": ward, "own": ward.time_zone, "other": other, "zone": other.time_zone}
        raise ValidationError(text % names)
    if not Ward.objects.filter(pk=ward.pk, hospital=None).update(hospital=hospital):
        raise ValidationError(_("%(ward)s is in a hospital already.") % {"ward": ward})
    ward.hospital = hospital
    audit.record(manager, ward, "linked", _("Joined the hospital %(name)s") % {"name": hospital})


@transaction.atomic
def join(secret: str, ward: Ward, manager: User) -> Hospital:
    """Uses up the office's invitation for a ward."""
    hospital = links.spend(links.find(secret, Link.Kind.WARD)).hospital
    assert hospital
    add_ward(hospital, ward, manager)
    return hospital


@transaction.atomic
def add_pool(hospital: Hospital, user: User, name: str) -> Ward:
    """A ward with no shifts, as a home for nurses who work on others. The user manages it."""
    like = hospital.first_ward
    pool = create_ward(user, name, time_zone=like.time_zone, country=like.country)
    for field in _AS_THE_HOSPITAL:
        setattr(pool, field, getattr(like, field))
    pool.is_pool = True
    pool.save()
    add_ward(hospital, pool, user)
    return pool


@transaction.atomic
def remove_ward(ward: Ward, user: User) -> None:
    """Past loans stay on record. A hospital ends with its last ward."""
    hospital = Hospital.objects.select_for_update().filter(wards=ward).first()
    if hospital is None:
        raise ValidationError(_("%(ward)s is in no hospital.") % {"ward": ward})
    if blockers := sharing.why_not_leave(ward):
        raise ValidationError(blockers)
    audit.record(user, ward, "unlinked", _("Left the hospital %(name)s") % {"name": hospital})
    sharing.leave_hospital(ward)


def candidates(hospital: Hospital) -> QuerySet[User]:
    """The managers of its wards who are not in its office. Anyone else is invited."""
    managers = User.objects.filter(
        pk__in=[it.user_id for it in access.managers(hospital.wards.all())]
    )
    return managers.exclude(offices=hospital).order_by("username")


@transaction.atomic
def appoint(hospital: Hospital, user: User, actor: User) -> None:
    if not candidates(hospital).filter(pk=user.pk).exists():
        raise ValidationError({"user": _("Choose a manager of one of the hospital's wards.")})
    invitations.enter_office(hospital, user, actor)


@transaction.atomic
def dismiss(hospital: Hospital, user: User, actor: User) -> None:
    """An account that has no other use is closed."""
    Hospital.objects.select_for_update(no_key=True).get(pk=hospital.pk)
    if not hospital.office.filter(is_active=True).exclude(pk=user.pk).exists():
        raise ValidationError(_("The office needs someone. Add someone else first."))
    text = _("%(name)s left the staffing office") % {"name": user}
    audit.record_in_all(actor, hospital, "office_left", text)
    hospital.office.remove(user)
    # They have seen these links, and could come back by one.
    hospital.links.filter(created_by=user).delete()
    people.close_if_unused(user)
