"""A period's payroll as an Excel file, or as CSV."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from rostering import languages
from rostering.models import Request
from rostering.services.display.statements import KINDS, title_of
from rostering.services.files.sheet_writing import csv_file, put, workbook_file
from rostering.services.time_account.lines import Kind
from rostering.services.time_account.pay_book import Post
from rostering.services.time_account.payroll import Part, Payroll, Payslip
from rostering.services.time_account.sums import LEAVE_REASONS

Row: TypeAlias = Sequence[str | dt.date | dt.time | float | None]
"""Every number is hours."""

HEAD_ROW = 3
_FORMATS = {float: "0.00", dt.date: "yyyy-mm-dd", dt.time: "hh:mm"}


@languages.english()
def as_csv(payroll: Payroll) -> bytes:
    return csv_file(
        [round(value, 2) if isinstance(value, float) else value for value in row]
        for row in _sums(payroll)
    )


def as_workbook(payroll: Payroll) -> bytes:
    book = Workbook()
    book.active.title = _("Payroll")
    title = f"{payroll.ward_name}, {payroll.period}: {_status(payroll)}"
    if payroll.is_provisional:
        note = _("The period is not closed. Hours may change, and include shifts still to come.")
    else:
        note = _("Later changes are adjustments in the payroll of a later period.")
    _write(book.active, title, note, list(_sums(payroll)))
    _write(book.create_sheet(_("Lines")), title, note, list(_lines(payroll)))
    return workbook_file(book)


def _status(payroll: Payroll) -> str:
    return _("Provisional") if payroll.is_provisional else _("Closed")


def _hours(*minutes: int | None) -> list[float | None]:
    return [None if each is None else each / 60 for each in minutes]


def _who_titles() -> list[str]:
    return [_("Staff number"), _("Name"), _("Contract"), _("Grade"), _("Entry")]


def _who(payslip: Payslip, part: Part, post: Post) -> list[str]:
    entry = _("This period") if part is payslip.own else _("Adjustment")
    return [part.person.staff_number, part.person.name, *post, entry]


def _band_titles(payroll: Payroll) -> list[str]:
    return [_("Premium: %(band)s") % {"band": name} for name in payroll.bands]


def _sums(payroll: Payroll) -> Iterator[Row]:
    other = Request.Reason.OTHER
    leave = (_("Other leave") if each == other else str(each.label) for each in LEAVE_REASONS)
    yield [
        *(*_who_titles(), _("From"), _("To"), _("Status")),
        *(_("Due"), _("Worked"), _("On call"), *leave, _("Sick"), _("Extra")),
        *(_("Paid by the hour"), _("Over the contract"), _("Corrections")),
        *(_("Adjustments"), _("Opening balance"), _("Closing balance"), *_band_titles(payroll)),
    ]
    for payslip in payroll.payslips:
        for part in (payslip.own, *payslip.adjustments):
            sums, has_balance = part.sums, payslip.opening is not None
            balances = payslip.adjusted, payslip.opening, payslip.closing
            yield [
                *_who(payslip, part, part.post),
                *(part.period.start, part.period.end, _status(payroll)),
                *_hours(sums.due, sums.worked, sums.on_call, *sums.leave.values()),
                *_hours(sums.sick, sums.extra, sums.hourly),
                *(_hours(sums.over, sums.corrections) if has_balance else [None] * 2),
                *(_hours(*balances) if has_balance and part is payslip.own else [None] * 3),
                *_hours(*(part.premiums[name] for name in payroll.bands)),
            ]


def _lines(payroll: Payroll) -> Iterator[Row]:
    yield [
        *(*_who_titles(), _("From"), _("To"), _("Kind"), _("What"), _("Starts"), _("Ends")),
        *(_("Hours"), *_band_titles(payroll), _("Recorded by"), _("Reason")),
    ]
    for payslip in payroll.payslips:
        for part in (*payslip.adjustments, payslip.own):
            for line, premiums in part.lines:
                days = line.date, line.last or line.date
                yield [
                    *_who(payslip, part, part.person.post(*days)),
                    *days,
                    *(str(KINDS[line.kind]), title_of(line)),
                    *(line.times or (None, None)),
                    *_hours(line.minutes, *(premiums[name] or None for name in payroll.bands)),
                    *((line.by, line.text) if line.kind == Kind.EXTRA else ("", "")),
                ]


def _write(sheet: Worksheet, title: str, note: str, rows: Sequence[Row]) -> None:
    put(sheet, 1, 1, title).font = Font(bold=True, size=13)
    put(sheet, 2, 1, note)
    for number, row in enumerate(rows, HEAD_ROW):
        for column, value in enumerate(row, 1):
            if value not in (None, ""):
                cell = put(sheet, number, column, value)
                cell.number_format = _FORMATS.get(type(value), "@")
    for column, (head, *values) in enumerate(zip(*rows, strict=True), 1):
        cell = sheet.cell(HEAD_ROW, column)
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", start_color="EDF1F3")
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        texts = [*str(head).split(), *(each for each in values if isinstance(each, str))]
        width = min(max(9, *map(len, texts)), 40) + 3
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.freeze_panes = f"C{HEAD_ROW + 1}"
    sheet.auto_filter.ref = f"A{HEAD_ROW}:{get_column_letter(len(rows[0]))}{sheet.max_row}"
    sheet.print_title_rows = f"1:{HEAD_ROW}"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
