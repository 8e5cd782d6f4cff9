"""Many new rows, made ready first and then stored at once.

On SQLite all other changes wait for a transaction. Checking rows and turning their values into the
database's takes most of the time, so it happens before the transaction begins.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import groupby
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Field, Model

from solver_core import InputError

Row = TypeVar("Row", bound=Model)
VALUES_A_STATEMENT = 999
"""The most that every SQLite takes."""


class NewRows:
    """Rows may refer to unsaved ones that `keep` was given earlier."""

    def __init__(self) -> None:
        self._steps: list[Callable[[], object]] = []

    def keep(self, place: str, rows: Iterable[Row]) -> list[Row]:
        """For rows that others refer to. They get their keys in `store`."""
        if kept := list(checked(place, rows)):
            self._steps.append(partial(type(kept[0])._default_manager.bulk_create, kept))
        return kept

    def add(self, model: type[Row], rows: Iterable[Row]) -> None:
        """For rows that can be very many. Only their values are held."""
        database = connections[DEFAULT_DB_ALIAS]
        fields = [field for field in model._meta.concrete_fields if not field.primary_key]
        values = [
            field.get_cached_value(row, None)  # type: ignore[attr-defined]
            if field.is_relation
            else field.get_db_prep_save(field.pre_save(row, True), database)
            for row in rows
            for field in fields
        ]
        self._steps.append(partial(_insert, model, fields, values))

    def store(self) -> None:
        """Call it inside a transaction."""
        for step in self._steps:
            step()


def checked(place: str, rows: Iterable[Row]) -> Iterable[Row]:
    """Checks what only some databases would: lengths and ranges. Raises `InputError`."""
    for index, row in enumerate(rows):
        try:
            row.clean_fields(exclude=[it.name for it in row._meta.fields if it.is_relation])
        except ValidationError as error:
            field, messages = next(iter(error.message_dict.items()))
            raise InputError(messages[0], f"{place}[{index}].{field}") from error
        yield row


def _insert(model: type[Model], fields: list["Field[Any, Any]"], values: list[Any]) -> None:
    """`values` has one row after another, with a related row in place of its key."""
    database, width = connections[DEFAULT_DB_ALIAS], len(fields)
    for at, field in enumerate(fields):
        if field.is_relation:
            values[at::width] = [row and row.id for row in values[at::width]]
    quote, marks = database.ops.quote_name, f"({', '.join(['%s'] * width)})"
    columns = ", ".join(quote(str(field.column)) for field in fields)
    start = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES "
    step = VALUES_A_STATEMENT // width * width
    batches = (values[at : at + step] for at in range(0, len(values), step))
    with database.cursor() as cursor:
        for size, alike in groupby(batches, len):
            cursor.executemany(start + ", ".join([marks] * (size // width)), list(alike))
