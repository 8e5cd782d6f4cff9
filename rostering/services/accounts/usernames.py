"""Usernames ignore letter case. SQLite only folds A to Z, so they are compared here."""

import re
import unicodedata
from itertools import count

from rostering.models import User


def fold(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def alike(name: str) -> list[str]:
    """The usernames that differ from this at most by case."""
    folded = fold(name)
    return [
        each for each in User.objects.values_list("username", flat=True) if fold(each) == folded
    ]


def as_stored(typed: str) -> str:
    """Of accounts that differ only by case, each answers to its exact name alone."""
    found = alike(typed)
    if typed in found:
        return typed
    # Names that nobody has are folded, so that the throttle does not show which exist.
    return (found[0] if len(found) == 1 else typed) if found else fold(typed)


def free(wanted: str) -> str:
    """A valid name that nobody has, as near to this one as may be."""
    stem = re.sub(r"[^\w.@+-]+", ".", unicodedata.normalize("NFKC", wanted))[:140].strip(".")
    stem = stem or "user"
    taken = set(map(fold, User.objects.values_list("username", flat=True)))
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if fold(name) not in taken)
