"""Keeps `restore` and a running site apart."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection

APPLICATION = "wardplan serve"
"""What PostgreSQL calls the site's connections."""


class InUse(Exception):
    """Says who has the data."""


@contextmanager
def shared() -> Iterator[None]:
    """For `serve` and `worker`."""
    with _locked(fcntl.LOCK_SH, "a restore is under way. Start again when it has finished."):
        yield


@contextmanager
def alone() -> Iterator[None]:
    refusal = "Wardplan is running. Stop the site and its workers."
    with _locked(fcntl.LOCK_EX, refusal):
        if connection.vendor == "postgresql" and _is_served_elsewhere():
            raise InUse(refusal)
        yield


@contextmanager
def _locked(kind: int, refusal: str) -> Iterator[None]:
    """A lock on the folder itself takes no room, and ends with the last process that has it."""
    folder = os.open(settings.DATA_DIR, os.O_RDONLY)
    try:
        try:
            fcntl.flock(folder, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InUse(refusal) from None
        except OSError:
            pass  # Some network file systems have no locks.
        yield
    finally:
        os.close(folder)


def _is_served_elsewhere() -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity"
            " WHERE datname = current_database() AND application_name = %s",
            [APPLICATION],
        )
        return bool(cursor.fetchone())
