"""Retention periods. None holds until a site administrator sets it, and the worker applies them."""

import calendar
import datetime as dt
import logging
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_q.models import Schedule

from rostering.models import (
    AccountEvent,
    AuditEntry,
    Notice,
    Nurse,
    Request,
    Retention,
    Roster,
    Run,
    Scenario,
    SignIn,
    User,
)
from rostering.models.runs import ACTIVE
from rostering.services.privacy import absences, erasing
from rostering.services.privacy.person import Person
from rostering.services.wards.ward_parts import changing

TASK = "rostering.tasks.apply_retention"
"""The database holds this name, so changing it takes a migration."""
GRACE = dt.timedelta(hours=24)
"""From a change to its first effect, so that a slip of the finger can be put right."""
MOST_SECONDS = 60
"""For starting steps. Mail waits meanwhile."""
Kind = Retention.Kind
log = logging.getLogger(__name__)


def periods() -> dict[str, int]:
    return dict(Retention.objects.values_list("kind", "months"))


@transaction.atomic
def set_periods(months: Mapping[str, int | None], actor: User) -> None:
    """A kind with no number is kept for good."""
    chosen = {kind: count for kind, count in months.items() if count is not None}
    for kind, count in chosen.items():
        if kind not in Kind.values or not 1 <= count <= Retention.MAX_MONTHS:
            text = _("Enter a number from %(least)d to %(most)d.")
            raise ValidationError({kind: text % {"least": 1, "most": Retention.MAX_MONTHS}})
    if chosen == periods():
        return
    Retention.objects.all().delete()
    Retention.objects.bulk_create(Retention(kind=kind, months=n) for kind, n in chosen.items())
    Schedule.objects.filter(func=TASK).delete()
    if chosen:
        start = timezone.now() + GRACE
        Schedule.objects.create(
            name="retention", func=TASK, schedule_type=Schedule.HOURLY, next_run=start
        )
    log.warning("Retention was set to %s by user %d", chosen, actor.pk)


def rule(kind: str, months: int) -> str:
    sentences: dict[str, str] = {
        Kind.NOTICES: ngettext(
            "Notices are deleted after %d month.", "Notices are deleted after %d months.", months
        ),
        Kind.SIGN_INS: ngettext(
            "Sign-ins are deleted after %d month.", "Sign-ins are deleted after %d months.", months
        ),
        Kind.ACTIVITY: ngettext(
            "Activity is deleted after %d month.", "Activity is deleted after %d months.", months
        ),
        Kind.DRAFTS: ngettext(
            "Drafts, runs and scenarios are deleted %d month after their period ends.",
            "Drafts, runs and scenarios are deleted %d months after their period ends.",
            months,
        ),
        Kind.REASONS: ngettext(
            "After %d month, sickness and parental leave become other leave, and notes go.",
            "After %d months, sickness and parental leave become other leave, and notes go.",
            months,
        ),
        Kind.LEAVERS: ngettext(
            "A person is erased %d month after leaving.",
            "A person is erased %d months after leaving.",
            months,
        ),
    }
    return sentences[kind] % months


def cutoff(months: int) -> dt.date:
    """What ended before this day has expired."""
    now = timezone.localdate(timezone=dt.UTC)
    year, month = divmod(now.year * 12 + now.month - 1 - months, 12)
    return dt.date(year, month + 1, min(now.day, calendar.monthrange(year, month + 1)[1]))


def expired(kind: str, months: int) -> list[QuerySet[Any]]:
    day = cutoff(months)
    moment = dt.datetime.combine(day, dt.time(), dt.UTC)
    private = Q(reason__in=absences.PRIVATE) | ~Q(note="") | ~Q(decision_note="")
    unused = User.objects.alias(seen=Coalesce("last_login", "date_joined")).filter(seen__lt=moment)
    found: dict[str, list[QuerySet[Any]]] = {
        Kind.NOTICES: [Notice.objects.filter(created_at__lt=moment)],
        Kind.SIGN_INS: [SignIn.objects.filter(at__lt=moment)],
        Kind.ACTIVITY: [each.objects.filter(at__lt=moment) for each in (AuditEntry, AccountEvent)],
        Kind.DRAFTS: [
            Scenario.objects.filter(period__end__lt=day),
            Run.of_any_kind.light().filter(period__end__lt=day).exclude(state__in=ACTIVE),
            Roster.objects.drafts().light().filter(period__end__lt=day),
        ],
        Kind.REASONS: [Request.objects.filter(private, until__lt=day)],
        Kind.LEAVERS: [
            Nurse.objects.filter(home=None, erased_at=None, last_day__lt=day),
            unused.filter(is_active=False, is_superuser=False, nurses=None, former_nurses=None),
        ],
    }
    return found[kind]


def count_expired(kind: str, months: int) -> int:
    return sum(rows.count() for rows in expired(kind, months))


def apply() -> int:
    """Each step stands alone. One that fails or is not reached waits an hour. Gives those done."""
    done, end = 0, time.monotonic() + MOST_SECONDS
    for name, step in _steps():
        started = time.monotonic()
        try:
            step()
            done += 1
        except ValidationError:
            # Its message could name someone.
            log.warning("Retention passed over %s. Its page says what stands in the way.", name)
        except Exception:
            log.exception("Retention failed on %s", name)
        if time.monotonic() > end:
            break
        if time.monotonic() - started > 1:
            # SQLite's waiting writers look ten times a second, and would never find it free.
            time.sleep(0.25)
    return done


def _steps() -> Iterator[tuple[str, Callable[[], object]]]:
    """Leavers come first: the trail may know their former names."""
    chosen = periods()
    if months := chosen.pop(Kind.LEAVERS, None):
        nurses, accounts = expired(Kind.LEAVERS, months)
        for nurse in nurses:
            yield f"nurse {nurse.pk}", partial(erasing.erase, Person.of_nurse(nurse), None)
        for user in accounts:
            yield f"account {user.pk}", partial(erasing.erase, Person(accounts=[user]), None)
    if months := chosen.pop(Kind.REASONS, None):
        (requests,) = expired(Kind.REASONS, months)
        for nurse in Nurse.objects.filter(pk__in=requests.values("nurse")):
            yield f"the leave of nurse {nurse.pk}", partial(_forget, nurse, months)
    for kind, months in chosen.items():
        for rows in expired(kind, months):
            keys = list(rows.values_list("pk", flat=True))
            # In small lots, so that nobody waits long to write.
            for at in range(0, len(keys), 200):
                yield kind, rows.filter(pk__in=keys[at : at + 200]).delete


def _forget(nurse: Nurse, months: int) -> None:
    with changing(nurse.ward), absences.balances_kept([nurse]):
        Nurse.objects.select_for_update().get(pk=nurse.pk)
        old = expired(Kind.REASONS, months)[0].filter(nurse=nurse)
        # Her notices of these decisions repeat the reason and the reply.
        if decided := [each for each in old.values_list("decided_at", flat=True) if each]:
            told = nurse.ward.notices.filter(kind=Notice.Kind.REQUEST, user=nurse.user_id or 0)
            told.filter(created_at__lte=max(decided) + dt.timedelta(minutes=1)).delete()
        old.update(note="", decision_note="")
        absences.forget(nurse, absences.PRIVATE, cutoff(months))
