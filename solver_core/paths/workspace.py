"""The memory in which one thread looks for cheapest rows."""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Floats, Ints
from solver_core.paths.layout import CELL
from solver_core.paths.packed import Paths, most_totals

MOST_LABELS = 2048
"""The widest beam. Each thread keeps room for so many labels on every day."""
MOST_TABLES = 3
"""Each further table prunes more labels, but costs as much to fill as the first."""
PRICE_GRID = 1024
"""The tables are single precision. With prices in steps of 1/1024, sums below 8192 are exact."""


class Tables(NamedTuple):
    """Cheapest ways to the end by (node, count), for up to `MOST_TABLES` of a nurse's counters.

    Table `t` is over counter `counter[t]`. Its value for node `v` of day `d` and count `c` is
    `values[origin[t, d] + v * stride[t, d] + c]`. The other counters enter by their
    `multiplier`, which is added to `price[day, symbol]` for each step and taken off the final
    costs, and is kept from call to call. While `skips[0]` is set, only the nodes that finite
    prices lead to are worked out, which pays when many cells are held.
    """

    values: Floats
    counter: Ints
    origin: Ints
    stride: Ints
    price: Floats
    multiplier: Floats
    reached: Ints
    skips: Ints


class Labels(NamedTuple):
    """Partial rows of the forward search. `counts`, `cost`, `node` and `key` alternate by day."""

    counts: Ints
    cost: Floats
    node: Ints
    key: Ints
    parent: Ints
    arc: Ints
    extension_parent: Ints
    extension_arc: Ints
    extension_key: Ints
    extension_cost: Floats
    extension_value: Floats
    ranked: Floats
    slots: Ints
    salt: Ints
    step_key: Ints
    least_above: Floats
    least_below: Floats


class Watch(NamedTuple):
    """`multiplier` is by window, and is kept from call to call. The rest is for one nurse.

    `relaxed` has their excess in the first table's row, `found` in some other row, and `excess` in
    each label, alternating by day. `row` is the best row so far, while a search tries for more.
    """

    multiplier: Floats
    is_watched: Ints
    open: Ints
    relaxed: Ints
    found: Ints
    excess: Ints
    salt: Ints
    row: Ints


class Workspace(NamedTuple):
    """The caller fills `price[day, cell]` for one nurse, with cell costs, and reads `row`."""

    price: Floats
    row: Ints
    totals: Ints
    least_finals: Floats
    tables: Tables
    labels: Labels
    watch: Watch


def workspace(paths: Paths) -> Workspace:
    days, cells = paths.layout.start.shape[1], int(paths.layout.width.max())
    counters = paths.counters
    most = int(np.diff(counters.first).max())
    widest = int(counters.size[counters.first[:-1]].max())
    extensions = MOST_LABELS * cells
    tables = Tables(
        values=np.zeros(widest * min(most, MOST_TABLES) + 4096, np.float32),
        counter=np.zeros(MOST_TABLES, np.int64),
        origin=np.zeros((MOST_TABLES, days + 1), np.int64),
        stride=np.zeros((MOST_TABLES, days + 1), np.int64),
        price=np.zeros((days, 2 * cells), np.float32),
        multiplier=np.zeros(len(counters.size)),
        reached=np.zeros(np.ptp(paths.arcs.layers, axis=1).max() + 1, np.uint8),
        skips=np.zeros(1, np.uint8),
    )
    labels = Labels(
        counts=np.zeros((2, MOST_LABELS, most), np.int32),
        cost=np.zeros((2, MOST_LABELS)),
        node=np.zeros((2, MOST_LABELS), np.uint32),
        key=np.zeros((2, MOST_LABELS), np.int64),
        parent=np.zeros((days, MOST_LABELS), np.uint16),
        arc=np.zeros((days, MOST_LABELS), np.uint32),
        extension_parent=np.zeros(extensions, np.uint16),
        extension_arc=np.zeros(extensions, np.uint32),
        extension_key=np.zeros(extensions, np.int64),
        extension_cost=np.zeros(extensions),
        extension_value=np.zeros(extensions),
        ranked=np.zeros(extensions),
        slots=np.zeros(4 * extensions, np.int32),
        salt=np.random.default_rng(0).integers(1 << 63, size=most + 1) | 1,
        step_key=np.zeros(2 * cells, np.int64),
        least_above=np.zeros(len(counters.final)),
        least_below=np.zeros(len(counters.final)),
    )
    windows = int(np.diff(counters.windows.first).max())
    watch = Watch(
        multiplier=np.zeros(len(counters.windows.each)),
        is_watched=np.zeros(windows, np.uint8),
        open=np.zeros(windows, np.int64),
        relaxed=np.zeros(windows, np.int64),
        found=np.zeros(windows, np.int64),
        excess=np.zeros((2, MOST_LABELS, windows), np.int64),
        salt=np.random.default_rng(1).integers(1 << 63, size=windows) | 1,
        row=np.zeros(days, CELL),
    )
    return Workspace(
        np.zeros((days, cells)),
        np.zeros(days, CELL),
        np.zeros(most_totals(paths), np.int64),
        np.zeros(1),
        tables,
        labels,
        watch,
    )
