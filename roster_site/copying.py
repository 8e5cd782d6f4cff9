"""Copying one database into another, of the same kind or not."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.models import Model
from django.db.utils import ConnectionHandler

from roster_site import schema

BATCH_ROWS = 200


@contextmanager
def opened(path: Path) -> Iterator[Database]:
    """An SQLite file, as a database that models can use."""
    options = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(path)}
    database = ConnectionHandler({"default": options}).create_connection("default")
    database.alias = str(path)
    connections[database.alias] = database
    try:
        yield database
    finally:
        database.close()
        del connections[database.alias]


def copy(source: Database, target: Database) -> None:
    """Makes `target` what `source` is at one instant, or else leaves it as it was.

    It goes by the source's migrations and not by today's models, so it works before an upgrade.
    """
    if source.vendor == target.vendor == "sqlite":
        _copy_pages(source, target)
        return
    with transaction.atomic(source.alias):
        if source.vendor == "postgresql":
            _execute(source, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            # SQLite cannot migrate inside a transaction, but this target is a new file.
            _copy_rows(source, target, schema.migrate(target, like=source))
        else:
            with transaction.atomic(target.alias):
                _drop_tables(target)
                _copy_rows(source, target, schema.migrate(target, like=source))


def _copy_pages(source: Database, target: Database) -> None:
    def give_up_if_busy(status: int, *_: int) -> None:
        # By then the connection's own timeout has passed, and Python would try for ever.
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("database is locked")

    source.ensure_connection()
    target.ensure_connection()
    with source.wrap_database_errors:
        source.connection.backup(target.connection, progress=give_up_if_busy)


def _drop_tables(database: Database) -> None:
    """Those of any version of Wardplan, and no others."""
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    for table in database.introspection.table_names():
        if table.startswith(ours):
            _execute(database, f"DROP TABLE {database.ops.quote_name(table)} CASCADE")


def _copy_rows(source: Database, target: Database, registry: Any) -> None:
    models = [m for m in registry.get_models(include_auto_created=True) if not m._meta.proxy]
    with transaction.atomic(target.alias):
        # Foreign keys are checked at the commit, so the order of tables does not matter.
        if target.vendor == "postgresql":
            _execute(target, "SET CONSTRAINTS ALL DEFERRED")
        for model in models:
            _copy_table(model, source, target)
        for statement in target.ops.sequence_reset_sql(no_style(), models):
            _execute(target, statement)


def _copy_table(model: type[Model], source: Database, target: Database) -> None:
    """In plain SQL, because saving a model would stamp it with a new time."""
    fields, quote = model._meta.concrete_fields, target.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    marks = ", ".join(["%s"] * len(fields))
    insert = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})"
    stored = model._base_manager.using(source.alias).order_by("pk")
    rows = stored.values_list(*(field.attname for field in fields)).iterator(BATCH_ROWS)
    with target.cursor() as cursor:
        while batch := list(islice(rows, BATCH_ROWS)):
            prepared = [
                [f.get_db_prep_save(value, target) for f, value in zip(fields, row, strict=True)]
                for row in batch
            ]
            cursor.executemany(insert, prepared)


def _execute(database: Database, statement: str) -> None:
    with database.cursor() as cursor:
        cursor.execute(statement)
