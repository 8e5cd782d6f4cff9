"""Telling what kind of spreadsheet some bytes are."""

import re

from django.core.exceptions import ValidationError
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from rostering.services.files.spreadsheets import delimited, workbook
from rostering.services.files.spreadsheets.rows import MAX_BYTES, Answers, Row

_OTHER_FORMATS = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"{\\rtf")
_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")


def is_spreadsheet(data: bytes, filename: str) -> bool:
    """For where other kinds of file are taken too, some of them text or zip archives."""
    if filename.lower().endswith(_SUFFIXES):
        return True
    if data.startswith(b"PK"):
        return b"[Content_Types].xml" in data or b"opendocument" in data[:200]
    start = data[:2000].replace(b"\x00", b"")
    is_other = re.search(rb"\A\W{0,9}[{<]|SOLUTION|(?im:^\W{0,9}solution(\s*=| *\r?$))", start)
    return data.startswith(workbook.SIGNATURES) or (b"\t" in start and not is_other)


def read_rows(source: bytes | str, answers: Answers | None = None) -> list[Row]:
    """The rows of a CSV file, a workbook or pasted text, without the empty ones.

    Raises `ValidationError`, which may be a `Question` about the `encoding`, the `sheet`, or
    what is `hidden` or `struck` through.
    """
    if len(source) > MAX_BYTES:
        message = _("The file is larger than %(limit)s.")
        raise ValidationError(message % {"limit": filesizeformat(MAX_BYTES)})
    if isinstance(source, str):
        rows = delimited.split(source)
    elif source.startswith(workbook.SIGNATURES):
        rows = workbook.read(source, answers or {})
    elif source.startswith(_OTHER_FORMATS):
        raise workbook.unreadable()
    else:
        rows = delimited.split(delimited.decode(source, answers or {}))
    if not rows:
        raise ValidationError(_("There is nothing in it."))
    return rows
