"""How dates and times are written: in the ward's way, or else in that of the reader's language.

Django looks up a format such as `DATE_FORMAT` once for each language. This module gives it lazy
ones, which follow the ward. So the `date` and `time` filters, `date_format` and `time_format` need
to know nothing of wards.
"""

import datetime as dt
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from types import ModuleType
from typing import Any

from django.conf import settings
from django.utils.formats import date_format, iter_format_modules, number_format, time_format
from django.utils.functional import lazy
from django.utils.translation import npgettext, pgettext, to_locale

from rostering import languages
from rostering.models import Ward
from solver_core import InputError
from solver_core.toolkit import Phrase, phrases, printable, say

_DATE_NAMES = ("DATE_FORMAT", "SHORT_DATE_FORMAT", "MONTH_DAY_FORMAT", "SHORT_MONTH_DAY_FORMAT")
_DATES: dict[str, tuple[str, str, str, str]] = {
    Ward.DateFormat.DAY_MONTH: ("j M Y", "d/m/Y", "j F", "j M"),
    Ward.DateFormat.MONTH_DAY: ("M j, Y", "m/d/Y", "F j", "M j"),
    Ward.DateFormat.SLASHES: ("d/m/Y", "d/m/Y", "j F", "d/m"),
    Ward.DateFormat.DOTS: ("d.m.Y", "d.m.Y", "j. F", "d.m."),
    Ward.DateFormat.DASHES: ("d-m-Y", "d-m-Y", "j F", "j M"),
    Ward.DateFormat.ISO: ("Y-m-d", "Y-m-d", "F j", "M j"),
}
_CLOCKS: dict[str, str] = {Ward.Clock.H24: "H:i", Ward.Clock.H12: "g:i A"}
_TIME_NAMES = ("TIME_FORMAT", "DATETIME_FORMAT", "SHORT_DATETIME_FORMAT")

PHRASES = "phrase"
"""The context of the solver's messages in the catalogues."""
ELSEWHERE = " on another ward"
"""Ends the name that another ward's shift has in a stored problem."""

_chosen: ContextVar[tuple[str, str] | None] = ContextVar("formats", default=None)
"""A date format and a clock. None outside `of`."""


@contextmanager
def of(ward: Ward | None) -> Iterator[None]:
    """Dates and times are written in the ward's way until the block ends."""
    token = _chosen.set((ward.date_format, ward.clock) if ward else ("", ""))
    try:
        yield
    finally:
        _chosen.reset(token)


def adopt(ward: Ward) -> None:
    """For the rest of the request, or other `of` block. Outside one, nothing would undo it."""
    if _chosen.get():
        _chosen.set((ward.date_format, ward.clock))


def restyled(said: str | InputError) -> str:
    """What the solver says, in the reader's language and the ward's way. Other text stays."""
    if isinstance(said, InputError):
        return printable(restyled(said.text))
    if not isinstance(said, Phrase):
        return said
    value = said.values.get("value", "")
    match said.form:
        case phrases.DAY:
            return date_format(dt.date.fromisoformat(value), "WEEKDAY_DATE_FORMAT")
        case phrases.TIME:
            return time_format(dt.time.fromisoformat(value))
        case phrases.NUMBER | phrases.GROUPED:
            return number_format(value, force_grouping=said.form == phrases.GROUPED)
        case phrases.JOINED:
            return str(said.values["separator"].join(map(restyled, value)))
        case (one, many):
            count = said.values["count"]
            form = npgettext(PHRASES, one, many, count if isinstance(count, int) else 2)
        case _:
            form = pgettext(PHRASES, str(said.form))
    values = {name: _value(each) for name, each in said.values.items()}
    for name, each in said.values.items():
        # The dot that ends a date such as 31.03. ends the sentence too.
        if isinstance(each, Phrase) and values[name].endswith("."):
            form = form.replace(f"%({name})s.", f"%({name})s")
    return form % values


def _value(value: Any) -> Any:
    if type(value) is str and value.endswith(ELSEWHERE):
        value = say("%(times)s on another ward", times=value.removesuffix(ELSEWHERE))
    return restyled(value)


def install() -> None:
    """Registers the formats under the names that Django imports for each language."""
    for locale in languages.locales().values():
        name = f"{settings.FORMAT_MODULE_PATH}.{to_locale(locale)}.formats"
        module = sys.modules[name] = ModuleType(name)
        names = _formats(locale, "", "")
        vars(module).update({each: lazy(_current, str)(locale, each) for each in names})


def _current(locale: str, name: str) -> str:
    return _formats(locale, *_chosen.get() or ("", ""))[name]


@cache
def _formats(locale: str, dates: str, clock: str) -> dict[str, str]:
    found = {name: _of_the_language(locale, name) for name in (*_DATE_NAMES[:3], *_TIME_NAMES)}
    found["SHORT_MONTH_DAY_FORMAT"] = "j. M" if locale.startswith("de") else "j M"
    if dates:
        found.update(zip(_DATE_NAMES, _DATES[dates], strict=True))
    if not clock and to_locale(locale) == "en_GB":
        # Django has the 12-hour clock for Britain, where wards go by the other.
        clock = Ward.Clock.H24
    if dates or clock:
        time = found["TIME_FORMAT"] = _CLOCKS.get(clock, found["TIME_FORMAT"])
        found["DATETIME_FORMAT"] = f"{found['DATE_FORMAT']}, {time}"
        found["SHORT_DATETIME_FORMAT"] = f"{found['SHORT_DATE_FORMAT']} {time}"
    return found | {"WEEKDAY_DATE_FORMAT": f"D {found['SHORT_MONTH_DAY_FORMAT']}"}


def _of_the_language(locale: str, name: str) -> str:
    sources = (*iter_format_modules(locale, []), settings)
    return next(str(getattr(each, name)) for each in sources if hasattr(each, name))
