"""Between the problem's numbers for cells and each nurse's own, which the search's rows hold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.own_cells import own_cells
from solver_core.paths.compiled import Ints
from solver_core.paths.layout import CELL
from solver_core.problem import Problem
from solver_core.timeline import timelines


class Numbering(NamedTuple):
    """Nurses of one `kind` have the same cells. `common[kind, cell]` is the problem's number for
    one of theirs, and `own[kind, cell]` their number for one of the problem's, or -1.

    The problem's cell `c` is open to the nurses `able[first_able[c] : first_able[c + 1]]`. In the
    same way a kind has its `partners`: its own nurses, and those who share a shift with them.
    """

    kind: Ints
    common: Ints
    own: Ints
    first_able: Ints
    able: Ints
    first_partner: Ints
    partners: Ints

    def to_common(self, rows: Ints) -> Ints:
        return self.common[self.kind[:, None], rows]

    def to_own(self, rows: Ints) -> Ints:
        """A shift that the nurse can never work becomes a free day."""
        return self.own[self.kind[:, None], rows].clip(0).astype(CELL)

    def among(self, nurses: Ints) -> "Numbering":
        kinds, kind = np.unique(self.kind[nurses], return_inverse=True)
        return _numbering(kind, self.common[kinds], self.own[kinds])

    def partners_of(self, nurse: int) -> Ints:
        kind = self.kind[nurse]
        return self.partners[self.first_partner[kind] : self.first_partner[kind + 1]]


def numbering_of(problem: Problem) -> Numbering:
    place = {cell: index for index, cell in enumerate(problem.cells)}
    kinds: dict[tuple[str, ...], int] = {}
    every = own_cells(problem, timelines(problem))
    kind = np.array([kinds.setdefault(cells, len(kinds)) for cells in every], np.int64)
    common = np.zeros((len(kinds), max(map(len, kinds))), CELL)
    own = np.full((len(kinds), len(place)), -1, np.int16)
    for cells, index in kinds.items():
        common[index, : len(cells)] = numbers = [place[cell] for cell in cells]
        own[index, numbers] = range(len(cells))
    return _numbering(kind, common, own)


def _numbering(kind: Ints, common: Ints, own: Ints) -> Numbering:
    works = own[:, 1:] >= 0
    meet = np.eye(len(own), dtype=bool)
    for index, shifts in enumerate(works):
        meet[index] |= works[:, shifts].any(axis=1)
    return Numbering(kind, common, own, *_listed((own >= 0)[kind].T), *_listed(meet[:, kind]))


def _listed(mask: NDArray[np.bool_]) -> tuple[Ints, Ints]:
    """Where each row's entries start, and the places that are set in one row after another."""
    return np.cumsum([0, *mask.sum(axis=1)]), np.nonzero(mask)[1].astype(np.int32)
