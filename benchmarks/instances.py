"""The problems that are measured, and the figures that they are held against.

`figures.csv` has them by problem. `best_known` is from `benchmark/inrc.yml` and `benchmark/nrp.yml`
of Legrain and Omer's NurseScheduler; for INRC-II it is the best of NurseScheduler (4 weeks) or of
Schedule Nurse III (8 weeks). `monograph` is what the best-start method reached in Vareto's
monograph of 2013. `lowest_found` is the lowest penalty that Wardplan has found for a made-up ward.
"""

import csv
import os
import re
import sys
from collections.abc import Sequence
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.made_up import RECIPES, write_ward

_HERE = Path(__file__).resolve().parent
DATA = Path(os.environ.get("WARDPLAN_TEST_DATA", _HERE.parents[1] / "shared"))
OUTPUT = _HERE / "results"
HELP = (
    "made-up, inrc, inrc2, duties, hospitals, curtois, long-periods, a name, "
    "a pattern such as 'sprint*', or a file"
)
_FIRST_LONG = "curtois20"
"""From this one on, Curtois and Qu's periods are half a year or a year."""


class Instance(NamedTuple):
    name: str
    path: Path
    family: str
    seconds: float
    figures: dict[str, int]

    @property
    def group(self) -> str:
        """The family, with INRC's in its three sizes."""
        return re.split(r"[_\d]", self.name)[0] if self.family == "inrc" else self.family

    @property
    def is_at_hand(self) -> bool:
        """An INRC-II instance is no file, but a choice among those in its scenario's folder."""
        if self.family == "inrc2":
            return self.path.with_name(self.name.partition("_")[0]).is_dir()
        return self.path.is_file()


def named(name: str) -> Instance:
    """A listed problem, or else a file: by its name in a folder of the data's `wards`, or by path.

    The file need not be there, so that results can be reported without the data.
    """
    figures = _figures().get(name, {})
    if name in RECIPES:
        return Instance(name, OUTPUT / f"wards/{name}.json", "made-up", 60, figures)
    if not figures:
        kept = (path for path in sorted(DATA.glob("wards/*/*.json")) if path.stem == name)
        return Instance(name, next(kept, Path(name)), "files", 60, figures)
    if name.startswith("curtois"):
        family, seconds = ("long-periods", 600) if name >= _FIRST_LONG else ("curtois", 60)
        return Instance(name, DATA / f"wards/curtois/{name}.json", family, seconds, figures)
    if name.startswith("hospital"):
        return Instance(name, DATA / f"wards/hospital/{name}.json", "hospitals", 60, figures)
    if "lowest_found" in figures:
        return Instance(name, DATA / f"wards/duties/sized/{name}.json", "duties", 60, figures)
    if re.match(r"n\d+w\d_", name):
        return Instance(name, DATA / f"inrc2/instances/{name}", "inrc2", 60, figures)
    xml = DATA / f"inrc2010/instances/{name}.xml"
    path = xml if xml.exists() else xml.with_suffix(".txt")
    return Instance(name, path, "inrc", 10 if name.startswith("sprint") else 60, figures)


def chosen(words: Sequence[str]) -> list[Instance]:
    """The problems that the words of `HELP` name, ready to be read. Each word must find one."""
    found = {each.name: each for word in words for each in _at_hand(word)}
    return list(found.values())


def one(word: str) -> Instance:
    first, *others = chosen([word])
    if others:
        sys.exit(f"{word} names {len(others) + 1} problems. Choose one.")
    return first


def _at_hand(word: str) -> list[Instance]:
    listed = map(named, _figures())
    matches = [each for each in listed if word == each.family or fnmatch(each.name, word)]
    if not matches:
        if not (own := named(word)).path.is_file():
            sys.exit(f"No problem or file matches {word}. Give {HELP}.")
        return [own]
    for each in matches:
        if each.name in RECIPES:
            each.path.parent.mkdir(parents=True, exist_ok=True)
            write_ward(each.name, each.path)
    if missing := [each for each in matches if not each.is_at_hand]:
        notice = (
            f"{word}: {len(missing)} of {len(matches)} files are missing, such as "
            f"{missing[0].path}. docs/test-data.md says how to get them."
        )
        if missing == matches:
            sys.exit(f"{notice} The set made-up needs no data.")
        print(f"{notice} Going on without them.", file=sys.stderr)
    return [each for each in matches if each not in missing]


@cache
def _figures() -> dict[str, dict[str, int]]:
    with (_HERE / "figures.csv").open(newline="") as file:
        (_, *columns), *rows = csv.reader(file)
    return {
        name: {key: int(cell) for key, cell in zip(columns, cells, strict=True) if cell}
        for name, *cells in rows
    }
