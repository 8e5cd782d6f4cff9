"""Bringing nurses and managers into a ward, and people and wards into a hospital."""

import datetime as dt

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering import languages
from rostering.models import Hospital, Link, Mail, Nurse, Role, User, Ward
from rostering.services.accounts import people
from rostering.services.common import access, audit, links, mail
from rostering.services.wards.staff import current_staff

LIFE = dt.timedelta(days=14)
KINDS = (Link.Kind.NURSE, Link.Kind.MANAGER)


def waiting(ward: Ward) -> QuerySet[Link]:
    return links.live().filter(ward=ward, kind__in=KINDS)


def find(secret: str) -> Link | None:
    return links.find(secret, *KINDS, Link.Kind.OFFICE)


@transaction.atomic
def invite_nurse(nurse: Nurse, manager: User, *, email: str = "") -> str | None:
    """Ends any earlier invitation. Mails the link to `email`, or without one returns its path."""
    people.lock(nurse.ward)
    _refuse_if_taken(nurse)
    nurse.links.all().delete()
    link = Link(kind=Link.Kind.NURSE, nurse=nurse, name=str(nurse), email=email)
    return _issue(link, nurse.ward, manager)


@transaction.atomic
def invite_manager(ward: Ward, manager: User, *, name: str, email: str = "") -> str | None:
    """Mails the link to `email`, or without one returns its path."""
    return _issue(Link(kind=Link.Kind.MANAGER, name=name, email=email), ward, manager)


@transaction.atomic
def invite_to_hospital(hospital: Hospital, user: User, *, kind: str, name: str) -> str:
    """For someone who is to join its office, or for a ward. Returns its path."""
    link = Link(kind=kind, hospital=hospital, name=name, created_by=user)
    link.expires_at = timezone.now() + LIFE
    link.full_clean()
    link.save()
    return links.arm(link)


def enter_office(hospital: Hospital, user: User, actor: User) -> None:
    hospital.office.add(user)
    text = _("%(name)s joined the staffing office") % {"name": user}
    audit.record_in_all(actor, hospital, "office_joined", text)


def without_login(ward: Ward) -> QuerySet[Nurse]:
    return current_staff(ward).filter(user=None, home=None)


def uninvited(ward: Ward) -> QuerySet[Nurse]:
    """Current staff who have no login and no invitation."""
    return without_login(ward).exclude(links__in=waiting(ward))


@transaction.atomic
def invite_all(ward: Ward, manager: User, *, again: bool = False) -> dict[Nurse, str | None]:
    """By mail where that can be, and else with the link's path. `again` replaces open ones too."""
    people.lock(ward)
    return {
        nurse: invite_nurse(nurse, manager, email=nurse.email if mail.is_set_up() else "")
        for nurse in (without_login if again else uninvited)(ward)
    }


def _issue(link: Link, ward: Ward, manager: User) -> str | None:
    if link.email and not mail.is_set_up():
        raise ValidationError({"email": _("This site sends no email. Pass the link on yourself.")})
    link.ward, link.created_by, link.expires_at = ward, manager, timezone.now() + LIFE
    link.full_clean()
    link.save()
    text = _("Invited %(name)s") if link.nurse else _("Invited %(name)s as a manager")
    audit.record(manager, link, "added", text % {"name": link})
    if not link.email:
        return links.arm(link)
    facts = {"manager": mail.one_line(str(manager)), "ward": mail.one_line(str(ward))}
    with languages.of(None):
        body = _(
            "%(manager)s invites you to the rosters of %(ward)s in Wardplan. "
            "This link works once, within %(days)d days:"
        ) % (facts | {"days": LIFE.days})
        subject = _("Join %(ward)s in Wardplan") % facts
    mail.post([Mail(ward=ward, to=link.email, subject=subject, text=body, link=link)])
    return None


@transaction.atomic
def cancel(link: Link, manager: User) -> None:
    audit.record(manager, link, "deleted", _("Cancelled the link for %(name)s") % {"name": link})
    link.delete()


@transaction.atomic
def accept(secret: str, user: User) -> Link:
    """Uses an invitation up for an account, which is saved here if it is new."""
    link = find(secret)
    if link and link.ward:
        people.lock(link.ward)
    link = links.spend(link)
    if user.pk is None:
        user.save()
    if link.hospital:
        enter_office(link.hospital, user, user)
    elif link.nurse:
        give_login(link.nurse, user, user)
    elif link.ward:
        people.start_afresh(user, link.ward)
        manager = {"role": Role.MANAGER}
        membership = link.ward.memberships.update_or_create(user=user, defaults=manager)[0]
        audit.record(user, membership, "added", _("Joined as a manager"))
    return link


@transaction.atomic
def give_login(nurse: Nurse, user: User, actor: User) -> None:
    """Makes this account the nurse's login. A manager stays a manager."""
    people.lock(nurse.ward)
    _refuse_if_taken(nurse)
    people.start_afresh(user, nurse.ward)
    if other := nurse.ward.nurses.filter(user=user).first():
        text = _("This account is already the login of %(name)s in this ward.")
        raise ValidationError(text % {"name": other})
    nurse.user = user
    nurse.save(update_fields=["user"])
    nurse.links.all().delete()
    nurse.ward.memberships.get_or_create(user=user, defaults={"role": Role.NURSE})
    text = _("%(name)s now signs in as %(login)s") % {"name": nurse, "login": user.username}
    audit.record(actor, nurse, "joined", text)


def _refuse_if_taken(nurse: Nurse) -> None:
    if nurse.home_id:
        raise ValidationError(_("%(name)s is a guest, and signs in at home.") % {"name": nurse})
    if access.has_left(nurse):
        text = _("%(name)s has left. If they are back, change their last day under Staff.")
        raise ValidationError(text % {"name": nurse})
    if Nurse.objects.filter(pk=nurse.pk).exclude(user=None).exists():
        raise ValidationError(_("%(name)s has a login already.") % {"name": nurse})
