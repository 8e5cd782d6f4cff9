"""Telling people: on the site if they have a login, and by email if there is an address."""

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from rostering import languages
from rostering.models import Mail, Notice, Nurse, User, Ward
from rostering.services.common import access, mail


class Message(NamedTuple):
    to: User | Nurse
    """A nurse comes with `user` selected."""
    kind: str
    words: Callable[[], tuple[str, str]]
    """Gives the title and the text. It is called in the language of whoever reads them."""
    path: str


def tell(ward: Ward, messages: Iterable[Message]) -> None:
    """Call it inside the transaction of the change, so that both are kept or neither.

    Nothing goes to a nurse who has left, or to a closed account.
    """
    notices, mails = [], []
    for to, kind, words, path in messages:
        # A guest reads her notices at home.
        place, to = (to.home.ward, to.home) if isinstance(to, Nurse) and to.home else (ward, to)
        user = to if isinstance(to, User) else to.user
        with languages.of(user):
            title, text = words()
        if (isinstance(to, Nurse) and access.has_left(to)) or (user and not user.is_active):
            continue
        if user:
            notices.append(
                Notice(ward=place, user=user, kind=kind, title=title, text=text, path=path)
            )
        # An account's owner chooses its address, and may choose to have none.
        address = user.email if user else "" if ward.is_demo else to.email
        parts = (mail.one_line(title), text, settings.SITE_URL + path if user else "")
        body = "\n\n".join(filter(None, parts))
        mails.append(Mail(ward=place, to=address, subject=f"{ward}: {title}", text=body))
    Notice.objects.bulk_create(notices)
    mail.post(mails)


def out_of_reach(ward: Ward, codes: Container[str]) -> list[Nurse]:
    """Those of these nurses whom `tell` has no way to reach."""
    nurses = ward.nurses.filter(user=None, home__user=None)
    if mail.is_set_up() and not ward.is_demo:
        nurses = nurses.filter(Q(home=None, email="") | Q(home__email=""))
    nurses |= ward.nurses.filter(Q(user__is_active=False) | Q(home__user__is_active=False))
    return [nurse for nurse in nurses if nurse.code in codes]


def managers_of(ward: Ward) -> QuerySet[User]:
    return User.objects.filter(pk__in=[each.user_id for each in access.managers([ward])])


def notices_of(user: User) -> QuerySet[Notice]:
    return user.notices.filter(ward__in=access.ward_ids(user))


def mark_read(user: User, pks: Iterable[int]) -> None:
    user.notices.filter(pk__in=list(pks), read_at=None).update(read_at=timezone.now())
