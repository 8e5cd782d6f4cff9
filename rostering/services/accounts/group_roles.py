"""Roles that follow a person's groups at the provider, at each sign-in.

Only a change of groups changes a role. So a role that no group ever gave stays, and so does what
a manager has since decided.
"""

import logging

from django.utils.translation import gettext as _

from rostering.models import Hospital, Identity, Role, User, Ward
from rostering.services.accounts import administration, people, provider
from rostering.services.common import audit

ADMINISTRATOR, OFFICE = "administrator", "office"
log = logging.getLogger(__name__)


def given_by(groups: frozenset[str]) -> set[str]:
    """Such as "manager:3". A ward or hospital that does not exist gives nothing."""
    roles = {role for role, givers in provider.configured().roles.items() if givers & groups}
    for role in sorted(roles - {ADMINISTRATOR}):
        if _place(role) is None:
            log.error("WARDPLAN_OIDC_ROLES has %s, but there is nothing with that number", role)
            roles.remove(role)
    return roles


def follow(user: User, groups: frozenset[str]) -> None:
    """Call it in a transaction. A role that is no longer in the settings is left as it is."""
    identity = Identity.objects.select_for_update().get(user=user)
    now, before = given_by(groups), set(identity.group_roles) & provider.configured().roles.keys()
    for role in sorted(now ^ before):
        place = _place(role)
        if role == ADMINISTRATOR:
            administration.set_administrator(user, role in now)
        elif isinstance(place, Hospital):
            _follow_in_office(user, place, role in now)
        elif isinstance(place, Ward):
            _follow_in_ward(user, place, role, now, before)
    identity.group_roles = sorted(now)
    identity.save(update_fields=["group_roles"])


def _place(role: str) -> Ward | Hospital | None:
    kind, _colon, number = role.partition(":")
    if not number:
        return None
    return (Hospital if kind == OFFICE else Ward).objects.filter(pk=int(number)).first()


def _follow_in_office(user: User, hospital: Hospital, belongs: bool) -> None:
    if belongs == hospital.office.filter(pk=user.pk).exists():
        return
    if belongs:
        hospital.office.add(user)
        verb, text = "office_joined", _("%(name)s joined the staffing office, by their groups")
    else:
        hospital.office.remove(user)
        hospital.links.filter(created_by=user).delete()
        verb, text = "office_left", _("%(name)s left the staffing office, by their groups")
    audit.record_in_all(None, hospital, verb, text % {"name": user})


def _follow_in_ward(user: User, ward: Ward, role: str, now: set[str], before: set[str]) -> None:
    """The provider may take a ward's last manager: IT's word on who sees sickness is final."""
    people.lock(ward)
    membership = ward.memberships.filter(user=user).first()
    held = membership.role if membership else None
    as_manager, as_nurse = f"{Role.MANAGER}:{ward.pk}", f"{Role.NURSE}:{ward.pk}"
    due: str | None
    if role in now:
        due = Role.MANAGER if role == as_manager else held or Role.NURSE
    elif role == as_nurse:
        due = held if held == Role.MANAGER else None
    else:
        rostered = as_nurse not in before and ward.nurses.filter(user=user).exists()
        due = Role.NURSE if held and (rostered or as_nurse in now) else None
    if due == held:
        return
    if held == Role.MANAGER:
        ward.links.filter(created_by=user).delete()
    if due:
        membership = ward.memberships.update_or_create(user=user, defaults={"role": due})[0]
        text = _("%(name)s is now a nurse, by their groups")
        if due == Role.MANAGER:
            text = _("%(name)s is now a manager, by their groups")
        audit.record(None, membership, "changed" if held else "added", text % {"name": user})
    elif membership:
        text = _("%(name)s no longer has access, by their groups")
        audit.record(None, membership, "deleted", text % {"name": user})
        people.remove(membership)
