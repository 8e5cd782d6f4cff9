"""What every kind of spreadsheet is read into, and how much of it is accepted."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

# A file travels with its preview's form, as Base64, and Django takes 2.5 MB of form.
MAX_BYTES = 1536 * 1024
MAX_UNPACKED_BYTES = 8 * 1024 * 1024
MAX_ROWS = 5_000
MAX_CELLS = 300_000

Answers = Mapping[str, str]
"""The choice made for each `Question`, by its key."""

UNCALCULATED = "#FORMULA(%s)"
"""Stands for a formula without a result. It does no harm in a total that is not read."""

_UNCALCULATED = re.compile(r"#FORMULA\((\w{1,12})\)")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0_]+[!?]|#+)|Err:\d{3}")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Row(NamedTuple):
    number: int
    """As the spreadsheet shows it, from 1."""
    cells: tuple[str, ...]
    """A cell that is merged downwards is in each of its rows."""
    width: int = 0
    """In text, how many cells the line has, with the empty ones at its end."""
    spread: Mapping[int, str] = MappingProxyType({})
    """By column, the text of a merged cell that reaches here from the left."""
    colours: Mapping[int, str] = MappingProxyType({})

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def shown(self, column: int) -> str:
        return self.cell(column) or self.spread.get(column, "")


class Question(ValidationError):
    """The input can be read in several ways. `choices` maps each answer to its label."""

    def __init__(self, key: str, text: str, choices: Mapping[str, str]) -> None:
        super().__init__(text, code=key)
        self.key, self.text, self.choices = key, text, dict(choices)


def collect(records: Iterable[Sequence[str]]) -> list[Row]:
    """The rows that hold anything, tidied. Stops as soon as a limit is passed."""
    rows: list[Row] = []
    size = letters = 0
    for number, record in enumerate(records, 1):
        size += len(record) or 1
        # A workbook can show one long text in every cell at no cost to its own size.
        if (letters := letters + sum(map(len, record))) > MAX_UNPACKED_BYTES:
            raise ValidationError(_("The sheet holds too much text."))
        if size > MAX_CELLS:
            raise too_long()
        cells = [cell and _tidy(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells), len(record)))
        if len(rows) > MAX_ROWS:
            raise too_long()
    return rows


def too_long() -> ValidationError:
    message = _("The sheet has more than %(rows)d rows or %(cells)d cells.")
    return ValidationError(message % {"rows": MAX_ROWS, "cells": MAX_CELLS})


def _tidy(cell: str) -> str:
    if cell.isascii() and cell.isalnum():
        return cell
    if cell.isascii() and cell.isprintable() and not cell.lstrip().startswith(("=", "'")):
        return " ".join(cell.split())
    text = _CONTROL.sub(" ", _INVISIBLE.sub("", cell))
    # Programs write ="007" to keep Excel from dropping the zeros.
    text = re.sub(r'\A="([^"]*)"\Z', r"\1", " ".join(text.split()))
    # And an apostrophe, to keep it from taking text for a formula.
    return unicodedata.normalize("NFC", re.sub(r"\A'(?=[-=+@])", "", text))


def address(number: int, column: int) -> str:
    """As in "C5", from a row's number and a column that counts from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{number}"


def why_spoiled(text: str) -> str:
    """Why a cell has no value that can be read, or nothing."""
    if formula := _UNCALCULATED.fullmatch(text):
        message = _("The formula in %(cell)s has no result. Open the file and save it.")
        return message % {"cell": formula[1]}
    if _ERROR.fullmatch(text):
        return _("“%s” is a spreadsheet's error, not a value.") % text[:40]
    if "\ufffd" in text or _is_garbled(text):
        return _("Letters in “%s” are garbled. Type it again.") % text[:100]
    return ""


def _is_garbled(text: str) -> bool:
    """Whether this is UTF-8 that some program took for Western European, as in `MÃ¼ller`."""
    try:
        return text.encode("cp1252").decode() != text
    except UnicodeError:
        return False


def fold(text: str) -> str:
    """For comparing what people typed: without case, accents or punctuation."""
    if text.isascii():
        return " ".join(text.encode().translate(_PLAIN_ASCII).decode().split())
    return _fold_any(text)


@lru_cache(maxsize=16)  # An import compares each row's name many times.
def _fold_any(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    plain = letters.translate({ord(each): _plain(each) for each in set(letters)})
    return " ".join(plain.casefold().split())


@lru_cache(maxsize=4096)
def _plain(character: str) -> str:
    if "\u0300" <= character < "\u0370":
        return ""
    return " " if unicodedata.category(character)[0] in "PZC" else character


_PLAIN_ASCII = "".join(_plain(chr(code)).lower() for code in range(128)).encode().ljust(256)
