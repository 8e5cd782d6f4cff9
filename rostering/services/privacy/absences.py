"""Forgetting why someone was away, while every day keeps the hours that it was worth.

Leave becomes "other" leave. Unpaid leave stays unpaid, since pay and costs rest on that.
"""

import copy
import datetime as dt
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.models import AuditEntry, ClosedStatement, Nurse, Request
from rostering.services.privacy.traces import in_every_language
from rostering.services.terms.leave_days import Booking, leave_by_day
from rostering.services.time_account.accounts import Accounts
from rostering.services.time_account.lines import Kind

Reason = Request.Reason
PRIVATE = (Reason.SICK, Reason.PARENTAL)
"""No entitlement is counted from these, so they can go while a nurse still works here."""
ALL = (*PRIVATE, Reason.ANNUAL)


@contextmanager
def balances_kept(nurses: Sequence[Nurse]) -> Iterator[None]:
    """Inside a transaction: refuses whatever moves the balance of any period."""
    before = _balances(nurses)
    yield
    if _balances(nurses) != before:
        raise ValidationError(_("This would change a balance of hours, so nothing was done."))


def _balances(nurses: Sequence[Nurse]) -> list[tuple[int, int]]:
    rows = Nurse.objects.filter(pk__in=[each.pk for each in nurses]).select_related("ward")
    statements = (it for row in rows for it in Accounts.of(row.ward, [row]).statements(row))
    return [(each.opening, each.closing) for each in statements]


def forget(nurse: Nurse, reasons: Collection[str], before: dt.date = dt.date.max) -> None:
    """For her leave that ended before that day."""
    leave = list(nurse.requests.filter(kind=Request.Kind.LEAVE))
    chosen = [each for each in leave if each.reason in reasons and each.until < before]
    counted = [each for each in leave if each.state == Request.State.APPROVED]
    winners = leave_by_day(map(Booking.of, counted))
    for each in chosen:
        own = leave_by_day([Booking.of(each)]) if each in counted and not each.is_part_day else {}
        _make_other(each, [date for date in own if own[date] != winners[date]])
    staying = [each for each in counted if each.reason in reasons and each.until >= before]
    for statement in nurse.statements.all():
        _forget_in_lines(statement, reasons, before, staying)
    own_entries = nurse.ward.audit_entries.filter(action__startswith="request.")
    # Leave that moved home with a linked entry is in the trail of the ward that it came from.
    others = AuditEntry.objects.filter(ward__nurses__home=nurse, action__startswith="request.")
    for entries in (own_entries, others):
        forget_in_trail(entries.filter(subject_id__in=[each.pk for each in chosen]))


def _make_other(leave: Request, lost: Collection[dt.date]) -> None:
    """Of overlapping bookings the reasons decide which counts, so it gives up the days it lost."""
    days = enumerate(
        leave.date + dt.timedelta(n) for n in range((leave.until - leave.date).days + 1)
    )
    runs = [list(run) for is_lost, run in groupby(days, lambda it: it[1] in lost) if not is_lost]
    leave.reason = Reason.OTHER
    if not runs:
        leave.state = Request.State.WITHDRAWN
        leave.save()
    for number, run in enumerate(runs):
        part = copy.copy(leave)
        (first, part.date), (last, part.until) = run[0], run[-1]
        part.minutes_by_day = leave.minutes_by_day[first : last + 1]
        if part.minutes_by_day and not (part.paid_minutes or part.old_credit):
            # Otherwise a later change of terms would work its hours out again, as other leave.
            part.given_minutes = sum(part.minutes_by_day)
        if number:
            part.pk, part._state = None, copy.copy(part._state)
        part.save()


def _forget_in_lines(
    statement: ClosedStatement,
    reasons: Collection[str],
    before: dt.date,
    staying: Sequence[Request],
) -> None:
    lines = copy.deepcopy(statement.lines)
    for line in lines:
        date, reason = dt.date.fromisoformat(line["date"]), line.get("code")
        is_old = line["kind"] in (Kind.LEAVE, Kind.SICK) and reason in reasons and date < before
        if is_old and not any(it.reason == reason and it.days_within(date, date) for it in staying):
            line.update(kind=Kind.LEAVE.value, code=Reason.OTHER.value)
    if lines != statement.lines:
        ClosedStatement.objects.filter(pk=statement.pk).update(lines=lines)


def forget_in_trail(entries: Iterable[AuditEntry]) -> None:
    """These are about requests. Each was written in its author's language."""
    labels = in_every_language(Reason(each).label for each in ALL)
    said = re.compile(f"({'|'.join(map(re.escape, labels))})(?=, )")
    changed = list(entries)
    for entry in changed:
        entry.text = said.sub(str(Request.Kind.LEAVE.label), entry.text, count=1)
    AuditEntry.objects.bulk_update(changed, ["text"], batch_size=200)
