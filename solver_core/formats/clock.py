"""Dates and times of day as files spell them."""

import datetime as dt
import re
from contextlib import suppress
from functools import lru_cache

from solver_core.expectations import unexpected
from solver_core.phrases import say

_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d)(?:\.0+)?)?", re.ASCII)


@lru_cache(maxsize=2048)
def known_date(text: str) -> dt.date | None:
    """A long file names the same few dates over and over."""
    with suppress(ValueError):
        return dt.date.fromisoformat(text) if _DATE.fullmatch(text) else None
    return None


def parse_date(value: object, place: str = "") -> dt.date:
    """Only year-month-day is read: 01/02/2027 means different days in different countries."""
    if isinstance(value, str) and len(value) == 10 and (date := known_date(value)):
        return date
    if isinstance(value, str) and _DATE.fullmatch(value):
        raise unexpected(say("a date that is in the calendar"), value, place)
    raise unexpected(say("a date as year-month-day, such as 2027-03-01"), value, place)


def parse_time(value: object, place: str = "") -> dt.time:
    if isinstance(value, str) and (match := _TIME.fullmatch(value)):
        hour, minute, second = (int(part or 0) for part in match.groups())
        with suppress(ValueError):
            return dt.time(0 if (hour, minute, second) == (24, 0, 0) else hour, minute, second)
    raise unexpected(say("a time on the 24-hour clock, such as 06:30"), value, place)
