"""Telling which nurse a row is about."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from rostering.models import Nurse
from rostering.services.files.sheet_imports.table import Record
from rostering.services.files.spreadsheets import fold

_MAX_SUGGESTIONS = 30


def name_in(record: Record) -> str:
    """Beside a column of first names or of last names, "Name" may be the other half."""
    first, name, last = record("first_name"), record("name"), record("last_name")
    if name and set(fold(f"{first} {last}").split()) <= set(fold(name).split()):
        return name
    return " ".join(filter(None, (first, "" if first and last else name, last)))


def number_in(record: Record) -> str:
    """Programs that take the column for numbers write 1234 as 1234.0."""
    return re.sub(r"\A(\d+)\.0\Z", r"\1", record("staff_number"))


def name_key(name: str) -> str:
    """The same for `Ruiz, Carmen` and `carmen ruiz`."""
    return " ".join(sorted(fold(name).split()))


def names_in(text: str) -> list[str]:
    """Of a cell that may list several."""
    return [each for each in map(str.strip, re.split(r"[,;/&+|]| (?i:and) ", text)) if each]


def number_key(number: str) -> str:
    """Spreadsheets drop the zeros in front, and may group the thousands."""
    if re.fullmatch(r"\d{1,3}([ ,.']\d{3})+", number):
        number = re.sub(r"\D", "", number)
    return number.casefold().lstrip("0") or number[:1]


class Directory:
    def __init__(self, nurses: Iterable[Nurse]) -> None:
        self.by_name: dict[str, list[Nurse]] = defaultdict(list)
        self.by_number: dict[str, list[Nurse]] = defaultdict(list)
        self.suggestions = 0
        for nurse in nurses:
            self.by_name[name_key(str(nurse))].append(nurse)
            if nurse.staff_number:
                self.by_number[number_key(nurse.staff_number)].append(nurse)

    def find(self, record: Record) -> Nurse | None:
        """By staff number, or else by name. Raises if several fit, or the two disagree."""
        name, number = name_in(record), number_in(record)
        if re.fullmatch(r"\d[.,]\d+[Ee]\+\d+", number):
            message = _("The staff number %s has lost digits. Format its column as text.")
            raise ValidationError(message % number)
        named = self.by_name.get(name_key(name), []) if name else []
        if found := self.by_number.get(number_key(number), []):
            # A changed surname still shares a word with the old name.
            if name and not set(fold(name).split()) & set(fold(str(found[0])).split()):
                message = _("Staff number %(number)s belongs to %(nurse)s.")
                raise ValidationError(message % {"number": number, "nurse": found[0]})
        else:
            found = [nurse for nurse in named if not (number and nurse.staff_number)]
            found = [nurse for nurse in found if str(nurse).casefold() == name.casefold()] or found
        if len(found) > 1:
            message = _("Several nurses fit “%s”. Tell them apart by their staff numbers.")
            raise ValidationError(message % (name or number))
        return found[0] if found else None

    def require(self, record: Record) -> Nurse:
        if nurse := self.find(record):
            return nurse
        name, number = name_in(record)[:100], number_in(record)[:100]
        if not (name or number):
            raise ValidationError(_("It names no nurse."))
        message = _("“%s” is not on the staff.") % " ".join(filter(None, (name, number)))
        # Comparing with every name is slow, and a sheet this wrong is another ward's.
        self.suggestions += 1
        known = list(self.by_name) if self.suggestions <= _MAX_SUGGESTIONS else []
        for close in difflib.get_close_matches(name_key(name), known, n=1, cutoff=0.7):
            nurse = self.by_name[close][0]
            message += " " + _("Did you mean %s?") % f"{nurse} {nurse.staff_number}".strip()
        raise ValidationError(message)
