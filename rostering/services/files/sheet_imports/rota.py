"""A rota made in a spreadsheet becomes a version of a period."""

from functools import partial

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.formats import restyled
from rostering.models import Period, Roster, User
from rostering.services.display.table import days_of
from rostering.services.files.history import LEAVE
from rostering.services.files.sheet_imports import headings
from rostering.services.files.sheet_imports.base import Grid, Line, SheetImport, Work
from rostering.services.files.sheet_imports.booking import Bookings
from rostering.services.files.sheet_imports.grid_import import in_words, read_into, what_is_missing
from rostering.services.files.sheet_imports.grids import NOTHING, GridReader, Reading, Span
from rostering.services.files.spreadsheets import Question, Row
from rostering.services.problem.problems import valid_plan
from rostering.services.versions.rosters import add_version
from solver_core import FREE, InputError


class RotaImport(SheetImport):
    columns = headings.SHIFTS
    roster: Roster
    """The new version, once it is saved."""

    def __init__(self, period: Period, user: User | None, filename: str = "") -> None:
        super().__init__(period.ward, user)
        self.period, self.filename = period, filename

    def headings(self) -> list[str]:
        return Bookings.headings()[:-1]

    def read(self, rows: list[Row]) -> Work | None:
        span, staff = Span(self.period.start, self.period.end), list(self.period.staff)
        reading = read_into(self.preview, GridReader(self.ward, rows, self.asker), span, span)
        if not reading.complete:
            return None
        if not any(map(span.holds, reading.dates)):
            text = _("The sheet is about %(days)s, and this period is %(period)s.")
            raise ValidationError(text % {"days": reading.span, "period": span})
        notes = self.preview.notes = what_is_missing(reading, staff, self.period.dates)
        if outside := in_words(date for date in reading.dates if not span.holds(date)):
            notes.append(_("Left out, as outside the period: %s.") % outside)
        gone = {nurse: reading.days.pop(nurse) for nurse in reading.days.keys() - set(staff)}
        if names := sorted(str(n) for n, days in gone.items() if set(days.values()) != {NOTHING}):
            notes.append(_("Left out, as not employed on the ward then: %s.") % ", ".join(names))
        return partial(self._apply, reading)

    def _apply(self, reading: Reading) -> list[Line]:
        lines = self._book_leave(reading)
        try:
            plan = valid_plan(self.period)
        except InputError as error:
            raise ValidationError(restyled(error)) from error
        colours = {shift.code: shift.colour for shift in self.ward.shifts.all()}
        by_code = {nurse.code: days for nurse, days in reading.days.items()}
        cells, shown = {}, []
        for nurse in plan.problem.nurses:
            row = [by_code.get(nurse.id, {}).get(date, NOTHING) for date in plan.problem.dates]
            cells[nurse.id] = [each.shift or FREE for each in row]
            marks = (LEAVE if each.is_leave else each.shift or FREE for each in row)
            shown.append((nurse.label, [(mark, colours.get(mark, "")) for mark in marks]))
        self.preview.grid = Grid(days_of(plan.problem), shown)
        note = _("From %(file)s") % {"file": self.filename} if self.filename else _("Pasted")
        source = Roster.Source.UPLOADED
        self.roster = add_version(self.period, cells, plan.snapshot(), source, self.user, note=note)
        return lines

    def _book_leave(self, reading: Reading) -> list[Line]:
        choices = {"book": _("Book it as approved leave"), "free": _("Take those days as free")}
        question = Question("leave", _("The rota marks leave that is not booked here."), choices)
        bookings = Bookings(self.ward, self.user)
        lines: list[Line] = []
        for nurse, days in reading.days.items():
            leave = {date: meaning for date, meaning in days.items() if meaning.is_leave}
            lines += bookings.add_rest(reading, nurse, leave)
        if any(line.changes for line in lines) and self.asker.ask(question, "book") == "free":
            return []
        bookings.save()
        for line in lines:
            del line.cells[len(self.preview.headings) :]
        return lines
