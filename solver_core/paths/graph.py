"""Layered graphs whose paths are rows, and how two of them combine."""

from typing import NamedTuple

import numpy as np

from solver_core.errors import TooLarge
from solver_core.paths.compiled import Ints, allocating_kernel
from solver_core.phrases import say

BLOCKED = -1


class Graph(NamedTuple):
    """A layer of nodes for each day. The last day's arcs all lead to node 0 of an empty layer.

    Day `d` has the nodes from `layers[d]` to `layers[d + 1]`. Each node has an arc for each
    cell: `to` is its end, counted within the next layer, or `BLOCKED`. An arc is marked when it
    is the first worked day of a weekend.
    """

    layers: Ints
    to: Ints
    cost: Ints
    mark: Ints

    @property
    def is_empty(self) -> bool:
        return bool((self.to[: self.layers[1]] == BLOCKED).all())


def combine(first: Graph, second: Graph, most_nodes: int) -> Graph:
    """The smallest graph of the rows that both allow, at the sum of their costs.

    A `second` with twice the arcs reads the marks of `first`: its upper half is for marked arcs.
    """
    product = _product(first, second, most_nodes)
    if product.layers[-1] > most_nodes:
        raise TooLarge(say("one nurse's rules together have too many cases to tell apart"))
    return merge_equal_nodes(product)


@allocating_kernel
def _product(first: Graph, second: Graph, most_nodes: int) -> Graph:
    days, cells = len(first.layers) - 1, first.to.shape[1]
    reads_marks = second.to.shape[1] > cells
    room = 1
    for day in range(1, days):
        room += np.int64(first.layers[day + 1] - first.layers[day]) * (
            second.layers[day + 1] - second.layers[day]
        )
    room = min(room, most_nodes) + cells
    layers = np.zeros(days + 1, np.int32)
    to = np.empty((room, cells), np.int32)
    cost = np.empty((room, cells), np.int64)
    mark = np.empty((room, cells), np.int8)
    # A node is a pair of nodes. Pairs with the same left node are chained, to be found again.
    left, right, chain = (
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
    )
    heads = np.full(len(first.to) + 1, -1, np.int32)
    left[0] = right[0] = 0
    size = 1
    for day in range(days):
        layers[day + 1] = size
        for node in range(layers[day], layers[day + 1]):
            if size > most_nodes:
                layers[days] = size
                return Graph(layers, to, cost, mark)
            one, two = left[node], right[node]
            for cell in range(cells):
                symbol = cell + cells * first.mark[one, cell] * reads_marks
                to[node, cell] = BLOCKED
                cost[node, cell] = first.cost[one, cell] + second.cost[two, symbol]
                mark[node, cell] = first.mark[one, cell] | second.mark[two, symbol]
                if first.to[one, cell] == BLOCKED or second.to[two, symbol] == BLOCKED:
                    continue
                if day == days - 1:
                    to[node, cell] = 0
                    continue
                next_one = first.layers[day + 1] + first.to[one, cell]
                next_two = second.layers[day + 1] + second.to[two, symbol]
                found = heads[next_one]
                while found >= 0 and right[found] != next_two:
                    found = chain[found]
                if found < 0:
                    found = size
                    size += 1
                    left[found], right[found], chain[found] = next_one, next_two, heads[next_one]
                    heads[next_one] = found
                to[node, cell] = found - layers[day + 1]
    return Graph(layers, to, cost, mark)


@allocating_kernel
def merge_equal_nodes(graph: Graph) -> Graph:
    """Drop dead ends and merge nodes with the same future, from the last day back.

    Each node's cheapest future is moved onto the arcs that enter it, so that nodes whose futures
    differ only by a constant merge too. `graph` is used up.
    """
    layers, to, cost, mark = graph
    days, cells = len(layers) - 1, to.shape[1]
    nodes = layers[days]
    merged = np.full(nodes + 1, BLOCKED, np.int32)
    moved = np.zeros(nodes + 1, np.int64)
    kept = np.zeros(nodes, np.int8)
    sizes = np.zeros(days + 1, np.int32)
    merged[nodes] = 0
    for day in range(days - 1, -1, -1):
        slots = np.full(2 * (layers[day + 1] - layers[day]) + 1, -1, np.int32)
        for node in range(layers[day], layers[day + 1]):
            least = -1
            for cell in range(cells):
                if to[node, cell] != BLOCKED:
                    target = layers[day + 1] + to[node, cell]
                    to[node, cell] = merged[target]
                    cost[node, cell] += moved[target]
                if to[node, cell] != BLOCKED and (least < 0 or cost[node, cell] < least):
                    least = cost[node, cell]
            if least < 0 and day > 0:
                continue
            moved[node] = least if day > 0 else 0
            digest = 0
            for cell in range(cells):
                cost[node, cell] -= moved[node]
                if to[node, cell] == BLOCKED:
                    cost[node, cell] = mark[node, cell] = 0
                digest = (digest * 1000003 + to[node, cell]) * 8191 + cost[node, cell]
            slot = (digest >> 1 & 0x7FFFFFFFFFFF) % len(slots)
            while slots[slot] >= 0:
                twin, same = slots[slot], True
                for cell in range(cells):
                    same &= (
                        to[twin, cell] == to[node, cell] and cost[twin, cell] == cost[node, cell]
                    )
                    same &= mark[twin, cell] == mark[node, cell]
                if same:
                    break
                slot = (slot + 1) % len(slots)
            if slots[slot] < 0:
                slots[slot], kept[node], merged[node] = node, 1, sizes[day + 1]
                sizes[day + 1] += 1
            merged[node] = merged[slots[slot]]
    for day in range(days):
        sizes[day + 1] += sizes[day]
    shape = (sizes[days], cells)
    result = Graph(
        sizes, np.empty(shape, np.int32), np.empty(shape, np.int64), np.empty(shape, np.int8)
    )
    size = 0
    for node in range(nodes):
        if kept[node]:
            for cell in range(cells):
                result.to[size, cell] = to[node, cell]
                result.cost[size, cell] = cost[node, cell]
                result.mark[size, cell] = mark[node, cell]
            size += 1
    return result


@allocating_kernel
def reach(graph: Graph, steps: Ints, need: int, cap: int) -> Ints:
    """For each day and after the last: a counter's lowest and highest useful count, and the most
    that it can still grow. A count is useful if it can end between `need` and `cap`.
    """
    layers, to, _, mark = graph
    days, cells = len(layers) - 1, to.shape[1]
    nodes = layers[days]
    far = 1 << 30
    least_before, most_before = np.full(nodes + 1, far), np.full(nodes + 1, 0)
    least_after, most_after = np.full(nodes + 1, far), np.full(nodes + 1, 0)
    least_before[0] = least_after[nodes] = 0
    for day in range(days):
        for node in range(layers[day], layers[day + 1]):
            for cell in range(cells):
                if to[node, cell] != BLOCKED:
                    end = layers[day + 1] + to[node, cell]
                    step = steps[day, cell + cells * mark[node, cell]]
                    least_before[end] = min(least_before[end], least_before[node] + step)
                    most_before[end] = max(most_before[end], most_before[node] + step)
    found = np.zeros((3, days + 1), np.int32)
    for day in range(days, -1, -1):
        low, high = far, -1
        for node in range(layers[day], layers[day + 1] if day < days else nodes + 1):
            for cell in range(cells if day < days else 0):
                if to[node, cell] != BLOCKED:
                    end = layers[day + 1] + to[node, cell]
                    step = steps[day, cell + cells * mark[node, cell]]
                    least_after[node] = min(least_after[node], least_after[end] + step)
                    most_after[node] = max(most_after[node], most_after[end] + step)
            lowest = max(least_before[node], need - most_after[node])
            highest = min(most_before[node], cap - least_after[node])
            if lowest <= highest:
                low, high = min(low, lowest), max(high, highest)
            found[2, day] = max(found[2, day], most_after[node])
        found[0, day], found[1, day] = low, high
    return found
