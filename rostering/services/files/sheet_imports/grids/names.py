"""Telling who is meant, in a grid that may shorten names or put several in a cell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from django.utils.translation import gettext as _

from rostering.models import Nurse
from rostering.services.files.sheet_imports.asking import Asker
from rostering.services.files.sheet_imports.people import name_key, names_in, number_key
from rostering.services.files.spreadsheets import fold

_SKIP = "skip"
_MOST_WORDS = 6


def _key(text: str) -> str:
    return name_key(text) or text


def _bare_words(text: str) -> list[str]:
    return [word.lstrip("0") for word in fold(text.replace("+", " ").replace("|", " ")).split()]


class Names:
    def __init__(self, staff: Sequence[Nurse], asker: Asker) -> None:
        self.asker, self.by_pk = asker, {str(nurse.pk): nurse for nurse in staff}
        self.names: dict[str, set[Nurse]] = defaultdict(set)
        self.numbers: dict[str, set[Nurse]] = defaultdict(set)
        self.words: dict[str, set[Nurse]] = defaultdict(set)
        self.initials: dict[str, set[Nurse]] = defaultdict(set)
        for nurse in staff:
            self.names[_key(str(nurse))].add(nurse)
            for number in filter(None, (nurse.staff_number, nurse.code)):
                self.numbers[number_key(number)].add(nurse)
            words = fold(str(nurse)).split()
            self.initials["".join(word[0] for word in words)].add(nurse)
            for word in words:
                self.words[word].add(nurse)
        self.exact, self.likely = cache(self._exact), cache(self._likely)
        self.listed, self.lists_any = cache(self._listed), cache(self._lists_any)
        self._telling = {it for key in (*self.words, *self.numbers) for it in _bare_words(key)}
        # A number may be written with its thousands apart.
        self._telling |= {key[-3:].lstrip("0") for key in self.numbers if key.isdecimal()}

    def _exact(self, cells: tuple[str, ...]) -> set[Nurse]:
        """By name, in either order and in one cell or two, or by staff number."""
        texts = (*cells, *map(" ".join, pairwise(cells)))
        named = {nurse for text in texts for nurse in self.names.get(_key(text), ())}
        spelt = {nurse for nurse in named if str(nurse) in cells}
        numbered = self.numbered(cells)
        # Beside a stranger's name, a number may as well be a band or a line number.
        return (named & numbered) or spelt or named or (numbered if len(cells) == 1 else set())

    def numbered(self, cells: Sequence[str]) -> set[Nurse]:
        keys = (number_key(text.removesuffix(".0")) for text in cells)
        return {nurse for key in keys for nurse in self.numbers.get(key, ())}

    def with_remark(self, cells: tuple[str, ...]) -> set[Nurse]:
        """As in "Ida Voss (Band 5)" or "Ida Voss, RN"."""
        return self.exact(cells) or self.exact(
            tuple(re.split(r" ?[(\[*]|, | [-–] ", text)[0] or text for text in cells)
        )

    def _likely(self, text: str) -> set[Nurse]:
        """As in "Ida", "Voss I." or "Sr Ida Voss"."""
        words = fold(text[:100]).split()
        sharing = {nurse for word in words[:_MOST_WORDS] for nurse in self.words.get(word, ())}
        found = set()
        for nurse in sharing if len(words) <= _MOST_WORDS else ():
            own = fold(str(nurse)).split()
            rest, left = (
                [it for it in words if it not in own],
                [it for it in own if it not in words],
            )
            shortened = all(any(each.startswith(word) for each in left) for word in rest)
            if shortened or (not left and len(own) > 1):
                found.add(nurse)
        return found

    def knows(self, cells: tuple[str, ...]) -> bool:
        return bool(self.with_remark(cells) or any(map(self.likely, cells)))

    def _lists_any(self, text: str) -> bool:
        """Most cells of a sheet share no word with any nurse, which is quick to see."""
        if (words := _bare_words(text[:2000])) and self._telling.isdisjoint(words):
            return False
        return any(self.knows((name,)) for name in self.listed(text))

    def _listed(self, text: str) -> list[str]:
        """The names in a cell. Those that had a line each are only spaces apart by now."""
        if self.exact((text,)):
            return [text]
        return [name for piece in names_in(text[:2000]) for name in self._parted(piece)]

    def _parted(self, text: str) -> list[str]:
        words, names = text.split(), []
        while words:
            starts = [" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1)]
            name = next((each for each in starts if _key(each) in self.names), "")
            if not name and len(self.likely(words[0])) == 1 and not self.likely(text):
                name = words[0]
            if not name:
                return [text]
            names.append(name)
            words = words[len(name.split()) :]
        return names

    def ask(self, cells: tuple[str, ...], cell: str, *, guess: bool = True) -> Nurse | None:
        """Nothing if it is to be left out, and while the question waits."""
        worded = [text for text in cells if any(map(str.isalpha, text))] or list(cells)
        name = max(worded, key=lambda text: (bool(self.likely(text)), len(text)))
        key = f"who:{_key(name[:100])}"
        if key not in self.asker.questions:
            letters = fold(name).replace(" ", "")
            fits = self.likely(name) or self.initials.get(letters, set())
            usual = str(next(iter(fits)).pk) if guess and len(fits) == 1 else None
            text = _("Who is “%(name)s”, as in %(cell)s?") % {"name": name[:60], "cell": cell}
            self.asker.meaning(key, text, self._choices(list(self.by_pk.values())), usual)
        return self.by_pk.get(self.asker.questions[key].answer or "")

    def one_of(self, nurses: set[Nurse], cell: str) -> Nurse | None:
        if len(nurses) == 1:
            return next(iter(nurses))
        text = _("Several nurses fit the name in %s. Which one is it?") % cell
        choices = self._choices(sorted(nurses, key=lambda nurse: nurse.pk))
        return self.by_pk.get(self.asker.meaning(f"namesake:{cell}", text, choices) or "")

    def _choices(self, nurses: Sequence[Nurse]) -> dict[str, str]:
        def label(nurse: Nurse) -> str:
            if len(self.names[_key(str(nurse))]) == 1:
                return str(nurse)
            return f"{nurse} ({nurse.staff_number or nurse.code})"

        return {_SKIP: _("None of the staff: leave it out")} | {str(n.pk): label(n) for n in nurses}
