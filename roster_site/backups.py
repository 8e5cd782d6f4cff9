"""Backups. Whichever database the site runs on, a backup is one SQLite file."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.utils import timezone

from roster_site import schema
from roster_site.copying import copy, opened
from rostering import outages
from rostering.services.solving import queue

LEFT_OUT = ("django_session", "django_q_ormq", "django_q_task", "rostering_worker")
"""A session's key signs its holder in, and the rest only has meaning to running workers."""
MIGRATION_LOCK = 0x57415244
Say = Callable[[str], None]


class BackupError(Exception):
    """Says why nothing was done."""


def back_up(path: Path | None = None, label: str = "wardplan") -> Path:
    """Writes a backup to a new file, or under a dated name in a folder. Gives the file."""
    live = connections[DEFAULT_DB_ALIAS]
    if not schema.applied(live):
        raise BackupError(f"there is no data in {live.settings_dict['NAME']}")
    if path is None:
        path = settings.DATA_DIR / "backups"
        path.mkdir(mode=0o700, exist_ok=True)
    if path.is_dir():
        path /= f"{label}-{timezone.now():%Y%m%d-%H%M%S-%f}.sqlite3"
    if path.exists():
        raise BackupError(f"{path} exists already")
    if not path.parent.is_dir():
        raise BackupError(f"there is no folder {path.parent}")
    no_room = BackupError(f"the disk is full: there is no room for a backup in {path.parent}")
    # To try would fill a disk that the site may be writing to.
    if outages.is_short_of_room(path.parent, _least_size(live)):
        raise no_room
    try:
        _write(live, path)
    except (OSError, DatabaseError) as error:
        if outages.is_full_disk(error) and outages.is_short_of_room(path.parent):
            raise no_room from error
        raise
    return path


def _least_size(live: Database) -> int:
    return Path(live.settings_dict["NAME"]).stat().st_size if live.vendor == "sqlite" else 1


def _write(live: Database, path: Path) -> None:
    with _scratch_file(path.parent) as draft:
        with opened(draft) as database:
            copy(live, database)
            _strip(database)
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        draft.replace(path)


def restore(path: Path, *, replace: bool, say: Say) -> None:
    """Replaces all data with a backup's. The backup is checked and migrated on a copy first."""
    live = connections[DEFAULT_DB_ALIAS]
    with _scratch_file(settings.DATA_DIR) as draft:
        shutil.copyfile(path, draft)
        with opened(draft) as database:
            _check(database, path)
            schema.migrate(database)
            _strip(database)
            _make_room(live, replace, say)
            copy(database, live)


def migrate_safely(say: Say) -> None:
    """Brings the database up to date, after a backup if it has anything in it."""
    live = connections[DEFAULT_DB_ALIAS]
    try:
        if live.vendor == "postgresql":
            # Hosts that start together take turns. Closing the connection ends the lock.
            with live.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        if schema.pending(live):
            if schema.applied(live):
                say(f"Backed up to {back_up(label='before-upgrade')} before migrating.")
            call_command("migrate", verbosity=0)
    finally:
        live.close()


@contextmanager
def _scratch_file(folder: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix=".wardplan-", dir=folder) as scratch:
        path = Path(scratch) / "data.sqlite3"
        path.touch(mode=0o600)
        yield path


def _strip(database: Database) -> None:
    with database.cursor() as cursor:
        cursor.execute("PRAGMA journal_mode=DELETE")
        for table in set(LEFT_OUT) & set(database.introspection.table_names(cursor)):
            cursor.execute(f"DELETE FROM {table}")
        # Deleted rows stay readable in the file until then.
        cursor.execute("VACUUM")


def _check(database: Database, path: Path) -> None:
    try:
        _check_pages(database)
        database.check_constraints()
        ours = any(app == "rostering" for app, _ in schema.applied(database))
    except DatabaseError as error:
        if outages.is_full_disk(error):
            raise
        raise BackupError(f"{path} is damaged, or is not a backup: {error}") from error
    if not ours:
        raise BackupError(f"{path} is not a Wardplan backup")
    schema.pending(database)


def _check_pages(database: Database) -> None:
    with database.cursor() as cursor:
        [verdict] = cursor.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        raise DatabaseError(" ".join(verdict.split()))


def _make_room(live: Database, replace: bool, say: Say) -> None:
    """Keeps whatever the restore is about to replace."""
    damaged = _is_damaged(live)
    tables = [] if damaged else live.introspection.table_names()
    if "rostering_worker" in tables and queue.live_workers().exists():
        seconds = queue.SILENCE.total_seconds()
        raise BackupError(
            f"a worker was running in the last {seconds:g} seconds. Stop the site and its workers."
        )
    if (damaged or tables) and not replace:
        raise BackupError("there is data here already. To replace it, add --replace.")
    if damaged:
        live.close()
        name = live.settings_dict["NAME"]
        aside = f"{name}.damaged-{timezone.now():%Y%m%d-%H%M%S}"
        for suffix in ("", "-wal", "-shm"):
            if Path(name + suffix).exists():
                Path(name + suffix).rename(aside + suffix)
        say(f"The database was damaged. It is kept as {aside}.")
    elif schema.applied(live):
        say(f"The data as it was is kept in {back_up(label='before-restore')}.")


def _is_damaged(live: Database) -> bool:
    if live.vendor != "sqlite":
        return False
    try:
        _check_pages(live)
    except DatabaseError as error:
        # A lock or a full disk is not damage.
        if isinstance(error.__cause__, sqlite3.OperationalError):
            raise
        return True
    return False
