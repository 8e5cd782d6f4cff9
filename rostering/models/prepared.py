"""Queries that every page makes, turned into SQL once.

Django takes ten times as long to build a small query as the database takes to answer it. Only the
SQL is kept, never a row, so nothing can be out of date.
"""

import datetime as dt
from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import Expression, QuerySet

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")

_LARGEST = 2**63 - 1
_FIELDS: dict[type, "models.Field[Any, Any]"] = {
    int: models.BigIntegerField(),
    str: models.TextField(),
    dt.date: models.DateField(),
    dt.datetime: models.DateTimeField(),
}


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Makes a function that gives a query set give its rows.

    It is called once, with stand-ins, so it may only hand its arguments to filters, and may read
    nothing else that changes, such as the clock. Pass ids, texts, dates and instants, by position.
    """
    statements: dict[tuple[object, ...], _Statement] = {}

    @wraps(build)
    def rows(*values: Arguments.args, **named: Arguments.kwargs) -> list[Row]:
        if named or not all(type(each) in _FIELDS for each in values):
            return list(build(*values, **named))
        key = (connections[DEFAULT_DB_ALIAS].vendor, *map(type, values))
        if key not in statements:
            stand_ins: Any = [_StandIn(at, _FIELDS[type(each)]) for at, each in enumerate(values)]
            statements[key] = _Statement(build(*stand_ins, **named))
        return statements[key].rows(values)

    return rows


def _fitting(value: object) -> object:
    """An address can hold a number that no column can. No row has the largest that one can."""
    return max(-_LARGEST, min(value, _LARGEST)) if isinstance(value, int) else value


class _Place(NamedTuple):
    at: int
    field: "models.Field[Any, Any]"


class _StandIn(Expression):
    def __init__(self, at: int, field: "models.Field[Any, Any]") -> None:
        super().__init__(field)
        self._place = _Place(at, field)

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [self._place]


class _Statement:
    """Django still runs it and makes its rows. Threads share it, so each call works on copies."""

    def __init__(self, queryset: Any) -> None:
        if queryset._prefetch_related_lookups or queryset.query.select_for_update:
            raise TypeError("A prepared query can neither prefetch nor lock")
        self._queryset = queryset
        self._compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self._sql, self._parameters = self._compiler.as_sql()
        columns = [each[0] for each in self._compiler.select[: self._compiler.col_count]]
        self._converters = self._compiler.get_converters(columns)

    def rows(self, values: tuple[object, ...]) -> list[Any]:
        connection = connections[DEFAULT_DB_ALIAS]
        parameters = tuple(
            each.field.get_db_prep_value(_fitting(values[each.at]), connection)
            if isinstance(each, _Place)
            else each
            for each in self._parameters
        )
        compiler, queryset = copy(self._compiler), self._queryset.all()
        compiler.connection = connection
        compiler.as_sql = lambda: (self._sql, parameters)
        compiler.get_converters = lambda _columns: self._converters
        queryset.query.get_compiler = lambda *_, **__: compiler
        return list(queryset)
