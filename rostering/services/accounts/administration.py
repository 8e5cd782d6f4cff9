"""What a site administrator does to accounts. None of it opens a ward, and none of it is silent."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from rostering import languages
from rostering.models import AccountEvent, Link, Mail, Membership, Notice, Role, User, Ward
from rostering.services.accounts import authenticators, passwords, people
from rostering.services.common import access, audit, links, mail, notices

Kind = AccountEvent.Kind


def search(words: str = "", only: str = "") -> QuerySet[User]:
    """`only` is "closed", "administrators" or "wardless", which includes those who have left."""
    found = User.objects.order_by("-is_active", "last_name", "first_name", "username")
    for word in words[:200].replace("\0", "").split():
        fields = ("username", "first_name", "last_name", "email")
        found = found.filter(Q(*((f"{it}__icontains", word) for it in fields), _connector=Q.OR))
    if only == "wardless":
        dated = access.MEMBERSHIPS.exclude(last_day=None)
        ended = [each.pk for each in dated if access.has_ended(each)]
        in_ward = Exists(Membership.objects.filter(user=OuterRef("pk")).exclude(pk__in=ended))
        return found.filter(~in_ward, is_active=True, offices=None)
    choices = {"closed": Q(is_active=False), "administrators": Q(is_staff=True)}
    return found.filter(choices.get(only, Q()))


def managed_alone(user: User) -> list[Ward]:
    wards = list(Ward.objects.filter(pk__in=access.managed_ward_ids(user)))
    with_others = {each.ward_id for each in access.managers(wards) if each.user_id != user.pk}
    return [ward for ward in wards if ward.pk not in with_others]


@transaction.atomic
def close(user: User, administrator: User, reason: str) -> None:
    """Its roles stay, in case it is reopened. Even a ward's last manager can be closed."""
    user = _take(user, administrator, reason)
    text = gettext_lazy("%(administrator)s closed the account of %(name)s")
    _announce(user, administrator, Kind.CLOSED, reason, text)
    people.close(user)


@transaction.atomic
def reopen(user: User, administrator: User, reason: str) -> None:
    """Its old password, sessions, tokens and links stay ended."""
    user = _take(user, administrator, reason, closed=True)
    people.reopen(user)
    text = gettext_lazy("%(administrator)s reopened the account of %(name)s")
    _announce(user, administrator, Kind.REOPENED, reason, text)


def is_mailed(user: User) -> bool:
    return bool(user.email) and mail.is_set_up()


@transaction.atomic
def recover(user: User, administrator: User, reason: str) -> str | None:
    """Mails the owner a link where that can be done, and only otherwise returns its path."""
    user = _take(user, administrator, reason)
    user.links.all().delete()
    link = _link(user, administrator)
    if not is_mailed(user):
        text = gettext_lazy("%(administrator)s was given a link that opens the account of %(name)s")
        _announce(user, administrator, Kind.LINK_SHOWN, reason, text)
        return links.arm(link)
    text = gettext_lazy("%(administrator)s had a recovery link emailed to %(name)s")
    _announce(user, administrator, Kind.LINK_MAILED, reason, text, link)
    return None


@transaction.atomic
def remove_authenticator(user: User, administrator: User, reason: str) -> None:
    user = _take(user, administrator, reason)
    if not authenticators.reset(user):
        raise ValidationError(_("This account has no authenticator."))
    text = gettext_lazy("%(administrator)s removed the authenticator of %(name)s")
    _announce(user, administrator, Kind.CODES_RESET, reason, text)


def may_take_over(membership: Membership) -> bool:
    """Takes one of `access.MEMBERSHIPS`: a nurse of a ward whose managers are all closed."""
    is_nurse = membership.role == Role.NURSE and not access.is_past_last_day(membership)
    return is_nurse and not access.managers([membership.ward])


@transaction.atomic
def make_manager(membership: Membership, administrator: User, reason: str) -> None:
    user = _take(membership.user, administrator, reason)
    people.lock(membership.ward)
    if not may_take_over(access.MEMBERSHIPS.get(pk=membership.pk)):
        raise ValidationError(_("Only a nurse of a ward that has no manager can take it over."))
    people.set_role(membership, Role.MANAGER, administrator)
    text = gettext_lazy("%(administrator)s made %(name)s the manager of a ward that had none")
    _announce(user, administrator, Kind.MADE_MANAGER, reason, text)


@transaction.atomic
def set_administrator(user: User, appointed: bool) -> None:
    """No page calls this, so that no administrator can make another."""
    if appointed and not user.is_active:
        raise ValidationError(_("This account is closed."))
    if User.objects.filter(pk=user.pk).exclude(is_staff=appointed).update(is_staff=appointed):
        user.is_staff = appointed
        user.account_events.create(kind=Kind.APPOINTED if appointed else Kind.DISMISSED)


@transaction.atomic
def add_administrator(username: str) -> str:
    """A new account with no ward. Returns the path of the link by which its owner first gets in."""
    user = User(username=username)
    user.set_unusable_password()
    user.full_clean()
    user.save()
    set_administrator(user, True)
    return links.arm(_link(user, user))


def _link(user: User, maker: User) -> Link:
    expiry = timezone.now() + passwords.HANDED_LIFE
    return Link.objects.create(kind=Link.Kind.RESET, user=user, created_by=maker, expires_at=expiry)


def _take(user: User, administrator: User, reason: str, *, closed: bool = False) -> User:
    """The account as it is now, locked, if it may be acted on."""
    access.require_administrator(administrator)
    if user == administrator:
        raise ValidationError(_("Another administrator must do this to your own account."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why.")})
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if user.is_active == closed:
        raise ValidationError(
            _("This account is open.") if closed else _("This account is closed.")
        )
    return user


def _announce(
    user: User, administrator: User, kind: str, reason: str, text: Promise, link: Link | None = None
) -> None:
    """To the site's trail, the owner, and the activity and other managers of each of her wards."""
    user.account_events.create(actor=administrator, kind=kind, reason=reason)

    def words() -> tuple[str, str]:
        return str(text) % {"administrator": administrator, "name": user}, ""

    with languages.of(user):
        subject, body = _("Your Wardplan account"), f"{mail.one_line(words()[0])}\n\n{reason}"
        if link:
            body += "\n\n" + _("This link works once, within 24 hours:")
    mail.post([Mail(to=user.email, subject=subject, text=body, link=link)])
    reached = Q(pk__in=access.ward_ids(user)) | Q(hospital__in=user.offices.all())
    for ward in Ward.objects.filter(reached):
        audit.record(administrator, ward, f"account_{kind}", words()[0], user=user.pk)
        message = (Notice.Kind.ACCOUNT, words, reverse("activity", args=[ward.pk]))
        others = notices.managers_of(ward).exclude(pk__in=[user.pk, administrator.pk])
        notices.tell(ward, (notices.Message(each, *message) for each in others))
