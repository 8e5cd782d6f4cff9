"""Where a person lingers outside Wardplan's own tables."""

import logging
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.db import DatabaseError, connection
from django.db.models import Q, QuerySet

from rostering.services.privacy.person import Person
from rostering.services.privacy.register import TABLES, Table
from rostering.services.privacy.traces import Traces

LARGEST_REBUILT = 256 << 20
"""Bytes of a SQLite file. Rebuilding a larger one would keep other writers waiting too long."""
log = logging.getLogger(__name__)


def sessions_of(person: Person) -> list[Session]:
    ids = {str(each.pk) for each in person.accounts}
    return [it for it in Session.objects.iterator() if it.get_decoded().get(SESSION_KEY) in ids]


def throttle_tables() -> list[Table]:
    return [it for it in TABLES if it.model._meta.app_label == "axes" and "username" in it.fields]


def tries_of(person: Person, table: Table) -> QuerySet[Any]:
    """The throttle knows what was typed: a username in any case, or an address in its place."""
    typed = Q(pk__in=[])
    for user in person.accounts:
        for name in filter(None, (user.username.partition(" (closed ")[0], user.email)):
            typed |= Q(username__iexact=name)
    return table.rows.filter(typed)


def clear(traces: Traces) -> None:
    for table in throttle_tables():
        tries_of(traces.person, table).delete()
    Session.objects.filter(pk__in=[each.pk for each in sessions_of(traces.person)]).delete()
    for session in Session.objects.all():
        # Messages that wait for somebody's next page.
        data = session.get_decoded()
        if data.pop("_messages", None) is not None:
            session.session_data = SessionStore().encode(data)
            Session.objects.filter(pk=session.pk).update(session_data=session.session_data)


def overwrite_what_is_deleted() -> None:
    """SQLite otherwise only marks the space as free. It holds for this connection."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA secure_delete=ON")


def compact() -> None:
    """After the commit: old copies of rows lie in SQLite's free space and in its log."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        return
    try:
        with connection.cursor() as cursor:
            size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            if cursor.execute(size).fetchone()[0] <= LARGEST_REBUILT:
                cursor.execute("VACUUM")
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    except DatabaseError as error:
        log.warning("The database was not compacted after an erasure: %s", type(error).__name__)
