"""All that is held on a person, without what is private to others."""

import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from rostering.models import AuditEntry, Mail, Notice, Nurse, Pair, Rule, SheetAnswer, User
from rostering.services.common import access, audit
from rostering.services.privacy import leftovers
from rostering.services.privacy.export_rosters import from_rosters
from rostering.services.privacy.labels import label_of
from rostering.services.privacy.notes import mentions
from rostering.services.privacy.person import Person
from rostering.services.privacy.register import TABLES, Holds, Table
from rostering.services.privacy.sections import Section, Worded, columns_of, values_of
from rostering.services.privacy.topics import Topic
from rostering.services.privacy.traces import Traces

FORMAT = "wardplan-person/1"
_NOT_HERS = {
    "user": ["groups", "user_permissions"],
    "hospital": ["office"],
    "closedstatement": ["lines"],
    "authenticator": ["last_step"],
    "unsentform": ["title", "fields"],
}
"""Other people, inner workings, and what has a section of its own."""
log = logging.getLogger(__name__)


@dataclass
class Export:
    name: str
    sections: list[Section]
    left_out: list[str]
    made_at: Any = field(default_factory=lambda: timezone.now())

    def as_json(self) -> bytes:
        data = {
            "format": FORMAT,
            "person": self.name,
            "made_at": self.made_at,
            "data": {each.key: each.as_json() for each in self.sections},
            "left_out": self.left_out,
        }
        return json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1).encode()


def for_herself(user: User) -> Export:
    """A row that has another login by now may have been hers by mistake, so it stays out."""
    rows = Person.of_account(user).nurses
    taken = {row.pk for row in rows if row.user_id not in (None, user.pk)}
    person = Person([row for row in rows if row.person_id not in taken], [user])
    planning = {row.ward_id for row in person.nurses} - set(access.managed_ward_ids(user))
    found = _export(person, planning, reads_notices=True)
    if planning:
        text = _("Drafts, runs and scenarios of periods that are not over. A manager can add them.")
        found.left_out.append(text)
    return found


def for_manager(nurse: Nurse, manager: User) -> Export:
    """An account is in it only once it is closed, and she cannot fetch that part herself."""
    whole = Person.of_nurse(nurse)
    closed = [each for each in whole.accounts if not each.is_active]
    found = _export(Person(whole.nurses, closed, whole.logins))
    if len(closed) < len(whole.logins):
        found.left_out.append(_("The account, which its owner or a site administrator exports."))
    audit.record(manager, nurse, "exported", _("Exported the data of %(name)s") % {"name": nurse})
    return found


def for_administrator(user: User, administrator: User) -> Export:
    """Only the account: an administrator sees into no ward."""
    found = _export(Person(accounts=[user]))
    found.left_out.append(_("What wards hold on this person, which their managers export."))
    log.warning("Account %d was exported by user %d", user.pk, administrator.pk)
    return found


def _export(
    person: Person, planning: set[int] | None = None, *, reads_notices: bool = False
) -> Export:
    tables = (each for each in TABLES if each.nurse or each.user)
    sections = [
        *(_of_table(person, table, reads_notices) for table in tables),
        *from_rosters(person, planning or set()),
        _activity(person),
        *_by_name(person),
    ]
    left_out = [_("Secrets, the text of unsaved work, and what is private to other people.")]
    if count := sum(each.is_sure for each in mentions(Traces(person))):
        text = ngettext(
            "%d note on someone or something else that names this person.",
            "%d notes on someone or something else that name this person.",
            count,
        )
        left_out.append(text % count)
    order = list(Topic)
    filled = sorted((it for it in sections if it.rows), key=lambda it: order.index(it.topic))
    return Export(str(person), filled, left_out)


def _of_table(person: Person, table: Table, reads_notices: bool) -> Section:
    assert table.topic
    hidden = [*table.holding(Holds.SECRET), *_NOT_HERS.get(table.name, ())]
    columns, rows = columns_of(table.model, hidden), []
    links = [each.name for each in columns if each.is_relation]
    for row in person.rows_in(table).prefetch_related(*links).order_by("pk"):
        values = values_of(row, columns)
        if isinstance(row, Pair):
            others = [_if_her(person, each) for each in row.others.all()]
            values |= {it: _if_her(person, getattr(row, it)) for it in ("first", "second")}
            values["others"] = others
        elif isinstance(row, Rule):
            values["name"] = Worded(row.name, str(row))
        elif isinstance(row, Notice) and (not reads_notices or _is_about_others(row)):
            values |= {"title": "", "text": ""}
        rows.append(values)
    labels = {each.name: label_of(each) for each in columns}
    return Section(table.name, str(table.title), table.topic, labels, rows)


def _if_her(person: Person, nurse: Nurse) -> str:
    return str(nurse) if nurse.pk in person.nurse_ids else _("A colleague")


def _is_about_others(notice: Notice) -> bool:
    """A manager is told of her staff's leave and swaps."""
    return notice.path in (reverse(it, args=[notice.ward_id]) for it in ("ward-requests", "swaps"))


def _activity(person: Person) -> Section:
    """What was done about her. Of what she did about others, only that she did it."""
    rows, own = [], [each.pk for each in person.accounts]
    entries = AuditEntry.objects.filter(Q(ward__in=person.own_wards) | Q(actor__in=own))
    for entry in entries.select_related("ward").order_by("pk").iterator():
        is_about_her = bool(person.nurses) and person.is_subject_of(entry)
        if is_about_her or entry.actor_id in own:
            row = {"at": entry.at, "ward": str(entry.ward), "by": entry.actor_name}
            row["action"] = entry.action
            if is_about_her and not entry.action.startswith(("pair.", "pattern.")):
                row |= {"text": entry.text, "details": entry.details}
            rows.append(row)
    labels = {"at": _("When"), "ward": _("Ward"), "by": _("By"), "action": _("Kind")}
    labels |= {"text": _("What"), "details": _("Details")}
    return Section("auditentry", _("Activity"), Topic.ACTIVITY, labels, rows)


def _by_name(person: Person) -> Iterator[Section]:
    """Tables that know her by an address or a name, and have no link to her."""
    wards, when = [each.ward_id for each in person.nurses], {"at": _("When")}
    known = SheetAnswer.objects.filter(ward__in=wards, key__startswith="who:")
    known = known.filter(answer__in=list(map(str, person.nurse_ids)))
    names = [{"name": each.key.removeprefix("who:")} for each in known]
    yield Section(
        "sheetanswer", _("Names in spreadsheets"), Topic.STAFF, {"name": _("Name")}, names
    )
    addresses = [it.email for it in person.nurses] + [it.email for it in person.accounts]
    waiting = Mail.objects.filter(Q(ward__in=person.own_wards) | Q(ward=None), to__in=addresses)
    mails = [{"at": each.created_at, "to": each.to} for each in waiting]
    labels = when | {"to": _("Recipient")}
    yield Section("mail", _("Email not yet sent"), Topic.MAIL, labels, mails)
    tries = [
        {"at": each.attempt_time, "address": each.ip_address, "browser": each.user_agent}
        for table in leftovers.throttle_tables()
        for each in leftovers.tries_of(person, table)
    ]
    labels = when | {"address": _("Network address"), "browser": _("Browser")}
    yield Section("accessattempt", _("Recent wrong passwords"), Topic.SIGN_INS, labels, tries)
    ends = [{"until": each.expire_date} for each in leftovers.sessions_of(person)]
    yield Section("session", _("Sessions"), Topic.SESSIONS, {"until": _("Until")}, ends)
