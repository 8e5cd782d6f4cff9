"""The problems that are measured, and the published figures that they are held against."""

import csv
import os
import re
import sys
from collections.abc import Sequence
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import NamedTuple

DATA = Path(os.environ.get("WARDPLAN_TEST_DATA", Path(__file__).resolve().parents[2] / "shared"))
_LONG = ("curtois21", "curtois23")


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


@cache
def instances() -> dict[str, Instance]:
    found = []
    for name, figures in _table(DATA / "inrc2010/results.csv"):
        path = DATA / f"inrc2010/instances/{name}.xml"
        found.append(Instance(name, path, "inrc", 10 if name.startswith("sprint") else 60, figures))
    for name, figures in _table(DATA / "wards/results.csv"):
        folder = "curtois" if name.startswith("curtois") else "sized"
        family, seconds = ("long-periods", 600) if name in _LONG else (folder, 60)
        found.append(Instance(name, DATA / f"wards/{folder}/{name}.json", family, seconds, figures))
    return {each.name: each for each in found}


def chosen(words: Sequence[str]) -> list[Instance]:
    """By family, by name or by a pattern such as `sprint*`. Each word must match."""
    found: dict[str, Instance] = {}
    for word in words:
        matches = {
            name: each
            for name, each in instances().items()
            if word == each.family or fnmatch(name, word)
        }
        if not matches:
            sys.exit(f"No problem matches {word}.")
        found |= matches
    return list(found.values())


def _table(path: Path) -> list[tuple[str, dict[str, int]]]:
    with path.open(newline="") as file:
        (_, *columns), *rows = csv.reader(file)
    return [
        (name, {key: int(cell) for key, cell in zip(columns, cells, strict=True) if cell.isdigit()})
        for name, *cells in rows
    ]
