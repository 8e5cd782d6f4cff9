"""What people are told when a request is made or decided."""

import datetime as dt
from functools import partial

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from rostering.models import Notice, Request, User, Ward
from rostering.services.common import notices
from rostering.services.common.mail import one_line
from rostering.services.requests.request_lists import waiting

QUIET_TIME = dt.timedelta(days=1)
"""How long an unread notice of leave stands for any more that is asked for."""


def submitted(request: Request, user: User | None) -> None:
    """Tells the managers of leave. A wish counts without them."""
    if not request.is_leave:
        return
    ward = request.nurse.ward
    unread = _unread_about_leave(ward).filter(created_at__gt=timezone.now() - QUIET_TIME)
    managers = notices.managers_of(ward).exclude(pk__in=unread.values("user"))

    def words() -> tuple[str, str]:
        # The reason and the note stay out of it, since it may go by email.
        text = _("%(nurse)s asks for %(dates)s. Others may have asked since.")
        text %= {"nurse": one_line(str(request.nurse)), "dates": request.when}
        return _("Leave is waiting for your decision"), text

    kind, path = Notice.Kind.REQUEST, reverse("ward-requests", args=[ward.pk])
    notices.tell(
        ward, (notices.Message(each, kind, words, path) for each in managers if each != user)
    )


def settled(request: Request) -> None:
    """Once no leave is waiting, a manager who has not looked yet need not."""
    ward = request.nurse.ward
    if request.is_leave and not waiting(ward).filter(kind=Request.Kind.LEAVE).exists():
        _unread_about_leave(ward).delete()


def _unread_about_leave(ward: Ward) -> QuerySet[Notice]:
    return ward.notices.filter(path=reverse("ward-requests", args=[ward.pk]), read_at=None)


def decided(request: Request) -> None:
    settled(request)
    nurse, words = request.nurse, partial(_decision, request)
    path = reverse("my-requests", args=[nurse.ward_id])
    notices.tell(nurse.ward, [notices.Message(nurse, Notice.Kind.REQUEST, words, path)])


def _decision(request: Request) -> tuple[str, str]:
    if request.state == Request.State.DECLINED:
        title = _("Your request was declined")
    elif request.weight is None:
        title = _("Your request is approved")
    else:
        # A wish with a weight can still give way to cover, so promise nothing.
        title = _("Your request is noted for the roster")
    text = one_line(request.summary)
    if request.decision_note:
        text += f"\n“{one_line(request.decision_note)}”"
    return title, text
