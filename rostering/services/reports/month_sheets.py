"""The months' figures as a spreadsheet."""

from collections.abc import Sequence
from contextlib import nullcontext

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from rostering import languages
from rostering.services.files.sheet_writing import csv_file, put, workbook_file
from rostering.services.reports.months import Month

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
}


def months_file(months: Sequence[Month], kind: str) -> tuple[bytes, str, str]:
    """Its content, type and name. It has a row for each ward and month."""
    with languages.english() if kind == "csv" else nullcontext():
        rows = [_headings(), *map(_row, months)]
    return (
        csv_file(rows) if kind == "csv" else _workbook(rows),
        CONTENT_TYPES[kind],
        f"months.{kind}",
    )


def _headings() -> list[object]:
    return [
        *(_("Ward"), _("Month"), _("Days"), _("Planned hours"), _("Filled hours")),
        *(_("Bank hours"), _("Agency hours"), _("Filled (%)"), _("Sickness (%)"), _("Leave (%)")),
        _("Days of notice"),
    ]


def _row(month: Month) -> list[object]:
    minutes = month.planned_minutes, month.filled_minutes, month.bank_minutes, month.agency_minutes
    return [
        *(str(month.ward), f"{month.first:%Y-%m}", month.days),
        *(round(each / 60, 2) for each in minutes),
        *(month.fill_rate, month.sickness_rate, month.leave_rate, month.notice_days),
    ]


def _workbook(rows: list[list[object]]) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = _("Months"), "C2"
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            put(sheet, number, column, value)
    for column in range(1, len(rows[0]) + 1):
        sheet.cell(1, column).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = 28 if column == 1 else 15
    return workbook_file(book)
