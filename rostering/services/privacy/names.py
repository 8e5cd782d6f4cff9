"""Finding one person's names in text, and nobody else's.

Text is compared word by word, without case or accents, and the longest phrase wins. So Ann Lee is
found neither in "Ann Leeds" nor, where that is a colleague, in "Mary Ann Lee".
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from django.utils.translation import gettext as _

from rostering.services.files.spreadsheets import fold

# Some scripts have no spaces, so each of their signs is a word.
_UNSPACED = "\u2e80-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]|[\u0300-\u036f])+")
_SHORTEST_PART = 2
_SURE_IN_LOWER_CASE = 5
"""A shorter part of a name, such as "will", may as well be a word."""
Words = tuple[str, ...]


class Whose(Enum):
    """Whom a text is about. It decides only where a namesake has the same name."""

    HERS = auto()
    THEIRS = auto()
    UNKNOWN = auto()


class Kind(Enum):
    OTHER = auto()
    """Someone or something else."""
    NAME = auto()
    SHARED = auto()
    """Her whole name, and a namesake's."""
    DETAIL = auto()
    """An address, a number or a code."""
    LOGIN = auto()
    PART = auto()
    """One word of her name."""
    DOUBTFUL = auto()
    """A part or a detail that is also someone or something else's."""


class Found(NamedTuple):
    start: int
    end: int
    kind: Kind


class Marks(NamedTuple):
    """What a person, or a group of them, can be told by."""

    names: set[str]
    details: set[str]
    logins: set[str]


def removed() -> str:
    return _("(removed)")


def words_of(text: str) -> Words:
    return tuple(map(fold, _WORD.findall(text)))


def orders_of(name: str) -> set[Words]:
    """As in "Ida Voss" and "Voss, Ida". A name without letters cannot be told from a number."""
    words = words_of(name) if any(map(str.isalpha, name)) else ()
    return {words[at:] + words[:at] for at in range(len(words))}


class Names:
    """`near` could be meant by the same words. `others` only keep what is theirs."""

    def __init__(
        self, hers: Marks, pseudonym: str, near: Marks, others: Iterable[str], months: Iterable[str]
    ) -> None:
        self._pseudonym, self._months = pseudonym, set(map(fold, months))
        self._spellings = hers.names | hers.details | hers.logins
        self._words = {word for each in self._spellings for word in _WORD.findall(each)}
        near_names = {order for name in near.names for order in orders_of(name)}
        near_details = set(map(words_of, near.details | near.logins))
        theirs = {*near_names, *near_details, *map(words_of, others)}
        taken = {word for name in near_names for word in name} | self._months
        kinds = dict.fromkeys(theirs, Kind.OTHER)
        names = {order for name in hers.names for order in orders_of(name)}
        parts = {it for name in names for it in name if it.isalpha() and len(it) >= _SHORTEST_PART}
        for part in parts:
            kinds.setdefault((f"{part}s",), Kind.DOUBTFUL)
        for part in parts:
            kinds[part,] = Kind.DOUBTFUL if part in taken or (part,) in theirs else Kind.PART
        for own, kind in ((hers.logins, Kind.LOGIN), (hers.details, Kind.DETAIL)):
            for words in map(words_of, own):
                is_shared = words in theirs or kinds.get(words) is Kind.DOUBTFUL
                kinds[words] = Kind.DOUBTFUL if is_shared else kind
        kinds |= {name: Kind.SHARED if name in near_names else Kind.NAME for name in names}
        kinds.pop((), None)
        self._kinds = kinds
        self._lengths = sorted(set(map(len, kinds)), reverse=True)
        self._starts = {words[0] for words in kinds}
        self._her_starts = {words[0] for words, kind in kinds.items() if kind is not Kind.OTHER}
        self._seen: dict[str, list[Found]] = {}

    @property
    def has_namesake(self) -> bool:
        return Kind.SHARED in self._kinds.values()

    def in_note(self, text: str) -> bool | None:
        """Whether something that a person typed names her. None if it may."""
        found = self._find(text)
        return any(_is_sure(text, each) for each in found) or (None if found else False)

    def is_short_form(self, text: str) -> bool:
        """Whether it is no more than parts of her name, as "Ida" and "I. Voss" are."""
        return bool(self.in_note(text)) and not self.has_other_words(text)

    def has_other_words(self, text: str) -> bool:
        for each in reversed(self._find(text)):
            text = text[: each.start] + text[each.end :]
        return any(len(word) > 1 for word in words_of(text))

    def in_sentence(self, text: str, whose: Whose = Whose.UNKNOWN) -> bool:
        """Whether something that the program wrote names her for certain."""
        kinds = (Kind.NAME, Kind.DETAIL, *[Kind.SHARED] * (whose is Whose.HERS))
        return any(each.kind in kinds for each in self._copied(text))

    def replaced(self, text: str, whose: Whose = Whose.UNKNOWN) -> str:
        """A sentence of the program's. A name that may be her namesake's is given to neither."""
        new = {Kind.NAME: self._pseudonym, Kind.DETAIL: removed()}
        if whose is Whose.HERS:
            new |= dict.fromkeys((Kind.LOGIN, Kind.PART, Kind.DOUBTFUL), removed())
            new[Kind.SHARED] = self._pseudonym
        elif whose is Whose.UNKNOWN:
            new[Kind.SHARED] = removed()
        for start, end, kind in reversed(self._copied(text)):
            if kind in new and (kind is not Kind.DOUBTFUL or text[start:end] in self._spellings):
                text = text[:start] + new[kind] + text[end:]
        return text

    def _copied(self, text: str) -> list[Found]:
        """The program copies a name as it is, so one word in another case is just a word."""
        return [
            each
            for each in self._find(text)
            if len(_WORD.findall(said := text[each.start : each.end])) > 1 or said in self._words
        ]

    def _find(self, text: str) -> list[Found]:
        if text not in self._seen:
            if self._her_starts.isdisjoint(words_of(text)):
                return self._seen.setdefault(text, [])
            self._seen[text] = [each for each in self._scan(text) if each.kind is not Kind.OTHER]
        return self._seen[text]

    def _scan(self, text: str) -> Iterator[Found]:
        spans = list(_WORD.finditer(text))
        words, at = tuple(fold(each[0]) for each in spans), 0
        while at < len(words):
            lengths = self._lengths if words[at] in self._starts else ()
            fitting = (n for n in lengths if at + n <= len(words))
            length = next((n for n in fitting if words[at : at + n] in self._kinds), 0)
            if length > 1 or (length and not self._is_date(text, spans[at])):
                kind = self._kinds[words[at : at + length]]
                yield Found(spans[at].start(), spans[at + length - 1].end(), kind)
            at += length or 1

    def _is_date(self, text: str, word: re.Match[str]) -> bool:
        """May and June are names too."""
        before, after = text[: word.start()], text[word.end() :]
        by_number = re.search(r"\d\.? (de )?\Z", before) or re.match(r"\.? (de )?\d", after)
        return fold(word[0]) in self._months and bool(by_number)


def _is_sure(text: str, found: Found) -> bool:
    said = text[found.start : found.end]
    could_be_a_word = said.isalpha() and said.islower() and len(said) < _SURE_IN_LOWER_CASE
    return found.kind not in (Kind.SHARED, Kind.DOUBTFUL) and not could_be_a_word
