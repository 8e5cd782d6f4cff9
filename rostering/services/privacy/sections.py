"""A table of an export, for a program and for a person, and making one from a model's rows."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils import formats, timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from rostering.services.common.hours import format_hours
from rostering.services.privacy.topics import Topic

_MOST_COLUMNS = 8


class Worded(NamedTuple):
    """A value that a person reads in other words than a program does."""

    value: object
    words: str


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    topic: Topic
    labels: Mapping[str, str]
    rows: list[dict[str, Any]]

    def as_json(self) -> list[dict[str, Any]]:
        return [
            {key: it.value if isinstance(it, Worded) else it for key, it in row.items()}
            for row in self.rows
        ]

    def as_text(self) -> tuple[list[str], list[list[str]]]:
        """Headings and rows, without the columns that are empty, or only name her."""
        rows = [{key: in_words(value) for key, value in row.items()} for row in self.rows]
        shown = (key for key in self.labels if key not in ("nurse", "user"))
        keys = [key for key in shown if any(row.get(key) for row in rows)]
        headings = [str(capfirst(self.labels[key])) for key in keys]
        return headings, [[row.get(key, "") for key in keys] for row in rows]

    def as_lists(self) -> list[list[tuple[str, str]]]:
        """Each row on its own, where a table would be a single row or too wide for paper."""
        headings, rows = self.as_text()
        if len(rows) > 1 and len(headings) <= _MOST_COLUMNS:
            return []
        return [[it for it in zip(headings, row, strict=True) if it[1]] for row in rows]


def in_words(value: object) -> str:
    match value:
        case Worded():
            return value.words
        case None | False:
            return ""
        case True:
            return _("Yes")
        case dt.datetime():
            return f"{formats.localize(timezone.localtime(value))} {timezone.localtime(value):%Z}"
        case dict():
            return "; ".join(f"{key}: {in_words(each)}" for key, each in value.items())
        case list() | tuple():
            return ", ".join(in_words(each) or "–" for each in value)
    return str(formats.localize(value))


def columns_of(model: type[Model], without: Collection[str]) -> list[Any]:
    fields = (*model._meta.fields, *model._meta.many_to_many)
    return [each for each in fields if each.name not in without and not each.primary_key]


def values_of(row: Model, columns: Iterable[Any]) -> dict[str, Any]:
    """Other rows are given by their names."""
    values: dict[str, Any] = {"id": row.pk}
    for field in columns:
        value = getattr(row, field.name)
        if field.many_to_many:
            value = [str(each) for each in value.all()]
        elif field.is_relation:
            value = value and str(value)
        elif field.choices:
            value = Worded(value, str(getattr(row, f"get_{field.name}_display")()))
        elif "minutes" in field.name and isinstance(value, int):
            value = Worded(value, _("%(hours)s hours") % {"hours": format_hours(value)})
        values[field.name] = value
    return values
