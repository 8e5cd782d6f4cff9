"""Faults of the machine and not of the program: a full disk, and a database that is away."""

import errno
import mmap
import os
import sqlite3
import struct
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import gettext as _

LEAST_FREE_BYTES = 50 * 1024 * 1024
"""Room for the largest upload and what it becomes."""
REMEMBERED_SECONDS = 60
_POSTGRESQL_DISK_FULL = "53100"
_POSTGRESQL_AWAY = ("08", "53300", "57P")
# Memory that the web processes share, as they are forked. There may be no room for a file.
_last_refusal = mmap.mmap(-1, 8)


class Outage(NamedTuple):
    status: int
    title: str
    advice: str


def explain(error: BaseException | None) -> Outage | None:
    """What to answer a request that met this error, unless it is the program's own fault."""
    if is_full_disk(error):
        # For the health check: the only sign of a quota, or of a full disk on the database's host.
        _last_refusal[:] = struct.pack("d", time.time())
        advice = _("Nothing can be saved until there is room. Tell whoever looks after Wardplan.")
        return Outage(507, _("The server's disk is full"), advice)
    if is_database_away(error):
        advice = _("Try again in a minute. If it goes on, tell whoever looks after Wardplan.")
        return Outage(503, _("The database does not answer"), advice)
    return None


def chain(error: BaseException | None) -> list[BaseException]:
    """The error and those that led to it, the latest first."""
    errors: list[BaseException] = []
    while error is not None and error not in errors:
        errors.append(error)
        error = error.__cause__ or error.__context__
    return errors


def is_full_disk(error: BaseException | None) -> bool:
    return any(map(_tells_of_full_disk, chain(error)))


def _tells_of_full_disk(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if _sqlite_code(error) in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN):
        # All that SQLite says if there is no room for the files beside the database.
        return any(full_folders())
    return (
        _sqlite_code(error) == sqlite3.SQLITE_FULL
        or getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
    )


@contextmanager
def dispensable() -> Iterator[None]:
    """For a write on the side of a read, so that reading goes on when the disk is full."""
    try:
        yield
    except Exception as error:
        if not is_full_disk(error):
            raise


def is_database_away(error: BaseException | None) -> bool:
    return any(map(_tells_of_database_away, chain(error)))


def _tells_of_database_away(error: BaseException) -> bool:
    if state := getattr(error, "sqlstate", None):
        return state.startswith(_POSTGRESQL_AWAY)
    # psycopg is optional, so its errors go by name. One with no state is not the server's answer.
    kinds = {(each.__module__, each.__name__) for each in type(error).__mro__}
    return ("psycopg", "OperationalError") in kinds or _sqlite_code(error) == sqlite3.SQLITE_BUSY


def _sqlite_code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def full_folders() -> Iterator[Path]:
    """Those that this host writes to, and that have too little room."""
    folders = [settings.DATA_DIR]
    if (database := settings.DATABASES["default"])["ENGINE"].endswith("sqlite3"):
        folders.append(Path(database["NAME"]).parent)
    with suppress(FileNotFoundError):
        folders.append(Path(tempfile.gettempdir()))
    return filter(is_short_of_room, dict.fromkeys(folders))


def is_short_of_room(folder: Path, size: int = LEAST_FREE_BYTES) -> bool:
    try:
        disk = os.statvfs(folder)
    except OSError:
        return False
    # Some file systems count no blocks or no files, and give 0 for the total.
    no_bytes = disk.f_blocks > 0 and disk.f_bavail * disk.f_frsize < size
    return no_bytes or (disk.f_files > 0 and disk.f_favail == 0)


def has_room() -> bool:
    [refused] = struct.unpack("d", _last_refusal)
    return time.time() > refused + REMEMBERED_SECONDS and not any(full_folders())


def full_disk_in_words() -> str:
    """For logs and commands."""
    folders = ", ".join(map(str, full_folders()))
    return f"the disk is full ({folders or 'that of the database or of the file being written'})"
