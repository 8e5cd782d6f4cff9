"""The roster as the grid on the wall: an Excel sheet, or CSV."""

from collections.abc import Callable, Iterator

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from rostering import languages
from rostering.colours import ink_on
from rostering.models import Roster, Ward
from rostering.services.display.marks import times_of
from rostering.services.display.printing import MOST_DAYS
from rostering.services.display.table import Day, Group, Row, Table, table_of
from rostering.services.files.sheet_writing import csv_file, put, workbook_file

WEEKEND, HOLIDAY, OPEN = "#edf1f3", "#f3ebfa", "#ac2420"
HEADER_ROWS = 3
_LINE = Side(style="thin", color="C3CCD3")
_BOX = Border(left=_LINE, right=_LINE, top=_LINE, bottom=_LINE)
_STRONG = Side(style="medium", color="55636E")
_WEEK = Border(left=_STRONG, right=_LINE, top=_LINE, bottom=_LINE)
_LEFT = Alignment(vertical="center", shrink_to_fit=True)
_CENTRED = Alignment(horizontal="center", vertical="center", shrink_to_fit=True)


@languages.english()
def as_csv(roster: Roster) -> bytes:
    """Plain codes in the order of the staff list, for other programs to read."""
    table = table_of(roster)
    after = _after_the_days(table)
    head = [_("Nurse"), *(day.date for day in table.days), *after]
    rows = (
        [row.nurse.label, *_codes(table, row), *(value(row) for value in after.values())]
        for row in table.rows
    )
    return csv_file([head, *rows])


def _codes(table: Table, row: Row) -> Iterator[str]:
    for cell, marks in zip(row.cells, row.marks, strict=True):
        words = {"taken": _("Taken"), "leave": _("Leave")}
        yield cell if cell in table.styles else next((words[it] for it in words if it in marks), "")


def _after_the_days(table: Table) -> dict[str, Callable[[Row], object]]:
    """Columns by title. Programs read the first four by position, so others go after them."""

    def hours(minutes: float | None) -> float | None:
        return minutes and round(minutes / 60, 2)

    columns: dict[str, Callable[[Row], object]] = {
        _("Hours"): lambda row: hours(row.totals.minutes),
        _("Contract"): lambda row: hours(row.totals.contracted_minutes),
        _("Nights"): lambda row: row.totals.nights,
        _("Weekends"): lambda row: row.totals.weekends,
    }
    if grades := {row.nurse.id: it.name for it in table.groups if it.name for row in it.rows}:
        columns[_("Grade")] = lambda row: grades[row.nurse.id]
    if len({row.nurse.label for row in table.rows}) < len(table.rows):
        columns[_("Code")] = lambda row: row.nurse.id
    if table.gaps:
        columns[_("Absent on")] = lambda row: " ".join(
            str(date) for nurse, date in table.gaps if nurse == row.nurse.id
        )
    return columns


def as_workbook(roster: Roster) -> bytes:
    book = Workbook()
    state = _("published") if roster.is_published else _("draft")
    title = f"{roster.period.ward}, {roster.period}, {roster} ({state})"
    _Grid(book.active, table_of(roster)).write(title, roster.period.ward.paper)
    return workbook_file(book)


def _shade(day: Day) -> str:
    return HOLIDAY if day.holiday else WEEKEND if day.weekend else ""


def _noted(note: str) -> str:
    """A number format that shows a note after a text. The cell's value stays the bare text."""
    return '@" ({})"'.format("".join(each for each in note if each.isalnum() or each in " ×")[:60])


class _Grid:
    """Every row between the dates and the first empty one is a nurse's, and holds bare codes."""

    def __init__(self, sheet: Worksheet, table: Table) -> None:
        self.sheet, self.table = sheet, table
        self.graded = any(group.name for group in table.groups)
        self.days = list(enumerate(table.days, 2))
        self.after = _after_the_days(table)
        self.totals = len(table.days) + 2

    def write(self, title: str, paper: str) -> None:
        self.sheet.title = _("Roster")
        put(self.sheet, 1, 1, title).font = Font(bold=True, size=13)
        self._header()
        for group in self.table.groups:
            for row in group.rows:
                self._nurse(self.sheet.max_row + 1, group, row)
        self._cover(self.sheet.max_row + 2)
        if self.graded:
            self._cover_by_grade(self.sheet.max_row + 2)
        self._key(self.sheet.max_row + 2)
        self._lay_out(paper)

    def _box(
        self, row: int, column: int, value: object, colour: str = "", bold: bool = False
    ) -> Cell:
        cell = put(self.sheet, row, column, value)
        day = self.table.days[column - 2] if 1 < column < self.totals else None
        cell.border, cell.alignment = _WEEK if day and day.starts_week else _BOX, _CENTRED
        cell.font = Font(bold=bold, size=10, color=ink_on(colour or "#ffffff")[1:])
        if colour:
            cell.fill = PatternFill("solid", start_color=colour[1:])
        return cell

    def _name(self, row: int, text: str) -> Cell:
        cell = self._box(row, 1, text, bold=True)
        cell.alignment = _LEFT
        return cell

    def _header(self) -> None:
        self._name(HEADER_ROWS, _("Nurse"))
        for column, day in self.days:
            self._box(HEADER_ROWS - 1, column, date_format(day.date, "D"), _shade(day))
            self._box(HEADER_ROWS, column, day.date, _shade(day), bold=True).number_format = "d"
        for column, title in enumerate(self.after, self.totals):
            self._box(HEADER_ROWS, column, title, bold=True)

    def _nurse(self, number: int, group: Group, row: Row) -> None:
        table, name = self.table, self._name(number, row.nurse.label)
        if about := _("not counted") if row.nurse.supernumerary else group.name:
            name.number_format = _noted(about)
        for at, text in enumerate(_codes(table, row)):
            (column, day), style = self.days[at], table.styles.get(row.cells[at])
            absent = "gap" in row.marks[at]
            colour = style.colour if style and not absent else _shade(day)
            cell = self._box(number, column, text, colour, bold=bool(style))
            if style:
                on_call = not style.shift.has_work
                cell.font = Font(b=True, sz=10, color=cell.font.color, i=on_call, strike=absent)
            roles = " ".join(table.role_marks.get(role, role) for role in row.roles[at])
            if note := "×" if absent else roles:
                cell.number_format = _noted(note)
        for column, value in enumerate(self.after.values(), self.totals):
            self._box(number, column, value(row))
        for cell in self.sheet[number] if self.graded and row is group.rows[0] else ():
            cell.border = Border(cell.border.left, _LINE, _STRONG, _LINE)

    def _cover(self, first: int) -> None:
        for number, row in enumerate(self.table.cover_lines, first):
            self._name(number, row.title)
            for (column, day), cell in zip(self.days, row.cells, strict=True):
                if cell and cell.missing:
                    self._box(number, column, f"{cell.staffed + cell.agency}/{cell.wanted}", OPEN)
                else:
                    self._box(number, column, cell and cell.staffed + cell.agency, _shade(day))

    def _cover_by_grade(self, first: int) -> None:
        lines = (
            (group, style.shift)
            for group in self.table.groups
            for code, style in self.table.styles.items()
            if any(code in counts for counts in group.cover)
        )
        for number, (group, shift) in enumerate(lines, first):
            self._name(number, f"{group.name}: {shift.label}")
            for (column, day), counts in zip(self.days, group.cover, strict=True):
                self._box(number, column, counts.get(shift.id, 0), _shade(day))

    def _key(self, first: int) -> None:
        table = self.table
        entries = [
            *(
                (it.shift.label, code, it.colour, times_of(it.shift))
                for code, it in table.styles.items()
            ),
            *((role, f"({mark})", "", "") for role, mark in table.role_marks.items()),
            *([(_("Absent"), "(×)", "", "")] if table.gaps else []),
        ]
        for number, (label, code, colour, times) in enumerate(entries, first):
            put(self.sheet, number, 1, label)
            self._box(number, 2, code, colour, bold=True).border = _BOX
            put(self.sheet, number, 3, times)

    def _lay_out(self, paper: str) -> None:
        sheet, days = self.sheet, len(self.days)
        day = 8 if self.table.role_marks else 5
        widths = [34 if self.graded else 26, *[day] * days, *[10] * len(self.after)]
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.freeze_panes = f"B{HEADER_ROWS + 1}"
        sheet.print_title_rows = f"1:{HEADER_ROWS}"
        sheet.print_title_cols = "A:A"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        setup = sheet.page_setup
        setup.orientation = "landscape"
        setup.paperSize = (
            sheet.PAPERSIZE_LETTER if paper == Ward.Paper.LETTER else sheet.PAPERSIZE_A4
        )
        setup.fitToWidth, setup.fitToHeight = -(-days // MOST_DAYS), 0
