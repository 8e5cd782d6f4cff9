"""The outbox. Mail is saved with the change that it tells of, and a worker sends it later."""

import datetime as dt
import logging
import re
import smtplib
from collections.abc import Iterable
from contextlib import suppress

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django_q.models import Schedule
from django_q.tasks import async_task

from rostering.models import Link, Mail
from rostering.services.common import links

TASK = "rostering.tasks.send_mail"
"""The database holds this name, so changing it takes a migration."""
SWEEP_MINUTES = 5
LONGEST_WAIT = dt.timedelta(hours=1)
PATIENCE = dt.timedelta(days=7)
CLOSING = 421
_NO_SUCH_ADDRESS = re.compile(rb"5\.1\.(1|2|3|4|6|10)\b")
"""The statuses that blame the recipient. 5.1.0, 5.1.7 and 5.1.8 can be about the sender."""
log = logging.getLogger(__name__)


def is_set_up() -> bool:
    return bool(settings.EMAIL_HOST)


def one_line(text: str) -> str:
    """For a header, or a name inside a sentence: no line breaks and no control characters."""
    return " ".join("".join(c if c >= " " and c != "\x7f" else " " for c in text).split())


def post(mails: Iterable[Mail]) -> None:
    """Puts these in the outbox, if there is a mail server."""
    if not is_set_up() or not Mail.objects.bulk_create(mail for mail in mails if mail.to):
        return
    # The sweep sends whatever the task below does not: after a failure, or a crash.
    if not Schedule.objects.filter(func=TASK).exists():
        Schedule.objects.create(
            name="mail", func=TASK, schedule_type=Schedule.MINUTES, minutes=SWEEP_MINUTES
        )
    transaction.on_commit(lambda: async_task(TASK, save=False), robust=True)


def send_due() -> int:
    """Returns how many mails the server took."""
    now = timezone.now()
    # An expired link takes its unsent mail with it.
    Link.objects.filter(expires_at__lte=now).delete()
    Mail.objects.filter(due_at=None, created_at__lt=now - 2 * PATIENCE).delete()
    due = list(Mail.objects.filter(due_at__lte=now).select_related("link"))
    if not due or not is_set_up():
        return 0
    server, sent, waiting = get_connection(), 0, filter(_claim, due)
    try:
        for mail in waiting:
            try:
                sent += _deliver(mail, server)
            except (OSError, ValueError) as error:
                # There is no way in, and each further try could take as long to find that out.
                for each in (mail, *waiting):
                    _note_failure(each, error)
    finally:
        _hang_up(server)
    return sent


def _claim(mail: Mail) -> bool:
    """Books the next attempt first. That keeps other workers off, and outlasts a crash."""
    wait = min(dt.timedelta(minutes=2 ** min(mail.attempts + 1, 10)), LONGEST_WAIT)
    unclaimed = Mail.objects.filter(pk=mail.pk, attempts=mail.attempts)
    return bool(unclaimed.update(attempts=F("attempts") + 1, due_at=timezone.now() + wait))


def _deliver(mail: Mail, server: BaseEmailBackend) -> bool:
    """Raises if no connection can be made."""
    is_new = server.open()
    try:
        _message(mail, server).send()
    except (OSError, ValueError) as error:
        codes = {code for code, _ in _replies(error)}
        if CLOSING in codes or not codes:
            _hang_up(server)
        if CLOSING in codes and not is_new:
            # Many servers take only so many mails on one connection.
            return _deliver(mail, server)
        _note_failure(mail, error)
        return False
    mail.delete()
    return True


def _message(mail: Mail, server: BaseEmailBackend) -> EmailMessage:
    text = f"{mail.text}\n\n{settings.SITE_URL}{links.arm(mail.link)}" if mail.link else mail.text
    return EmailMessage(
        one_line(mail.subject)[:200],
        f"{text}\n",
        to=[mail.to],
        headers={"Auto-Submitted": "auto-generated"},
        connection=server,
    )


def _hang_up(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()


def _replies(error: Exception) -> list[tuple[int, bytes | str]]:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return list(error.recipients.values())
    if isinstance(error, smtplib.SMTPResponseException):
        return [(error.smtp_code, error.smtp_error)]
    return []


def _note_failure(mail: Mail, error: Exception) -> None:
    # The error's own text can hold an address, which does not belong in a log.
    details = [str(code) for code, _ in _replies(error)] or [getattr(error, "verify_message", "")]
    log.warning("Mail %d was not sent: %s %s", mail.pk, type(error).__name__, " ".join(details))
    stored = Mail.objects.filter(pk=mail.pk)
    stored.update(error=one_line(str(error) or type(error).__name__)[:200])
    no_such_address = isinstance(error, smtplib.SMTPRecipientsRefused) and all(
        code >= 500 and _NO_SUCH_ADDRESS.match(reply) for code, reply in error.recipients.values()
    )
    if no_such_address or timezone.now() - mail.created_at > PATIENCE:
        stored.update(due_at=None)
