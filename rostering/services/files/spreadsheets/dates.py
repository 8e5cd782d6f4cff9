"""Dates in all their spellings. A table's dates together decide whether the day comes first."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from django.core.exceptions import ValidationError
from django.utils import dates, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from rostering.services.files.spreadsheets.rows import Answers, Question, fold
from solver_core.toolkit import limits

ORDERS = ("dmy", "mdy", "ymd")
_LANGUAGES = ("en", "de", "fr", "es", "it", "nl", "pt", "sv", "da", "nb", "pl")
_TIME = re.compile(
    r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d:?\d\d)?\Z",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[2-6]\d{4}(\.0+)?")
_COMPACT = re.compile(r"(19|20)\d{6}")
_DOTTED = re.compile(r"\d\d?\. ?\d\d?\. ?\d{4}\.?")
_PART = re.compile(r"\d+|[^\d ]+")
_FILLERS = {"st", "nd", "rd", "th", "of", "the", "de", "er", *fold("年 月 日 년 월 일").split()}
_EXCEL_EPOCH = dt.date(1899, 12, 30)


class DateReader:
    """Reads the dates of one table. Raises a `Question` if they leave the `date_order` open."""

    def __init__(self, texts: Iterable[str], answers: Answers | None = None) -> None:
        self.order = (answers or {}).get("date_order", "")
        if self.order not in ORDERS:
            self.order = _evident_order(list(dict.fromkeys(texts)))

    def find(self, text: str) -> dt.date | None:
        return date_in(text, self.order)

    def read(self, text: str) -> dt.date:
        if date := self.find(text):
            return date
        message = _("“%(text)s” is not a date. Write it like 2027-03-31.")
        raise ValidationError(message % {"text": text[:40]})


def time_in(text: str) -> dt.time | None:
    """The time of day that follows a date, or stands alone."""
    clock = r"(?:\A|[T ])(\d\d?):(\d\d)(?::[\d.,]+)? ?(?:([ap])m)?"
    if not (found := re.search(clock, text[:60], re.IGNORECASE)):
        return None
    hour, minute, half = int(found[1]), int(found[2]), (found[3] or "").lower()
    hour = hour % 12 + 12 * (half == "p") if half else hour
    return dt.time(hour % 24, minute) if hour <= 24 and minute < 60 else None


def month_named(word: str) -> int | None:
    """By a whole name or its usual short form, folded. "List" is no Polish November."""
    return _months().get(word) if len(word) == 3 or word == "sept" else _month_names().get(word)


def weekdays_named(text: str) -> frozenset[int]:
    """The days of the week, from Monday as 0, that a name or its beginning can mean."""
    return _weekdays().get(fold(text[:20]), frozenset())


@cache
def _weekdays() -> dict[str, frozenset[int]]:
    meanings: dict[str, set[int]] = {"r": {3}, "u": {6}, "weds": {2}, "pn": {0}, "pt": {4}}
    meanings |= {"sb": {5}, "nd": {6}, "ndz": {6}}
    for language in (*_LANGUAGES, "ko", "ja"):
        with translation.override(language):
            for number, name in (*dates.WEEKDAYS.items(), *dates.WEEKDAYS_ABBR.items()):
                word = fold(str(name))
                for length in range(1, len(word) + 1):
                    meanings.setdefault(word[:length], set()).add(number)
    return {word: frozenset(numbers) for word, numbers in meanings.items()}


def _evident_order(texts: list[str]) -> str:
    readings = {
        order: {text: date for text in texts if (date := date_in(text, order))} for order in ORDERS
    }
    likely = {
        order: found
        for order, found in readings.items()
        if not any(found.keys() < other.keys() for other in readings.values())
    }
    disputed = [text for text in texts if len({found.get(text) for found in likely.values()}) > 1]
    if not disputed:
        return next(iter(likely))
    example = max(disputed, key=lambda text: sum(text in found for found in likely.values()))
    names = {"dmy": _("Day first"), "mdy": _("Month first"), "ymd": _("Year first")}
    choices = {
        order: f"{names[order]}: {date_format(found[example])}"
        if example in found
        else names[order]
        for order, found in likely.items()
    }
    raise Question("date_order", _("Which date is “%(text)s”?") % {"text": example}, choices)


def date_in(text: str, order: str) -> dt.date | None:
    if len(text) > 60 or not (found := _parts_of(text)):
        return None
    if isinstance(found, dt.date):
        return found
    parts, evident = found
    field = dict(zip(evident or order, parts, strict=True))
    return _date(field["y"], field["m"], field["d"])


@lru_cache(maxsize=16)  # A text is tried in each order.
def _parts_of(text: str) -> dt.date | tuple[list[str], str] | None:
    """The date, or its three numbers and their order as far as the text shows it."""
    order = ""
    text = _TIME.sub("", unicodedata.normalize("NFKC", text).strip().lstrip("'"))
    if _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + dt.timedelta(days=int(text[:5]))
    if _COMPACT.fullmatch(text):
        return _date(text[:4], text[4:6], text[6:])
    if _DOTTED.fullmatch(text):
        order = "dmy"  # No country that writes dates with dots puts the month first.
    parts = [part for part in _PART.findall(fold(text)) if part not in _FILLERS]
    if len(parts) == 4 and not parts[0].isdecimal():
        parts = parts[1:]  # A weekday.
    if len(parts) != 3:
        return None
    named = [index for index, part in enumerate(parts) if not part.isdecimal()]
    if named:
        if named not in ([0], [1]):
            return None
        order = "mdy" if named == [0] else "dmy"
        if not (month := _months().get(parts[named[0]])):
            return None
        parts[named[0]] = str(month)
    return parts, "ymd" if len(parts[0]) == 4 else order


def _date(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year)
    if len(year) == 2:
        latest = dt.date.today().year + 30
        number = latest - (latest - number) % 100
    try:
        return (
            dt.date(number, int(month), int(day))
            if limits.FIRST_YEAR <= number <= limits.LAST_YEAR
            else None
        )
    except ValueError:
        return None


@cache
def _months() -> dict[str, int]:
    """Months' names and their beginnings, where they mean one month in all the languages."""
    meanings: dict[str, set[int]] = {"mrz": {3}, "mrt": {3}}
    for word, number in _month_names().items():
        for length in range(3, len(word) + 1):
            meanings.setdefault(word[:length], set()).add(number)
    return {word: min(numbers) for word, numbers in meanings.items() if len(numbers) == 1}


@cache
def _month_names() -> dict[str, int]:
    names = {}
    for language in _LANGUAGES:
        with translation.override(language):
            for number, name in (*dates.MONTHS.items(), *dates.MONTHS_ALT.items()):
                names[fold(str(name))] = number
    return names
