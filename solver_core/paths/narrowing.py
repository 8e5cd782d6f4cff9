"""The few arcs that lie on a nearly cheapest row, copied into a graph of their own.

Prices move slowly, so for some sweeps nearly every cheapest row lies in that small graph. It only
serves to find rows. A bound needs the whole graph.
"""

from typing import NamedTuple

import numpy as np

from solver_core.paths.cheapest import fill_first_table, set_prices
from solver_core.paths.compiled import INF, Floats, Ints, inner, kernel
from solver_core.paths.lanes import LANES
from solver_core.paths.packed import Arcs, Counters, Paths, arc_of
from solver_core.paths.workspace import Workspace

_MOST_SHARE = 0.5
"""Of all nurses' arcs. A larger copy would save too little."""


class Kept(NamedTuple):
    """The nurses to narrow, and for each nurse the first `size` of her `rows`, which must stay."""

    nurses: Ints
    rows: Ints
    size: Ints


class Narrowing(NamedTuple):
    """The copy is `arcs`, and `counters` in which the first has only the counts that it needs.

    `before` is laid out as the first table, and has the cheapest way to each node and count.

    For a nurse's node, `number` is its place in its layer of the copy or -1, and `low` to `high`
    are the counts that it is reached with. `origin` leads back from the copy's nodes.
    """

    arcs: Arcs
    counters: Counters
    before: Floats
    number: Ints
    low: Ints
    high: Ints
    origin: Ints
    forced: Ints


def narrowing(paths: Paths) -> Narrowing:
    """The system only gives memory to the part of the copy that gets written."""
    arcs, counters = paths.arcs, paths.counters
    ends = arcs.layers[:, [0, -1]].astype(np.int64)
    nodes, links = np.diff(ends), np.diff(arcs.first[ends].astype(np.int64))
    room = int(_MOST_SHARE * links.sum() + links.max())
    copy = Arcs(
        layers=np.zeros_like(arcs.layers),
        first=np.zeros(nodes.sum() + 1, np.uint32),
        of_at=np.zeros_like(arcs.of_at),
        of=np.zeros(nodes.ravel() @ paths.layout.width, np.int32),
        to=np.zeros(room, np.uint32),
        symbol=np.zeros(room, arcs.symbol.dtype),
        cost=np.zeros(room, np.float32),
        residue=np.zeros(room, np.int32),
    )
    before = np.zeros(counters.size[counters.first[:-1]].max(), np.float32)
    number, low, high, origin = np.zeros((4, nodes.max() + 1), np.int32)
    own = {name: getattr(counters, name).copy() for name in ("low", "high", "gap", "margin")}
    forced = np.zeros(links.max(), np.uint8)
    return Narrowing(copy, counters._replace(**own), before, number, low, high, origin, forced)


@inner
def _force(paths: Paths, nurse: int, rows: Ints, size: int, narrowing: Narrowing) -> None:
    """Mark the arcs of these rows, and begin each day's range of counts with theirs."""
    arcs, counters, own = paths.arcs, paths.counters, narrowing.counters
    start, counter = np.int64(arcs.first[arcs.layers[nurse, 0]]), counters.first[nurse]
    for arc in range(arcs.first[arcs.layers[nurse, -1]] - start):
        narrowing.forced[np.uint64(arc)] = 0
    for day in range(1, rows.shape[2] + 1):
        own.low[counter, day] = counters.high[counter, day]
        own.high[counter, day] = counters.low[counter, day]
    for place in range(size):
        node, count = np.uint32(0), 0
        for day in range(rows.shape[2]):
            arc = arc_of(paths, nurse, day, node, rows[nurse, place, day])
            if arc < 0:
                break
            narrowing.forced[arc - start], node = 1, arcs.to[arc]
            count += counters.steps[counters.at[counter, day] + arcs.symbol[arc]]
            if counters.low[counter, day + 1] <= count <= counters.high[counter, day + 1]:
                own.low[counter, day + 1] = min(own.low[counter, day + 1], count)
                own.high[counter, day + 1] = max(own.high[counter, day + 1], count)


@inner
def _fit_counts(paths: Paths, nurse: int, narrowing: Narrowing) -> None:
    """Give the copy's table the gaps that its counts need, or all counts if that is no larger."""
    counters, own, layers = paths.counters, narrowing.counters, narrowing.arcs.layers[nurse]
    counter, days = counters.first[nurse], len(layers) - 1
    low, high, gap = own.low[counter], own.high[counter], 0
    for day in range(days):
        steps = counters.steps[counters.at[counter, day] :]
        for symbol in range(2 * paths.layout.width[nurse]):
            gap = max(gap, low[day + 1] - low[day], high[day] + steps[symbol] - high[day + 1])
    size = whole = 0
    for day in range(days + 1):
        nodes = np.int64(layers[day + 1] - layers[day]) if day < days else 1
        size += nodes * (high[day] - low[day] + 1 + gap) + gap
        width = counters.high[counter, day] - counters.low[counter, day] + 1
        whole += nodes * (width + counters.gap[counter])
    own.gap[counter], own.margin[counter] = gap, gap + LANES
    if size > whole or size + 2 * own.margin[counter] > counters.size[counter]:
        own.gap[counter], own.margin[counter] = counters.gap[counter], counters.margin[counter]
        for day in range(days + 1):
            low[day], high[day] = counters.low[counter, day], counters.high[counter, day]


@inner
def _copy_nurse(
    paths: Paths,
    nurse: int,
    space: Workspace,
    narrowing: Narrowing,
    limit: float,
    to: tuple[int, int],
) -> int:
    """Walk forward, keeping the arcs of rows within `limit`, and say how many nodes that takes.

    `to` is the copy's next free node, and its next free entry of `of`.
    """
    node_at, of_at = to
    arcs, counters, tables, copy = paths.arcs, paths.counters, space.tables, narrowing.arcs
    before, values, counter = narrowing.before, tables.values, counters.first[nurse]
    days, cells, own = len(space.row), paths.layout.width[nurse], narrowing.counters
    base = np.int64(arcs.layers[nurse, 0])
    first_arc, arc_at = np.int64(arcs.first[base]), np.int64(copy.first[node_at])
    for node in range(arcs.layers[nurse, -1] - base + 1):
        narrowing.number[np.uint64(node)] = -1
    narrowing.origin[0] = narrowing.low[0] = narrowing.high[0] = 0
    before[tables.origin[0, 0]] = 0
    start, stop = 0, 1
    for day in range(days):
        copy.layers[nurse, day], copy.of_at[nurse, day] = node_at + start, of_at + start * cells
        layer, following = arcs.layers[nurse, day] - base, arcs.layers[nurse, day + 1] - base
        least, most = counters.low[counter, day + 1], counters.high[counter, day + 1]
        price, steps, size = tables.price[day], counters.steps[counters.at[counter, day] :], 0
        for place in range(start, stop):
            node = np.int64(narrowing.origin[place])
            here = tables.origin[0, day] + (node - layer) * tables.stride[0, day]
            entry = of_at + place * cells
            for cell in range(cells):
                copy.of[np.uint64(entry + cell)] = -1
            for arc in range(np.int64(arcs.first[base + node]), arcs.first[base + node + 1]):
                at = np.uint64(arc)
                symbol, end = arcs.symbol[at], np.int64(arcs.to[at])
                cost, step = arcs.cost[at] + price[symbol], steps[symbol]
                ahead = tables.origin[0, day + 1] + end * tables.stride[0, day + 1] + step
                low, high = most + 1, -1
                for count in range(narrowing.low[node], narrowing.high[node] + 1):
                    through = before[np.uint64(here + count)] + values[np.uint64(ahead + count)]
                    if through + cost <= limit:
                        low, high = min(low, count), count
                if low > high and not narrowing.forced[np.uint64(arc - first_arc)]:
                    continue
                target = np.uint64(following + end)
                if narrowing.number[target] < 0:
                    narrowing.number[target], narrowing.origin[stop + size] = size, target
                    narrowing.low[target], narrowing.high[target] = most + 1, -1
                    size += 1
                    for count in range(least - step, most - step + 1):
                        before[np.uint64(ahead + count)] = INF
                for count in range(low, high + 1):
                    onward = before[np.uint64(here + count)] + cost
                    before[np.uint64(ahead + count)] = min(before[np.uint64(ahead + count)], onward)
                if low <= high:
                    narrowing.low[target] = min(narrowing.low[target], low + step)
                    narrowing.high[target] = max(narrowing.high[target], high + step)
                copy.of[np.uint64(entry + symbol - cells * (symbol >= cells))] = arc_at
                copy.to[arc_at], copy.symbol[arc_at] = narrowing.number[target], symbol
                copy.cost[arc_at], copy.residue[arc_at] = arcs.cost[at], arcs.residue[at]
                arc_at += 1
            copy.first[node_at + place + 1] = arc_at
        for target in narrowing.origin[stop : stop + size]:
            if narrowing.low[target] <= narrowing.high[target]:
                own.low[counter, day + 1] = min(own.low[counter, day + 1], narrowing.low[target])
                own.high[counter, day + 1] = max(own.high[counter, day + 1], narrowing.high[target])
        start, stop = stop, stop + size
    copy.layers[nurse, days] = node_at + start
    return start


@kernel
def narrow(
    paths: Paths,
    prices: Floats,
    kept: Kept,
    space: Workspace,
    narrowing: Narrowing,
    detour: float,
    halt: Ints,
) -> bool:
    """Copy the arcs of the rows within `detour` of each nurse's cheapest, and say if they fit.

    `prices` include the cell costs. The arcs of the kept rows are copied too.
    """
    nurses, rows, sizes = kept
    node_at = of_at = np.int64(0)
    for nurse in nurses:
        if halt[0] or narrowing.arcs.first[node_at] + len(narrowing.forced) > len(
            narrowing.arcs.to
        ):
            return False
        set_prices(paths, nurse, prices, space)
        if fill_first_table(paths, nurse, space) == INF:
            return False
        least = np.float64(space.tables.values[space.tables.origin[0, 0]])
        if least == INF:
            return False
        _force(paths, nurse, rows, sizes[nurse], narrowing)
        nodes = _copy_nurse(paths, nurse, space, narrowing, least + detour, (node_at, of_at))
        _fit_counts(paths, nurse, narrowing)
        node_at, of_at = node_at + nodes, of_at + nodes * paths.layout.width[nurse]
    return True
