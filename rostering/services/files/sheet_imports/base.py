"""The course of every import: read, ask, try each row, and keep the result only if all is well."""

import hashlib
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from rostering.models import User, Ward
from rostering.services.display.table import Day
from rostering.services.files.sheet_imports.asking import Asked, Asker
from rostering.services.files.sheet_imports.headings import Column, squeeze
from rostering.services.files.sheet_imports.table import Record, Table, read_table
from rostering.services.files.spreadsheets import Answers, DateReader, Row, read_rows
from rostering.services.wards.ward_parts import changing
from solver_core.toolkit import without_collecting


@dataclass
class Line:
    """What becomes of one row."""

    number: int
    cells: list[object] = field(default_factory=list)
    outcome: str = ""
    changes: bool = True
    errors: list[str] = field(default_factory=list)

    @contextmanager
    def checking(self, label: object = "") -> Iterator[None]:
        """Notes a refusal and goes on, so that a row shows all its faults at once."""
        try:
            yield
        except ValidationError as error:
            self.errors += [f"{label}: {text}" if label else text for text in error.messages]


@dataclass(frozen=True)
class Grid:
    days: list[Day]
    rows: list[tuple[str, list[tuple[str, str]]]]
    """Each nurse's name, and for each day her cell and its colour."""
    options: tuple[object, ...] = ()
    """Whatever else decides what is saved."""


@dataclass
class Preview:
    headings: list[str]
    questions: dict[str, Asked] = field(default_factory=dict)
    table: Table | None = None
    faults: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What the manager should know before she confirms."""
    skipped: list[str] = field(default_factory=list)
    grid: Grid | None = None
    """What is saved besides the lines."""
    saved: bool = False

    @property
    def waiting(self) -> bool:
        return any(asked.answer is None for asked in self.questions.values())

    @property
    def wrong(self) -> list[Line]:
        return [line for line in self.lines if line.errors]

    @property
    def ready(self) -> bool:
        sound = not (self.waiting or self.faults or self.wrong)
        return sound and (bool(self.grid) or any(line.changes for line in self.lines))

    @property
    def assumes(self) -> bool:
        return any(asked.assumed for asked in self.answered)

    @property
    def open_questions(self) -> list[Asked]:
        return [asked for asked in self.questions.values() if asked.answer is None]

    @property
    def answered(self) -> list[Asked]:
        return [asked for asked in self.questions.values() if asked.answer is not None]

    @property
    def left_out(self) -> list[str]:
        """The headings of columns that hold something and are not read."""
        places = self.table.places if self.table else []
        return [each.heading or each.example for each in places if each.example and not each.field]

    @property
    def new_columns(self) -> list[str]:
        places = self.table.places if self.table else []
        return [each.heading or each.example for each in places if each.asked]

    @property
    def asks_columns(self) -> bool:
        return bool(self.table and (self.faults or self.new_columns))

    @property
    def summary(self) -> str:
        counts = Counter(line.outcome for line in self.lines if not line.errors)
        return " ".join(f"{outcome}: {count}." for outcome, count in counts.items())

    @property
    def token(self) -> str:
        """Differs for any preview that shows something else."""
        shown = [(line.outcome, *map(str, line.cells)) for line in self.lines]
        return hashlib.sha256(repr((shown, self.grid)).encode()).hexdigest()


Work = Callable[[], list[Line]]
"""Saves what it can, inside a transaction that is undone unless the whole is saved."""


class SheetImport(ABC):
    columns: Mapping[str, Column]

    def __init__(self, ward: Ward, user: User | None) -> None:
        self.ward, self.user = ward, user

    def run(
        self, source: bytes | str, answers: Answers | None = None, *, save_if: str | None = None
    ) -> Preview:
        """Shows what the sheet would do. Given that preview's `token` as `save_if`, it does it.

        Raises `ValidationError` for a file that cannot be read at all.
        """
        self.asker = Asker(self.ward, answers)
        preview = self.preview = Preview(self.headings(), self.asker.questions)
        with without_collecting():
            rows = self.asker.settle(lambda given: read_rows(source, given))
            work = self.read(rows) if rows else None
        if work:
            with changing(self.ward):
                preview.lines = work()
                preview.saved = preview.ready and save_if == preview.token
                if preview.saved:
                    self.asker.remember()
                transaction.set_rollback(not preview.saved)
        return preview

    def headings(self) -> list[str]:
        """Of each line's cells."""
        return []

    @abstractmethod
    def read(self, rows: list[Row]) -> Work | None:
        """What is to be done with the rows, unless a question has to be answered first."""


class TableImport(SheetImport):
    """Of a sheet with headings, and a record in each row."""

    date_fields: tuple[str, ...]
    max_rows: int
    topic: str

    def read(self, rows: list[Row]) -> Work | None:
        table = self.preview.table = read_table(rows, self.columns, self.topic, self.asker)
        if not table:
            return None
        self.preview.skipped = table.passed_over()
        self.check_length(len(table.rows))
        self.preview.faults = [*table.faults(), *self.missing(table.fields)]
        records = [] if self.preview.faults else self.records(table)
        texts = [record(name) for record in records for name in self.date_fields]
        dates = self.asker.settle(lambda given: DateReader(texts, given))
        return partial(self.apply, records, dates) if dates else None

    def records(self, table: Table) -> list[Record]:
        return table.records()

    def check_length(self, rows: int) -> None:
        if rows > self.max_rows:
            raise ValidationError(_("One import takes %d rows at most.") % self.max_rows)

    def meaning(self, topic: str, word: str, text: str, choices: Mapping[str, str]) -> str:
        """What the manager says that a word of theirs means. It is asked once for all its rows."""
        if (answer := self.asker.meaning(f"{topic}:{squeeze(word[:100])}", text, choices)) is None:
            raise ValidationError(_("Answer the question above."))
        return answer

    @abstractmethod
    def missing(self, fields: set[str]) -> Iterator[str]:
        """A message for each column that the sheet needs and lacks."""

    @abstractmethod
    def apply(self, records: list[Record], dates: DateReader) -> list[Line]:
        """The `Work`."""
