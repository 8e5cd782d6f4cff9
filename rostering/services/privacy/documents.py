"""Replacing a person's code and name in stored problems, rosters and answers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from rostering.services.privacy.names import Names, Whose
from rostering.services.privacy.traces import Traces
from solver_core.toolkit import phrases

_BY_NURSE = frozenset({"cells", "targets", "rows", "start", "members"})
"""Under these keys, an object's keys are nurses' codes. Elsewhere `max` is not the code of Max."""
_CODES = frozenset({"nurse", "nurses", "others"})
_SET_UP = frozenset({"shifts", "cover", "skills", "rules", "history", "following"})
_WORDS = frozenset({"name", "text"})


@dataclass(frozen=True)
class Redactor:
    """For the documents of one ward, or of one joint run."""

    names: Names
    pseudonym: str
    new_code: str
    codes: Mapping[str, str]
    """Hers, each with its replacement."""
    ids: frozenset[int]
    labels: Mapping[str, str]
    """The names and codes of what was called after her, with their replacements."""
    whose: Whose = Whose.UNKNOWN

    def by_nurse(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return self.document(value)
        return {self.codes.get(code, code): each for code, each in value.items()}

    def document(self, value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return self._object(value, key)
        if isinstance(value, list):
            return [self.document(each, key) for each in value]
        if not isinstance(value, str):
            return value
        if key in _CODES and value in self.codes:
            return self.codes[value]
        if key in ("contract", "contracts"):
            return self.labels.get(value, value)
        # A single word is a code or a keyword, whatever it looks like.
        is_words = key in _WORDS or (" " in value and key not in _CODES)
        return self.sentence(value) if is_words else value

    def sentence(self, text: str) -> str:
        new = self._replaced(text)
        if new == text or not isinstance(text, phrases.Phrase):
            return text if new == text else new
        # The solver's sentences keep their parts, to be translated by.
        values = {key: self._part(each) for key, each in text.values.items()}
        return phrases.phrase(new, text.form, values)

    def label(self, text: str) -> str:
        return self.labels.get(text) or self.sentence(text)

    def _part(self, value: Any) -> Any:
        if isinstance(value, list):
            return list(map(self._part, value))
        return self.sentence(value) if isinstance(value, str) else value

    def _replaced(self, text: str) -> str:
        for old, new in self.labels.items():
            # One that is only her name, or a part of it, could be inside someone else's.
            if old in text and self.names.has_other_words(old):
                text = new.join(re.split(rf"(?<!\w){re.escape(old)}(?!\w)", text))
        return self.names.replaced(text, self.whose)

    def _object(self, value: dict[str, Any], key: str) -> dict[str, Any]:
        if key in _BY_NURSE:
            return dict(self.by_nurse(value))
        if key == "persons":
            # A joint run's: a ward's code for each person's id.
            return {self.new_code if pk in self.codes else it: pk for it, pk in value.items()}
        if key == "nurses" and "id" in value:
            return self._nurse(value)
        if key == "contracts":
            return self._contract(value)
        inner = self._about(value) if "text" in value else self
        return {
            name: each if name in _SET_UP else inner.document(each, name)
            for name, each in value.items()
        }

    def _nurse(self, nurse: dict[str, Any]) -> dict[str, Any]:
        new = {"contract": self.document(nurse["contract"], "contract")}
        if nurse["id"] in self.codes:
            new |= {"id": self.codes[nurse["id"]], "name": self.pseudonym}
        elif "name" in nurse and self.names.in_sentence(nurse["name"]):
            # As the newcomer of a scenario.
            new["name"] = self.pseudonym
        return nurse | new

    def _contract(self, contract: dict[str, Any]) -> dict[str, Any]:
        new = {"id": self.document(contract["id"], "contract")}
        if "name" in contract:
            new["name"] = self.label(contract["name"])
        return contract | new

    def _about(self, value: dict[str, Any]) -> "Redactor":
        """An object that lists its nurses says whom its sentence means."""
        named = value.get("nurses") or [value.get("nurse")]
        if not isinstance(named, list) or not all(isinstance(it, str | int) for it in named):
            return self
        hers = [each in self.codes or each in self.ids for each in named]
        whose = Traces.by(any(hers), not all(hers))
        return self if whose is self.whose else replace(self, whose=whose)
