"""All nurses' paths in flat arrays, as the kernels read them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import TooLarge
from solver_core.paths.build import NursePaths
from solver_core.paths.compiled import Floats, Ints, inline
from solver_core.paths.counters import Counter
from solver_core.paths.graph import BLOCKED, Graph
from solver_core.paths.lanes import LANES
from solver_core.paths.layout import CELL, Layout, layout_of
from solver_core.paths.windows import WINDOW, Records
from solver_core.phrases import say

_MOST_TABLE = 50_000_000
"""Floats in one table over (node, count)."""


class Arcs(NamedTuple):
    """Nurse `n` has on day `d` the nodes from `layers[n, d]` to `layers[n, d + 1]`.

    Node `v` has the arcs from `first[v]` to `first[v + 1]`. `to` counts within the next day's
    nodes. From `of_at[n, d]` on, `of` has for each of the day's nodes and each cell its arc, or -1.
    Nurses with the same graph share it. `cost` is in single precision, as the tables are, and
    `residue` is what that rounds away.
    """

    layers: Ints
    first: Ints
    of_at: Ints
    of: Ints
    to: Ints
    symbol: Ints
    cost: Floats
    residue: Ints


class Windows(NamedTuple):
    """Nurse `n` has the windows from `first[n]` to `first[n + 1]`, in the order of their starts.

    `each` has a `WINDOW` record for each, which points into `at` and `ahead`. A series has its
    steps of a day, by symbol, from `steps[at[series, day]]` on.
    """

    first: Ints
    each: Records
    at: Ints
    steps: Ints
    ahead: Ints


class Counters(NamedTuple):
    """Nurse `n` has the counters from `first[n]` to `first[n + 1]`, at least one.

    Counter `k` has its final costs from `final[ends[k]]` to `final[ends[k + 1]]`. On day `d` its
    useful counts are `low[k, d]` to `high[k, d]`, and it can grow by `growth[k, d]` at most. Its
    table has `size[k]` floats, with `gap[k]` infinite ones between rows and `margin[k]`
    spare ones at each end. Its steps of a day, by symbol, are from `steps[at[k, d]]` on.
    """

    first: Ints
    at: Ints
    steps: Ints
    ends: Ints
    final: Floats
    low: Ints
    high: Ints
    growth: Ints
    gap: Ints
    margin: Ints
    size: Ints
    windows: Windows


class Paths(NamedTuple):
    arcs: Arcs
    counters: Counters
    cell_cost: Floats
    layout: Layout


@inline
def arc_of(paths: Paths, nurse: int, day: int, node: Any, cell: int) -> int:
    """From one of the day's nodes, or -1."""
    arcs = paths.arcs
    return arcs.of[np.uint64(arcs.of_at[nurse, day] + node * paths.layout.width[nurse] + cell)]


def most_totals(paths: Paths) -> int:
    """The room that any nurse needs for the counts of their counters, and then of their windows."""
    return int(np.diff(paths.counters.first + paths.counters.windows.first).max())


def pack(nurses: Sequence[NursePaths]) -> Paths:
    """Every nurse must have a graph that is not plainly empty."""
    return Paths(
        _pack_arcs([each.graph for each in nurses]),
        _pack_counters(nurses),
        np.concatenate([each.cell_cost.ravel() for each in nurses]),
        layout_of([len(each.cells) for each in nurses], len(nurses[0].cell_cost)),
    )


def _pack_arcs(graphs: Sequence[Graph]) -> Arcs:
    distinct = list({id(graph): graph for graph in graphs}.values())
    size = sum(np.count_nonzero(graph.to != BLOCKED) for graph in distinct)
    first = np.zeros(sum(len(graph.to) for graph in distinct) + 1, np.uint32)
    of = np.full(sum(graph.to.size for graph in distinct), -1, np.int32)
    to, symbol = np.empty(size, np.uint32), np.empty(size, CELL)
    cost, residue = np.empty(size, np.float32), np.empty(size, np.int32)
    layers, of_at, node, entry = {}, {}, 0, 0
    for graph in distinct:
        (nodes, cells), is_open = graph.to.shape, graph.to != BLOCKED
        layers[id(graph)] = graph.layers + node
        of_at[id(graph)] = graph.layers[:-1].astype(np.int64) * cells + entry
        kept, start = np.flatnonzero(is_open), int(first[node])
        arcs = slice(start, start + len(kept))
        first[node + 1 : node + nodes + 1] = start + np.cumsum(is_open.sum(axis=1))
        of[entry + kept] = np.arange(arcs.start, arcs.stop)
        to[arcs] = graph.to.take(kept)
        symbol[arcs] = kept % cells + graph.mark.take(kept).astype(CELL) * cells
        cost[arcs] = exact = graph.cost.take(kept)
        residue[arcs] = exact - cost[arcs]
        node, entry = node + nodes, entry + graph.to.size
    return Arcs(
        layers=np.array([layers[id(graph)] for graph in graphs], np.uint32),
        first=first,
        of_at=np.array([of_at[id(graph)] for graph in graphs], np.int64),
        of=of,
        to=to,
        symbol=symbol,
        cost=cost,
        residue=residue,
    )


def _pack_steps(every: Sequence[Ints], days: int) -> tuple[Ints, Ints]:
    """`at` and `steps`. Equal steps are kept once."""
    starts: dict[bytes, int] = {}
    at, size = np.zeros((len(every), days), np.uint32), 0
    for index, steps in enumerate(every):
        start = starts.setdefault(steps.astype(np.int32).tobytes(), size)
        size = max(size, start + steps.size)
        at[index] = range(start, start + steps.size, steps.shape[1])
    return at, np.frombuffer(b"".join(starts), np.int32).copy()


def _counters_of(nurse: NursePaths) -> Sequence[Counter]:
    days, cells = nurse.cell_cost.shape
    return nurse.counters or [Counter(np.zeros((days, 2 * cells), np.int32), np.zeros(1))]


def _table_shape(graph: Graph, counter: Counter) -> tuple[Ints, int, int, int]:
    """The counter's reach, and its table's gap, margin and size."""
    low, high, _ = reach = counter.reach(graph)
    overshoot = np.maximum(np.diff(low), counter.steps.max(axis=1) - np.diff(high)).max(initial=0)
    # Only a hard limit lets a reachable count step outside the next day's useful ones.
    unlimited = Counter(counter.steps, np.zeros(int(counter.steps.max(axis=1).sum()) + 1))
    gap = overshoot if (unlimited.reach(graph)[:2] != (low, high)).any() else 0
    nodes = np.append(np.diff(graph.layers), 1).astype(np.int64)
    rows = nodes * (high - low + 1 + gap) + gap
    return reach, gap, overshoot + LANES, rows.sum() + 2 * (overshoot + LANES)


def _pack_counters(nurses: Sequence[NursePaths]) -> Counters:
    held = [(each.graph, counter) for each in nurses for counter in _counters_of(each)]
    keys = [(id(graph), id(counter)) for graph, counter in held]
    shapes = {key: _table_shape(*each) for key, each in dict(zip(keys, held, strict=True)).items()}
    reaches, gaps, margins, sizes = zip(*map(shapes.__getitem__, keys), strict=True)
    low, high, growth = np.stack(reaches, axis=1)
    first = np.cumsum([0, *(len(each.counters) or 1 for each in nurses)])
    if max(sizes[index] for index in first[:-1]) > _MOST_TABLE:
        raise TooLarge(say("one nurse's totals can take too many values"))
    at, steps = _pack_steps([counter.steps for _, counter in held], len(nurses[0].cell_cost))
    return Counters(
        first=first,
        at=at,
        steps=steps,
        ends=np.cumsum([0, *(len(counter.final) for _, counter in held)]),
        final=np.concatenate([counter.final for _, counter in held]),
        low=low,
        high=high,
        growth=growth,
        gap=np.array(gaps, np.int64),
        margin=np.array(margins, np.int64),
        size=np.array(sizes, np.int64),
        windows=_pack_windows(nurses),
    )


def _pack_windows(nurses: Sequence[NursePaths]) -> Windows:
    steps: list[Ints] = []
    ahead: list[Ints] = [np.zeros((0, 2), np.int32)]
    by_nurse, ahead_at = [], 0
    for nurse in nurses:
        own = [np.zeros(0, WINDOW)]
        for series in nurse.windows:
            own.append(series.each.copy())
            own[-1]["series"] = len(steps)
            own[-1]["ahead"] += ahead_at
            steps.append(series.steps)
            ahead.append(series.ahead)
            ahead_at += len(series.ahead)
        each = np.concatenate(own)
        by_nurse.append(each[np.argsort(each["start"], kind="stable")])
    at, flat = _pack_steps(steps, len(nurses[0].cell_cost))
    return Windows(
        first=np.cumsum([0, *map(len, by_nurse)]),
        each=np.concatenate(by_nurse),
        at=at,
        steps=flat,
        ahead=np.concatenate(ahead),
    )
