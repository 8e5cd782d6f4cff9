"""Which of a folder's files make the instance that is meant."""

import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import PurePath, PurePosixPath
from typing import TypeVar

from solver_core import wording
from solver_core.errors import InputError
from solver_core.formats.inrc2.folders import Folder
from solver_core.formats.inrc2.names import InstanceName
from solver_core.phrases import say

T = TypeVar("T")

_SCENARIO = re.compile(r"Sc-(\S+)\.txt", re.IGNORECASE)
_NUMBERED = re.compile(r"(H0|WD)-(\S+)-([0-9]{1,9})\.txt", re.IGNORECASE)
_MOST_LISTED = 12


class InstanceFiles:
    """The files of one scenario. `label` is what the user called the instance or its zip."""

    def __init__(self, folder: Folder, label: str) -> None:
        self._folder = folder
        self._label = PurePath(label.replace("\\", "/")).name
        self.scenario = self._scenario()
        self._paths: dict[tuple[str, int | None], list[PurePosixPath]] = defaultdict(list)
        for path in folder.paths:
            numbered = _NUMBERED.fullmatch(path.name)
            if path.name.lower() == f"sc-{self.scenario.lower()}.txt":
                self._paths["Sc", None].append(path)
            elif numbered and numbered[2].lower() == self.scenario.lower():
                self._paths[numbered[1].upper(), int(numbered[3])].append(path)

    def read(self, kind: str, number: int | None, parse: Callable[[str], T]) -> T:
        """Copies of a file in several folders must say the same."""
        if (kind, number) not in self._paths:
            raise InputError(
                say(
                    "there is no %(kind)s-%(scenario)s-%(number)s.txt; %(stock)s",
                    kind=kind,
                    scenario=self.scenario,
                    number=number,
                    stock=self._stock(),
                )
            )
        first, *copies = self._paths[kind, number]
        found = self._folder.parse(first, parse)
        for copy in copies:
            if self._folder.parse(copy, parse) != found:
                raise InputError(
                    say("%(first)s and %(copy)s differ; keep one of them", first=first, copy=copy)
                )
        return found

    def name(self, weeks: int) -> InstanceName:
        """Files do not say in which order their weeks come, so a name has to."""
        histories, numbers = self._numbers("H0"), self._numbers("WD")
        if name := InstanceName.within(self._label, self.scenario) or self._named_inside():
            if len(name.weeks) != weeks:
                named = wording.weeks(len(name.weeks))
                raise InputError(
                    say(
                        "%(name)s names %(named)s, but the scenario has %(weeks)s",
                        name=name,
                        named=named,
                        weeks=weeks,
                    )
                )
            return name
        if not histories or not numbers:
            missing = f"{'WD' if histories else 'H0'}-{self.scenario}-0.txt"
            raise InputError(
                say(
                    "the scenario needs more files, such as %(missing)s; %(stock)s",
                    missing=missing,
                    stock=self._stock(),
                )
            )
        example = InstanceName(self.scenario, histories[0], tuple((numbers * weeks)[:weeks]))
        if len(histories) == len(numbers) == weeks == 1:
            return example
        raise InputError(
            say(
                "the name must say which history and weeks are meant, in order, as in "
                "%(example)s.zip or FOLDER/%(example)s; %(stock)s",
                example=example,
                stock=self._stock(),
            )
        )

    def _scenario(self) -> str:
        matches = (_SCENARIO.fullmatch(path.name) for path in self._folder.paths)
        found = list({match[1].lower(): match[1] for match in matches if match}.values())
        named = [each for each in found if InstanceName.within(self._label, each)]
        if named:
            return max(named, key=len)
        if asked := InstanceName.parse(re.sub(r"(?i)\.zip\Z", "", self._label)):
            raise InputError(say("there is no Sc-%(scenario)s.txt", scenario=asked.scenario))
        if not found:
            cause = say(
                "this archive or folder has no INRC-II scenario, such as Sc-n030w4.txt; expected "
                "XML, JSON, text or the files of an instance"
            )
            raise InputError(cause)
        if len(found) > 1:
            cause = say(
                "there are %(count)s scenarios, so the name must say which is meant, as in "
                "%(found)s_0_1-2-3-4",
                count=len(found),
                found=found[0],
            )
            raise InputError(cause)
        return found[0]

    def _named_inside(self) -> InstanceName | None:
        folders = {part for paths in self._paths.values() for path in paths for part in path.parts}
        names = {InstanceName.within(folder, self.scenario) for folder in folders} - {None}
        return names.pop() if len(names) == 1 else None

    def _numbers(self, kind: str) -> list[int]:
        return sorted(at for each, at in self._paths if each == kind and at is not None)

    def _stock(self) -> str:
        histories, weeks = (_listed(self._numbers(kind)) for kind in ("H0", "WD"))
        return say(
            "found histories: %(histories)s; weeks: %(weeks)s", histories=histories, weeks=weeks
        )


def _listed(numbers: list[int]) -> str:
    more = ", …" if len(numbers) > _MOST_LISTED else ""
    return ", ".join(map(str, numbers[:_MOST_LISTED])) + more or "none"
