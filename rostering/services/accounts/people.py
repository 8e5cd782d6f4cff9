"""Roles in a ward, and ending someone's access to it."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from rostering.models import Link, Mail, Membership, Nurse, Role, Swap, User, Ward
from rostering.models.swaps import OPEN
from rostering.services.accounts import usernames
from rostering.services.common import access, audit, tokens


def lock(ward: Ward) -> None:
    """Makes others who change this ward's people wait for the current transaction."""
    Ward.objects.select_for_update(no_key=True).get(pk=ward.pk)


@transaction.atomic
def set_role(membership: Membership, role: str, actor: User) -> None:
    if role not in Role.values:
        raise ValidationError({"role": _("Choose manager or nurse.")})
    lock(membership.ward)
    if role != Role.MANAGER:
        _give_up_managing(membership)
    if Membership.objects.filter(pk=membership.pk).exclude(role=role).update(role=role):
        membership.role = role
        text = _("Made %(name)s a manager") if role == Role.MANAGER else _("Made %(name)s a nurse")
        audit.record(actor, membership, "changed", text % {"name": membership.user})


@transaction.atomic
def deactivate(membership: Membership, actor: User) -> None:
    """Ends a person's access to one ward, and their account too if it has no other."""
    ward, user = membership.ward, membership.user
    lock(ward)
    _give_up_managing(membership)
    audit.record(actor, membership, "deleted", _("Deactivated %(name)s") % {"name": user})
    remove(membership)
    close_if_unused(user)


def remove(membership: Membership) -> None:
    """Takes from an account all that it has in one ward. The caller holds the ward's lock."""
    ward, user = membership.ward, membership.user
    for nurse in ward.nurses.filter(user=user):
        nurse.former_logins.get_or_create(user=user)
        _detach(nurse)
    user.notices.filter(ward=ward).delete()
    Mail.objects.filter(ward=ward, to=user.email).delete()
    Membership.objects.filter(pk=membership.pk).delete()


def close_if_unused(user: User) -> None:
    is_kept = user.is_superuser or user.is_staff
    if not (is_kept or user.memberships.exists() or user.offices.exists()):
        close(user)


def start_afresh(user: User, ward: Ward) -> None:
    """For a leaver who is invited back: neither her old last day nor her old role holds."""
    if access.has_left_ward(user, ward):
        for nurse in ward.nurses.filter(user=user):
            nurse.former_logins.get_or_create(user=user)
            _detach(nurse)
        ward.links.filter(created_by=user).delete()
        ward.memberships.filter(user=user).delete()


@transaction.atomic
def take_login(nurse: Nurse, actor: User) -> None:
    """Parts a nurse from their login, which keeps its role in the ward, unless it has left."""
    if nurse.user:
        nurse.user.notices.filter(ward=nurse.ward).delete()
        start_afresh(nurse.user, nurse.ward)
        _detach(nurse)
        audit.record(actor, nurse, "unlinked", _("Unlinked %(name)s's login") % {"name": nurse})


def lapse_swaps(nurse: Nurse) -> None:
    own = Swap.objects.filter(Q(giver=nurse) | Q(taker=nurse), state__in=OPEN)
    own.update(state=Swap.State.LAPSED)


def _detach(nurse: Nurse) -> None:
    tokens.calendar_links(nurse).delete()
    lapse_swaps(nurse)
    nurse.user = None
    nurse.save(update_fields=["user"])


def _give_up_managing(membership: Membership) -> None:
    ward = membership.ward
    if access.managers([ward]) == [membership]:
        raise ValidationError(_("A ward needs a manager. Make someone else a manager first."))
    # They have seen these links, and could come back by one.
    ward.links.filter(created_by=membership.user).delete()


def close(user: User) -> None:
    """Ends every way in. Sessions are signed with the password, so they end with it."""
    if not user.is_active:
        return
    user.tokens.all().delete()
    Link.objects.filter(Q(user=user) | Q(created_by=user)).delete()
    for nurse in user.nurses.all():
        lapse_swaps(nurse)
    user.unsent_forms.all().delete()
    user.set_unusable_password()
    user.is_active = False
    # Nobody can choose a name with spaces, and the old one is free for someone who returns.
    user.username = f"{user.username[:120]} (closed {user.pk})"
    user.save()


def reopen(user: User) -> None:
    """With its old name, or one like it if that has been taken."""
    if (old := user.username.removesuffix(f" (closed {user.pk})")) != user.username:
        user.username = usernames.free(old)
    user.is_active = True
    user.save(update_fields=["username", "is_active"])
