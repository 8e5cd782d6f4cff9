"""Leave and requests, as a list or a grid. They are entered as a manager's, and so approved."""

import datetime as dt
import re
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.dates import DAY
from rostering.models import Request
from rostering.services.common.hours import parse_hours
from rostering.services.common.in_force import today
from rostering.services.files.sheet_imports import headings
from rostering.services.files.sheet_imports.base import Line, TableImport, Work
from rostering.services.files.sheet_imports.booking import Bookings
from rostering.services.files.sheet_imports.grid_import import read_into
from rostering.services.files.sheet_imports.grids import (
    NOTHING,
    GridReader,
    Meaning,
    Reading,
    Span,
    leave_words,
    stretches,
)
from rostering.services.files.sheet_imports.headings import Column, squeeze
from rostering.services.files.sheet_imports.people import Directory, name_in, number_in
from rostering.services.files.sheet_imports.table import Record, Table
from rostering.services.files.spreadsheets import DateReader, Row, time_in

Kind, Reason = Request.Kind, Request.Reason
_SKIP = "skip"
_WHOLE = "whole"
_PARTS = {
    "morning": "morning, AM, first half, 1st half, vormittags, Vormittag, matin, manhã",
    "afternoon": "afternoon, PM, second half, 2nd half, nachmittags, Nachmittag, après-midi, tarde",
    _WHOLE: "whole day, full day, full, all day, no, false, NA, none, 0, nein, não",
}
_APPROVED = {"approved", "yes", "y", "x", "true", "ok", "booked", "confirmed"}
_APPROVED |= {"genehmigt", "ja", "aprovado", "aprovada", "sim"}


class LeaveImport(TableImport):
    columns = headings.LEAVE
    date_fields = ("date", "until")
    max_rows = 1_000
    topic = "leave"

    def headings(self) -> list[str]:
        return Bookings.headings()

    def missing(self, fields: set[str]) -> Iterator[str]:
        if not fields & headings.WHO.keys():
            yield _("Choose the column that holds the names or the staff numbers.")
        if "date" not in fields:
            yield _("Choose the column that holds the first day.")

    def read(self, rows: list[Row]) -> Work | None:
        reader = GridReader(self.ward, rows, self.asker, requests=True)
        self.codes = reader.codes
        if not reader.is_grid:
            return super().read(rows)
        reading = read_into(self.preview, reader, self._likely_days())
        return (lambda: self._book_grid(reading)) if reading.complete else None

    def records(self, table: Table) -> list[Record]:
        return list(map(_parted, table.records()))

    def _likely_days(self) -> Span:
        now = today(self.ward)
        latest = self.ward.periods.first()
        last = max(now + 300 * DAY, min(latest.end, now + 3000 * DAY) if latest else now)
        return Span(last - 330 * DAY, last)

    def _book_grid(self, reading: Reading) -> list[Line]:
        marks = (it for days in reading.days.values() for _span, it in stretches(days))
        self.check_length(sum(meaning != NOTHING for meaning in marks))
        bookings = Bookings(self.ward, self.user)
        lines = [it for each in reading.days.items() for it in bookings.add_rest(reading, *each)]
        bookings.save()
        return lines

    def apply(self, records: list[Record], dates: DateReader) -> list[Line]:
        self.directory = Directory(self.ward.nurses.select_related("contract"))
        self.bookings = Bookings(self.ward, self.user)
        lines = [self._line(record, dates) for record in records]
        self.bookings.save()
        return lines

    def _line(self, record: Record, dates: DateReader) -> Line:
        line = Line(record.row.number, [name_in(record) or number_in(record)])
        with line.checking():
            if record.fault:
                raise ValidationError(record.fault)
            meaning = self._meaning(record) if self._is_wanted(record) else NOTHING
            if meaning == NOTHING:
                line.outcome, line.changes = _("Left out"), False
                return line
            with line.checking():
                nurse = self.directory.require(record)
            span = _span(record, dates)
            is_one_day = span.first == span.last
            half = self._half(record, is_one_day)
            minutes = parse_hours(record("hours")) if record("hours") else None
            if not line.errors:
                times = self._times(record) if is_one_day and half == _WHOLE else {}
                meaning = meaning if half == _WHOLE else meaning._replace(half=half)
                own = {"note": record("note"), "given_minutes": minutes, **times}
                self.bookings.add(line, nurse, span, meaning, **own)
        return line

    def _is_wanted(self, record: Record) -> bool:
        choices = {"book": _("Book them as approved"), _SKIP: _("Leave them out")}
        status, table = record("status"), self.preview.table
        if record.lone and not record("date"):
            word = next(filter(None, record.row.cells))[:100]
            text = _("“%s” stands alone in its row, without dates.") % word
            self.meaning("lone", word, text, {_SKIP: _("Leave the row out")})
            return False
        if squeeze(status) in _APPROVED or not (table and "status" in table.fields):
            return True
        text = _("What about the rows with the status “%s”?") % status[:100]
        text = text if status else _("What about the rows without a status?")
        return self.meaning("status", status, text, choices) != _SKIP

    def _half(self, record: Record, is_one_day: bool) -> str:
        """A key of `Request.HALVES`, or else it is whole days."""
        word, is_fraction = (
            record("part"),
            bool(re.fullmatch(r"\d*[.,]\d*[1-9]\d*|½", record("days"))),
        )
        known = (
            key for key, words in _PARTS.items() if squeeze(word) in Column("", words).headings()
        )
        choices = {"morning": _("The morning"), "afternoon": _("The afternoon")}
        half = next(known, "") if word else _WHOLE
        if is_fraction and is_one_day and half not in choices:
            text = _("Which part of the day is row %d?") % record.row.number
            half = self.meaning("half", str(record.row.number), text, choices)
        elif not half:
            text = _("Which part of the day is “%s”?") % word[:100]
            half = self.meaning("part", word, text, choices | {_WHOLE: _("The whole day")})
        if not is_one_day and (half != _WHOLE or (is_fraction and not record("hours"))):
            raise ValidationError(
                _("It has part of a day among several. Give that day its own row.")
            )
        return half

    def _times(self, record: Record) -> dict[str, dt.time]:
        """Some programs give the hours of a whole day too, so only the manager can tell."""
        start, end = time_in(record("date")), time_in(record("until"))
        if start is None or end is None or start >= end or (start.hour, end.hour) == (0, 23):
            return {}
        hours = f"{start:%H:%M}–{end:%H:%M}"
        choices = {"times": _("Only those hours"), _WHOLE: _("The whole day")}
        answer = self.meaning("part", hours, _("What is leave of %s?") % hours, choices)
        return {} if answer == _WHOLE else {"from_time": start, "to_time": end}

    def _meaning(self, record: Record) -> Meaning:
        word = record("reason") or Reason.ANNUAL.value
        if reason := leave_words().get(squeeze(word)):
            return Meaning(Kind.LEAVE, reason)
        if known := self.codes.known(word):
            return known
        choices = {each.value: str(each.label) for each in Reason}
        wishes = {key: it for key, it in self.codes.by_key.items() if it.kind in Kind.values}
        choices |= {key: self.codes.choices[key] for key, it in wishes.items() if not it.is_leave}
        choices[_SKIP] = _("Leave these rows out")
        answer = self.meaning("reason", word, _("What type is “%s”?") % word[:100], choices)
        return NOTHING if answer == _SKIP else wishes.get(answer, Meaning(Kind.LEAVE, answer))


def _parted(record: Record) -> Record:
    """One cell may hold the first day and the last."""
    days = re.split(r" (?:-|to|bis) | ?[–—] ?", record("date")[:200], flags=re.IGNORECASE)
    if len(days) != 2 or record("until"):
        return record
    return record._replace(values=record.values | {"date": days[0], "until": days[1]})


def _span(record: Record, dates: DateReader) -> Span:
    if not record("date"):
        raise ValidationError(_("It has no first day."))
    first = dates.read(record("date"))
    if record("until"):
        return Span(first, dates.read(record("until")))
    if not re.fullmatch(r"(1([.,]0+)?|0?[.,]\d+|½)?", record("days")):
        raise ValidationError(
            _("Give the last day: a number of days may or may not count days off.")
        )
    return Span(first, first)
