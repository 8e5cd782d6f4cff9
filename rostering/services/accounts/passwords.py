"""A new password for someone who has lost theirs."""

import datetime as dt

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering import languages
from rostering.models import AccountEvent, Identity, Link, Mail, Membership, Notice, User
from rostering.services.accounts import accounts, throttle
from rostering.services.common import access, audit, links, mail, notices, tokens

MAILED_LIFE = dt.timedelta(hours=2)
HANDED_LIFE = dt.timedelta(hours=24)
MAX_MAILED = 3
"""Unused links for one account, so that the form cannot flood a mailbox."""


def may_reset(manager: User, user: User) -> bool:
    """Whoever holds a reset link can become the user, so it must gain the manager nothing."""
    if user.is_superuser or user.is_staff or user == manager or not user.is_active:
        return False
    if accounts.is_connected(user) or user.offices.exclude(office=manager).exists():
        return False
    managed = access.managed_ward_ids(manager)
    # Her own export holds what her former wards know of her.
    former = user.former_nurses.exclude(nurse__ward__in=managed)
    return not (user.memberships.exclude(ward__in=managed).exists() or former.exists())


@transaction.atomic
def hand_out_reset(membership: Membership, manager: User) -> str:
    """Returns the path of a link for the manager to pass on."""
    ward, user = membership.ward, membership.user
    if not may_reset(manager, user):
        raise ValidationError(
            _("You can only reset the password of someone whose wards you all manage.")
        )
    user.links.exclude(created_by=None).delete()
    link = Link.objects.create(
        kind=Link.Kind.RESET,
        ward=ward,
        user=user,
        name=str(user),
        created_by=manager,
        expires_at=timezone.now() + HANDED_LIFE,
    )
    audit.record(manager, link, "added", _("Made a password link for %(name)s") % {"name": user})

    def words() -> tuple[str, str]:
        return _("%(name)s made a link to reset your password") % {"name": manager}, ""

    notices.tell(ward, [notices.Message(user, Notice.Kind.ACCOUNT, words, reverse("account"))])
    return links.arm(link)


@transaction.atomic
def mail_reset(email: str) -> None:
    """Says nothing of whether an account has this address."""
    if not email or not mail.is_set_up():
        return
    for user in User.objects.filter(email__iexact=email, is_active=True):
        unused = links.live().filter(user=user, created_by=None)
        if not accounts.is_local(user) or unused.count() >= MAX_MAILED:
            continue
        expiry = timezone.now() + MAILED_LIFE
        link = Link.objects.create(kind=Link.Kind.RESET, user=user, expires_at=expiry)
        with languages.of(user):
            subject = _("Your Wardplan password")
            text = _(
                "Someone asked for a new password for your Wardplan account, %(login)s. If it was "
                "not you, do nothing. This link works once, within two hours:"
            ) % {"login": user.username}
        mail.post([Mail(to=user.email, subject=subject, text=text, link=link)])


def find_reset(secret: str) -> Link | None:
    link = links.find(secret, Link.Kind.RESET)
    if link is None or link.user is None or not link.user.is_active:
        return None
    if link.created_by is None and not accounts.is_local(link.user):
        return None
    if link.created_by and link.ward is None:
        return link if access.is_administrator(link.created_by) else None
    # The account may have joined another ward since the link was made.
    return link if link.created_by is None or may_reset(link.created_by, link.user) else None


def spend_reset(secret: str) -> User:
    """Goes on record if somebody else made the link. Call it inside the transaction that acts."""
    link = links.spend(find_reset(secret))
    assert link.user
    if link.ward:
        audit.record(link.user, link, "used", _("Chose a new password by a manager's link"))
    elif link.created_by not in (None, link.user):
        link.user.account_events.create(kind=AccountEvent.Kind.LINK_USED)
    return link.user


@transaction.atomic
def reset(secret: str, password: str) -> User:
    user = spend_reset(secret)
    change(user, password)
    take_back(user)
    return user


@transaction.atomic
def take_back(user: User) -> None:
    """After a new password, which has ended the sessions: somebody else may have got in."""
    tokens.api_tokens(user).delete()
    user.links.all().delete()
    Identity.objects.filter(user=user, user__is_active=True).delete()
    throttle.lift(user)


@transaction.atomic
def change(user: User, password: str) -> None:
    if not accounts.is_local(user):
        raise ValidationError(_("This account signs in by single sign-on, and has no password."))
    validate_password(password, user)
    user.set_password(password)
    user.save(update_fields=["password"])
    user.links.all().delete()
