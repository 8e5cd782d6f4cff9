"""The dates, amounts and lists that go into the sentences which explain a roster."""

import datetime as dt
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from solver_core.phrases import DAY, TIME, joined, phrase, say, say_count
from solver_core.terms import WEEKDAYS

# Spelled out because strftime follows the process's locale, and the sentences are English.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = (
    (say("Monday"), say("Mondays"), say("on a Monday")),
    (say("Tuesday"), say("Tuesdays"), say("on a Tuesday")),
    (say("Wednesday"), say("Wednesdays"), say("on a Wednesday")),
    (say("Thursday"), say("Thursdays"), say("on a Thursday")),
    (say("Friday"), say("Fridays"), say("on a Friday")),
    (say("Saturday"), say("Saturdays"), say("on a Saturday")),
    (say("Sunday"), say("Sundays"), say("on a Sunday")),
)
FREE_DAY = say("a free day")
# Translators: a limit of 0 days, shifts or weekends, as in "the contract allows none".
NONE = say("none")

# Scoring says the same few dates and amounts over and over.
_remembered = lru_cache(maxsize=2048)


@_remembered
def day(date: dt.date) -> str:
    english = f"{WEEKDAYS[date.weekday()][:3]} {date.day} {_MONTHS[date.month - 1]}"
    return phrase(english, DAY, {"value": date.isoformat()})


def day_and_year(date: dt.date) -> str:
    return joined(" ", (day(date), str(date.year)))


def time(value: dt.time) -> str:
    return phrase(f"{value:%H:%M}", TIME, {"value": f"{value:%H:%M}"})


def weekday(name: str) -> str:
    return _WEEKDAYS[WEEKDAYS.index(name)][0]


def weekdays(names: Iterable[str]) -> str:
    """`Saturdays or Sundays`."""
    return either(_WEEKDAYS[WEEKDAYS.index(name)][1] for name in names)


def on_a(name: str) -> str:
    return _WEEKDAYS[WEEKDAYS.index(name)][2]


def span(dates: Sequence[dt.date]) -> str:
    """`on Mon 1 Mar`, or `from Mon 1 Mar to Thu 4 Mar`."""
    return _span(dates[0], dates[-1])


@_remembered
def _span(first: dt.date, last: dt.date) -> str:
    if first == last:
        # Translators: this and the next fill %(when)s in other messages.
        return say("on %(date)s", date=day(first))
    return say("from %(first)s to %(last)s", first=day(first), last=day(last))


def days(dates: Iterable[dt.date]) -> str:
    """Any dates, with those that follow each other as spans, and only the first few of those."""
    runs: list[list[dt.date]] = []
    for date in sorted(set(dates)):
        if runs and (date - runs[-1][-1]).days == 1:
            runs[-1].append(date)
        else:
            runs.append([date])
    return _some(
        map(span, runs), lambda n: say_count("%(count)s more time", "%(count)s more times", n)
    )


def some_nurses(names: Iterable[str]) -> str:
    """A listing that is cut short with `and 3 more nurses`."""
    return _some(names, lambda n: say_count("%(count)s more nurse", "%(count)s more nurses", n))


def _some(words: Iterable[str], more: Callable[[int], str], most: int = 5) -> str:
    every = [*words]
    if len(every) > most + 1:
        every[most:] = [more(len(every) - most)]
    return listing(every)


@_remembered
def nurses(count: int) -> str:
    return say_count("%(count)s nurse", "%(count)s nurses", count)


@_remembered
def _any_shifts(count: int) -> str:
    return say_count("%(count)s shift", "%(count)s shifts", count)


def shifts(count: int, named: str = "") -> str:
    if named:
        # Translators: %(shifts)s names them, as in "3 Early or Late shifts".
        return say_count(
            "%(count)s %(shifts)s shift", "%(count)s %(shifts)s shifts", count, shifts=named
        )
    return _any_shifts(count)


@_remembered
def free_days(count: int) -> str:
    return say_count("%(count)s free day", "%(count)s free days", count)


@_remembered
def working_days(count: int) -> str:
    return say_count("%(count)s working day", "%(count)s working days", count)


@_remembered
def weekends_worked(count: int) -> str:
    return say_count("%(count)s weekend worked", "%(count)s weekends worked", count)


def weeks(count: int) -> str:
    return say_count("%(count)s week", "%(count)s weeks", count)


def decimal_hours(count: float) -> str:
    return say_count("%(count)s hour", "%(count)s hours", count)


@_remembered
def hours(minutes: int) -> str:
    """Exact, since one minute past a limit is already charged."""
    whole, rest = divmod(minutes, 60)
    if rest % 15 == 0:
        return decimal_hours(minutes / 60)
    return joined(
        " ", (decimal_hours(whole), say_count("%(count)s minute", "%(count)s minutes", rest))
    )


def listing(words: Iterable[str]) -> str:
    *others, last = [*words] or [""]
    return (
        say("%(others)s and %(last)s", others=joined(", ", others), last=last) if others else last
    )


def either(words: Iterable[str]) -> str:
    *others, last = [*words] or [""]
    return say("%(others)s or %(last)s", others=joined(", ", others), last=last) if others else last
