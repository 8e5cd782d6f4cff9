"""Some of the nurses as a model of their own, and the parts of a model that share nothing.

Work on a part takes time in step with its nurses, and not with the hospital's. Constraints go by
*counts*, each of which is a run of one constraint for each day.
"""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Floats, Ints
from solver_core.paths.layout import layout_of
from solver_core.paths.packed import Paths
from solver_core.search.kernels.grouping import roles_graph
from solver_core.search.kernels.linking import Linking
from solver_core.search.kernels.master import RestrictedMaster
from solver_core.search.kernels.model import Model

_MOST_PARTS = 64
"""Each part has its own relaxation and its own memory in each thread, so more are joined."""


class Part(NamedTuple):
    """A model, and where its nurses, cells, constraints and so on are in the whole."""

    model: Model
    nurses: Ints
    cells: Ints
    counters: Ints
    windows: Ints
    constraints: Ints
    edges: Ints

    def master_from(self, whole: RestrictedMaster) -> RestrictedMaster:
        """Its nurses' columns at the same dual prices. `Relaxation.within` goes on from there."""
        by_nurse = ("columns", "cost", "weight", "age", "size")
        by_constraint = ("activity", "stability_centre", "dual", "rho", "residual")
        return whole._replace(
            **{name: getattr(whole, name)[self.nurses] for name in by_nurse},
            **{name: getattr(whole, name)[self.constraints] for name in by_constraint},
            flow=whole.flow[self.edges],
            order=np.arange(len(self.nurses)),
        )

    def with_settled(self, activity: Floats) -> "Part":
        linking = self.model.linking._replace(settled=activity)
        return self._replace(model=self.model._replace(linking=linking))


def independent_parts(model: Model) -> list[Part]:
    """Groups of nurses who count in no constraint with anyone else, the smallest first.

    A roster's penalty is the sum of its parts'. Constraints that nobody counts in go to the first.
    """
    linking, (nurses, days) = model.linking, model.paths.layout.start.shape
    nurse, count = _counted(linking, np.arange(nurses), days)
    _, pools, roles = _edges(linking)
    is_live = np.zeros(len(linking.pieces) // days, bool)
    is_live[np.concatenate([linking.costed, pools]) // days] = True
    nurse, count = nurse[is_live[count]], count[is_live[count]]
    label = _components(
        nurses + len(is_live),
        np.concatenate([nurse, nurses + pools // days]),
        nurses + np.concatenate([count, roles // days]),
    )
    _, group, sizes = np.unique(label[:nurses], return_inverse=True, return_counts=True)
    # Nurses who stand alone are solved by one sweep, however many they are.
    rank = np.maximum(sizes.argsort(kind="stable").argsort() - ((sizes == 1).sum() - 1).clip(0), 0)
    place = (rank % _MOST_PARTS)[group]
    unowned = np.flatnonzero(is_live & (label[nurses:] >= nurses))
    return [
        part_of(model, np.flatnonzero(place == index), unowned[: None if index == 0 else 0])
        for index in range(place.max() + 1)
    ]


def part_of(model: Model, nurses: Ints, more_counts: Ints | None = None) -> Part:
    """With the constraints that they count in, and all pools and roles that those lead to."""
    linking, days = model.linking, model.paths.layout.start.shape[1]
    edges, pools, roles = _edges(linking)
    label = _components(len(linking.pieces) // days, pools // days, roles // days)
    own = np.append(_counted(linking, nurses, days)[1], 0)
    own = own if more_counts is None else np.append(own, more_counts)
    is_kept = np.repeat(np.isin(label, label[own]), days)
    constraints, number = np.flatnonzero(is_kept), np.cumsum(is_kept) - 1
    inside = np.flatnonzero(is_kept[pools])
    inside = inside[edges[inside].argsort()]

    first, members = _some(linking.first, nurses)
    at, slots = _some(np.append(linking.at, len(linking.slot)), members)
    by_constraint = ("settled", "pieces", "lower", "upper")
    linking = linking._replace(
        first=first,
        at=at[:-1],
        sign=linking.sign[members],
        slot=number[linking.slot[slots]],
        is_pooled=linking.is_pooled[members],
        costed=number[linking.costed[is_kept[linking.costed]]],
        nurse_class=linking.nurse_class[nurses],
        roles=roles_graph(len(constraints), number[np.stack([pools, roles], axis=1)[inside]]),
        **{name: getattr(linking, name)[constraints] for name in by_constraint},
    )
    paths, *places = _paths(model.paths, nurses)
    model = model._replace(paths=paths, linking=linking)
    return Part(model, nurses, *places, constraints, edges[inside])  # type: ignore[call-arg]


def _some(first: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Of lists that start at `first`: where the chosen would start alone, and their entries."""
    sizes = first[chosen + 1] - first[chosen]
    own = np.append(0, np.cumsum(sizes))
    return own, np.repeat(first[chosen] - own[:-1], sizes) + np.arange(own[-1])


def _counted(linking: Linking, nurses: Ints, days: int) -> tuple[Ints, Ints]:
    """A nurse and a count for each slot of theirs."""
    first, members = _some(linking.first, nurses)
    at, slots = _some(np.append(linking.at, len(linking.slot)), members)
    return np.repeat(nurses, np.diff(at[first])), linking.slot[slots] // days


def _edges(linking: Linking) -> tuple[Ints, Ints, Ints]:
    """Each edge's number, pool and role."""
    roles = linking.roles
    first, entries = _some(roles.first, roles.pools)
    return roles.edge[entries], np.repeat(roles.pools, np.diff(first)), roles.other[entries]


def _components(size: int, one: Ints, other: Ints) -> Ints:
    """For each node, the lowest that these links connect it with."""
    label = np.arange(size)
    while (label[one] != label[other]).any():
        least = np.minimum(label[one], label[other])
        for ends in (label[one], label[other], one, other):
            np.minimum.at(label, ends, least)
    return label


def _paths(paths: Paths, nurses: Ints) -> tuple[Paths, Ints, Ints, Ints]:
    """Also gives the places of their cells, counters and windows."""
    arcs, counters, cell_cost, layout = paths
    _, cells = _some(np.append(layout.start[:, 0].astype(np.int64), layout.size), nurses)
    first, own = _some(counters.first, nurses)
    ends, finals = _some(counters.ends, own)
    first_window, windows = _some(counters.windows.first, nurses)
    by_counter = ("at", "low", "high", "growth", "gap", "margin", "size")
    part = Paths(
        arcs._replace(layers=arcs.layers[nurses], of_at=arcs.of_at[nurses]),
        counters._replace(
            first=first,
            ends=ends,
            final=counters.final[finals],
            windows=counters.windows._replace(
                first=first_window, each=counters.windows.each[windows]
            ),
            **{name: getattr(counters, name)[own] for name in by_counter},
        ),
        cell_cost[cells],
        layout_of(layout.width[nurses], layout.start.shape[1]),
    )
    return part, cells, own, windows
