"""A nurse's nearly cheapest rows as a network, whose states are a node and the first count.

Every path through it is a row, at its exact cost but for the further counters and the windows.
"""

from typing import NamedTuple

import numpy as np

from solver_core.paths.cheapest import fill_first_table, set_prices
from solver_core.paths.compiled import INF, Floats, Ints, inner, kernel
from solver_core.paths.packed import Paths
from solver_core.paths.tables import final_cost
from solver_core.paths.workspace import Workspace

TAIL, HEAD, DAY, SYMBOL = range(4)
"""A row of `Network.arcs`. State 0 is the start, and the last day's arcs have the head -1."""
_NODE, _COUNT, _PLACE, _IS_KEPT = range(4)
"""A row of `Network.states`. Its place is that of its node and count in the first table."""
_SHRINKING = 0.6
_MOST_TRIES = 20
"""While the arcs do not fit, the detour shrinks by this. In the end only the kept rows stay."""


class Network(NamedTuple):
    """Room for one nurse's `arcs` and their `cost`. The rest is scratch.

    `before` is the cheapest way to each state. `state_at` is laid out as the first table, and is 0
    where there is no state. `kept_at` has the state that each kept row has come to.
    """

    arcs: Ints
    cost: Floats
    states: Ints
    before: Floats
    state_at: Ints
    kept_at: Ints


def network(paths: Paths, most_arcs: int, most_kept: int) -> Network:
    """With room for the kept rows beside so many arcs."""
    room = most_arcs + most_kept * paths.layout.start.shape[1]
    return Network(
        arcs=np.zeros((room, 4), np.int64),
        cost=np.zeros(room),
        states=np.zeros((room + 1, 4), np.int64),
        before=np.zeros(room + 1),
        state_at=np.zeros(paths.counters.size[paths.counters.first[:-1]].max(), np.int32),
        kept_at=np.zeros((2, most_kept), np.int64),
    )


@inner
def _walk(
    paths: Paths, nurse: int, space: Workspace, kept: Ints, net: Network, plan: tuple[float, int]
) -> int:
    """Write the arcs of the kept rows and of those within the limit, or give -1 for too many."""
    limit, most = plan
    arcs, counters, tables, states = paths.arcs, paths.counters, space.tables, net.states
    days, cells, counter = len(space.row), paths.layout.width[nurse], counters.first[nurse]
    states[0, _NODE] = states[0, _COUNT] = 0
    net.before[0], states[0, _IS_KEPT] = 0.0, 1
    for row in range(len(kept)):
        net.kept_at[0, row] = 0
    size, start, stop = 0, 0, 1
    for day in range(days):
        now, then, end = net.kept_at[day & 1], net.kept_at[~day & 1], stop
        steps = counters.steps[counters.at[counter, day] :]
        for row in range(len(kept)):
            then[row] = -1
        for state in range(start, stop if most >= 0 else start):
            node = arcs.layers[nurse, day] + states[state, _NODE]
            for arc in range(np.int64(arcs.first[node]), np.int64(arcs.first[node + 1])):
                symbol, to = np.int64(arcs.symbol[arc]), np.int64(arcs.to[arc])
                cell, count = symbol % cells, states[state, _COUNT] + steps[symbol]
                if not counters.low[counter, day + 1] <= count <= counters.high[counter, day + 1]:
                    continue
                place = tables.origin[0, day + 1] + to * tables.stride[0, day + 1] + count
                before = net.before[state] + arcs.cost[arc] + tables.price[day, symbol]
                through, is_kept = before + tables.values[place], False
                for row in range(len(kept) * states[state, _IS_KEPT]):
                    is_kept |= now[row] == state and kept[row, day] == cell
                if through == INF or not (through <= limit or is_kept):
                    continue
                most -= not is_kept
                if most < 0:
                    break
                if net.state_at[place] == 0:
                    states[end, _NODE], states[end, _COUNT] = to, count
                    states[end, _PLACE], states[end, _IS_KEPT] = place, 0
                    net.state_at[place], net.before[end] = end, before
                    end += 1
                head = np.int64(net.state_at[place])
                net.before[head] = min(net.before[head], before)
                states[head, _IS_KEPT] |= is_kept
                for row in range(len(kept) * is_kept):
                    if now[row] == state and kept[row, day] == cell:
                        then[row] = head
                cost = paths.cell_cost[paths.layout.start[nurse, day] + cell]
                cost += np.float64(arcs.cost[arc]) + arcs.residue[arc]
                if day == days - 1:
                    head, cost = -1, cost + final_cost(counters, counter, count)
                net.arcs[size, TAIL], net.arcs[size, HEAD], net.cost[size] = state, head, cost
                net.arcs[size, DAY], net.arcs[size, SYMBOL] = day, symbol
                size += 1
        start, stop = stop, end
    for state in range(1, stop):
        net.state_at[states[state, _PLACE]] = 0
    return size if most >= 0 else -1


@kernel
def unfold(
    paths: Paths,
    nurse: int,
    prices: Floats,
    kept: Ints,
    space: Workspace,
    net: Network,
    plan: tuple[float, int],
) -> int:
    """Write the arcs of the `kept` rows, and of the rows within a detour of the cheapest at these
    prices, which include the cell costs. Gives how many there are.

    `plan` is the detour, and the most arcs that it may add.
    """
    detour, most = plan
    set_prices(paths, nurse, prices, space)
    fill_first_table(paths, nurse, space)
    least = np.float64(space.tables.values[space.tables.origin[0, 0]])
    for _ in range(_MOST_TRIES):
        size = _walk(paths, nurse, space, kept, net, (least + detour, most))
        if size >= 0:
            return size
        detour *= _SHRINKING
    return _walk(paths, nurse, space, kept, net, (-INF, most))
