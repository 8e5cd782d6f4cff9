"""Checks of single values, with errors that say what was expected and what was found."""

import datetime as dt
import difflib
import json
import re
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

from solver_core import limits
from solver_core.errors import InputError, printable
from solver_core.phrases import grouped, say
from solver_core.terms import HARD

T = TypeVar("T")

# Translators: each fills %(what)s in the errors about a file.
_WHAT: dict[str, str] = {
    each: each
    for each in (
        say("attribute"),
        say("back end"),
        say("choice"),
        say("contract"),
        say("day"),
        say("element"),
        say("key"),
        say("kind of edges"),
        say("kind of pair"),
        say("kind of request"),
        say("method"),
        say("nurse"),
        say("pattern"),
        say("rule"),
        say("shift"),
        say("skill"),
        say("weekday"),
    )
}

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def shown(value: object) -> str:
    """A value as it is quoted in a message: short, on one line, and safe for a terminal."""
    if isinstance(value, dict):
        return say("an object")
    if isinstance(value, list | tuple):
        return say("a list") if value else say("an empty list")
    if isinstance(value, str):
        text = json.dumps(value if len(value) <= 40 else value[:40] + "…", ensure_ascii=False)
        return printable(text)
    if isinstance(value, int) and abs(value) > 10**18:
        return say("a number of more than 18 digits")
    if value is None or isinstance(value, int | float):
        return json.dumps(value)
    return (
        str(value)
        if isinstance(value, dt.date | dt.time)
        else say("a %(type)s", type=type(value).__name__)
    )


def noun(what: str) -> str:
    """The word for a kind of thing as a phrase, if it is one of the usual ones."""
    return _WHAT.get(what, what)


def unexpected(expected: str, value: object, place: str = "") -> InputError:
    return InputError(
        say("expected %(expected)s, found %(found)s", expected=expected, found=shown(value)), place
    )


def unknown(what: str, value: object, known: Collection[str], place: str = "") -> InputError:
    """An error for a name that is not among `known`, with the likeliest ones."""
    words = {"what": noun(what), "value": shown(value)}
    typed = value[: limits.MAX_ID].casefold() if isinstance(value, str) else ""
    folded = {name.casefold(): name for name in known}
    if close := difflib.get_close_matches(typed, folded, n=1, cutoff=0.8):
        cause = say(
            "unknown %(what)s %(value)s; did you mean %(close)s?",
            close=shown(folded[close[0]]),
            **words,
        )
    elif 0 < len(known) <= 24:
        cause = say(
            "unknown %(what)s %(value)s; expected one of %(known)s", known=", ".join(known), **words
        )
    else:
        cause = say("unknown %(what)s %(value)s", **words)
    return InputError(cause, place)


def inside(place: str, error: InputError) -> InputError:
    """The same error seen from one level further out."""
    dot = "." if error.place and not error.place.startswith("[") else ""
    return InputError(error.cause, f"{place}{dot}{error.place}")


def each(items: Iterable[Any], place: str, check: Callable[[Any], T]) -> tuple[T, ...]:
    """Apply `check` to every item. Places are only spelled out on failure, which keeps it fast."""
    results: list[T] = []
    try:
        for item in items:
            results.append(check(item))
    except InputError as error:
        raise inside(f"{place}[{len(results)}]", error) from None
    return tuple(results)


def expect_list(value: object, place: str, most: int, least: int = 0) -> None:
    if not isinstance(value, list | tuple):
        raise unexpected(say("a list"), value, place)
    if len(value) > most:
        raise InputError(
            say(
                "%(count)s entries are more than the limit of %(most)s",
                count=grouped(len(value)),
                most=grouped(most),
            ),
            place,
        )
    if len(value) < least:
        raise unexpected(say("at least one entry"), value, place)


def expect_whole(value: object, place: str, most: int, least: int = 0) -> None:
    if type(value) is not int or not least <= value <= most:
        raise unexpected(
            say("a whole number from %(least)s to %(most)s", least=least, most=grouped(most)),
            value,
            place,
        )


def expect_weight(value: object, place: str = "weight") -> None:
    if value != HARD and (type(value) is not int or not 0 <= value <= limits.MAX_WEIGHT):
        raise unexpected(
            say('a whole number from 0 to %(limit)s or "hard"', limit=grouped(limits.MAX_WEIGHT)),
            value,
            place,
        )


def expect_flag(value: object, place: str) -> None:
    if not isinstance(value, bool):
        raise unexpected(say("true or false"), value, place)


def expect_name(value: object, place: str = "name") -> None:
    if not isinstance(value, str) or len(value) > limits.MAX_NAME:
        raise unexpected(
            say("text of at most %(limit)s characters", limit=limits.MAX_NAME), value, place
        )
    if odd := _UNSTORABLE.search(value):
        raise InputError(
            say("the text holds %(odd)s, which is not a character", odd=shown(odd[0])), place
        )


def expect_id(value: object, place: str = "") -> None:
    if not isinstance(value, str) or not 0 < len(value) <= limits.MAX_ID or _CONTROL.search(value):
        raise unexpected(
            say("one line of text of 1 to %(limit)s characters", limit=limits.MAX_ID), value, place
        )


def expect_date(value: object, place: str = "") -> None:
    if not isinstance(value, dt.date) or isinstance(value, dt.datetime):
        raise unexpected(say("a date"), value, place)


def expect_among(value: object, place: str, known: Collection[str], what: str) -> None:
    if not isinstance(value, str):
        raise unexpected(
            say("text in quotes that names the %(what)s", what=noun(what)), value, place
        )
    if value not in known:
        raise unknown(what, value, known, place)


def expect_all_among(values: Any, place: str, known: Collection[str], what: str, most: int) -> None:
    expect_list(values, place, most)
    if not all(isinstance(value, str) and value in known for value in values):
        each(values, place, lambda value: expect_among(value, "", known, what))
