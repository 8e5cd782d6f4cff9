"""Ids and names that INRC files can carry. The same problem always gives the same ones."""

import re
import unicodedata
from collections.abc import Iterable

from solver_core import limits
from solver_core.formats.inrc.vocabulary import PATTERN_CELLS
from solver_core.problem import Problem

_ID = re.compile(r"[a-zA-Z0-9._]+")
_NOT_IN_A_LINE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]+")
_SEPARATORS = re.compile(r"\s*[,;][\s,;]*")


class Ids:
    """The INRC id of each shift, contract, nurse and skill."""

    def __init__(self, problem: Problem) -> None:
        skills = [skill for shift in problem.shifts for skill in shift.skills]
        skills += [skill for nurse in problem.nurses for skill in nurse.skills]
        self.shifts = _inrc_ids(problem.shift_by_id, reserved=PATTERN_CELLS)
        self.contracts = _inrc_ids(problem.contract_by_id)
        self.nurses = _inrc_ids(problem.nurse_by_id)
        self.skills = _inrc_ids(sorted(set(skills)))


def unused_id(wanted: str, taken: set[str]) -> str:
    """An id like `wanted` of letters, digits, `.` and `_`, which is added to `taken`."""
    letters = unicodedata.normalize("NFKD", wanted)
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    stem = "_".join(_ID.findall(plain))[: limits.MAX_ID - 6] or "id"
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}_{number}"
    taken.add(name)
    return name


def one_line(name: str) -> str:
    return _NOT_IN_A_LINE.sub(" ", name).strip()


def without_separators(name: str) -> str:
    """The text format has no way to quote a comma or a semicolon."""
    return _SEPARATORS.sub(" ", name).strip()


def period_id(problem: Problem) -> str:
    return one_line(problem.name) or "ward"


def _inrc_ids(names: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    names = list(names)
    kept = {name for name in names if _ID.fullmatch(name)}.difference(reserved)
    taken = kept.union(reserved)
    return {name: name if name in kept else unused_id(name, taken) for name in names}
