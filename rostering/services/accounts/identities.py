"""Which account a person at the provider has. Only issuer and subject decide that."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils.translation import gettext as _

from rostering.models import Identity, Link, User
from rostering.services.accounts import (
    accounts,
    authenticators,
    group_roles,
    invitations,
    passwords,
    usernames,
)
from rostering.services.accounts.provider import Person
from rostering.services.common import tokens


def account_of(person: Person) -> User | None:
    """It may be closed."""
    issuer = accounts.issuer()
    return User.objects.filter(identity__issuer=issuer, identity__subject=person.subject).first()


@transaction.atomic
def sign_in(person: Person) -> User:
    """Someone new gets an account only if their groups give them a role."""
    user = account_of(person)
    if user is None:
        if _may_have_account(person):
            raise ValidationError(_how_to_connect())
        if not group_roles.given_by(person.groups):
            raise ValidationError(
                _("You have no account in Wardplan yet. Ask your manager for an invitation.")
            )
        user = _bind(_new_account(person), person)
    elif not user.is_active:
        raise ValidationError(_("Your account is closed. Ask your manager for a new invitation."))
    group_roles.follow(user, person.groups)
    return user


@transaction.atomic
def accept_invitation(person: Person, secret: str) -> tuple[User, Link]:
    user = account_of(person)
    if user is None or not user.is_active:
        user = _bind(_new_account(person), person)
    link = invitations.accept(secret, user)
    group_roles.follow(user, person.groups)
    return user, link


@transaction.atomic
def claim_install(person: Person, token: str) -> User:
    if not accounts.opens_setup(token):
        raise ValidationError(_("This link has been used or has expired."))
    user = accounts.claim_install(token, account_of(person) or _new_account(person))
    return connect(user, person)


@transaction.atomic
def connect_by_link(person: Person, secret: str) -> User:
    """What a password link does for an account that cannot have a password."""
    user = passwords.spend_reset(secret)
    if accounts.is_local(user) or authenticators.has(user):
        raise ValidationError(
            _("This account has an authenticator. Ask a site administrator to remove it first.")
        )
    tokens.api_tokens(user).delete()
    return connect(user, person)


@transaction.atomic
def connect(user: User, person: Person) -> User:
    """From now on the provider is the only way in, so that blocking someone there is enough."""
    other = account_of(person)
    if other and other != user and other.is_active:
        raise ValidationError(
            _("That sign-in belongs to another account in Wardplan, %(login)s.")
            % {"login": other.username}
        )
    authenticators.reset(user)
    user.links.all().delete()
    group_roles.follow(_bind(user, person), person.groups)
    return user


def _bind(user: User, person: Person) -> User:
    user.set_unusable_password()
    user.save()
    who = {"issuer": accounts.issuer(), "subject": person.subject}
    Identity.objects.filter(**who, user__is_active=False).delete()
    Identity.objects.update_or_create(user=user, defaults=who)
    return user


def _new_account(person: Person) -> User:
    user = User(first_name=person.first_name, last_name=person.last_name)
    user.username = usernames.free(person.username)
    try:
        validate_email(person.email)
    except ValidationError:
        return user
    user.email = person.email if len(person.email) <= 254 else ""
    return user


def _may_have_account(person: Person) -> bool:
    """A like name or address opens nothing. It only keeps someone from getting two accounts."""
    others = User.objects.filter(is_active=True).exclude(identity__issuer=accounts.issuer())
    if person.email and others.filter(email__iexact=person.email).exists():
        return True
    return others.filter(username__in=usernames.alike(person.username)).exists()


def _how_to_connect() -> str:
    if settings.PASSWORDS:
        return _(
            "You seem to have an account that is not connected yet. Sign in with its password, "
            "then connect it under Your account. If it is not yours, ask for an invitation."
        )
    return _(
        "You seem to have an account that is not connected yet. Ask your manager or a site "
        "administrator for a link to it. If it is not yours, ask for an invitation."
    )
