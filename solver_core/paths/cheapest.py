"""The pricing problem: given a price for each cell, find one nurse's cheapest row."""

import numpy as np

from solver_core.paths.compiled import INF, Floats, Ints, inline, inner, kernel
from solver_core.paths.labels import price_finals, search_labels
from solver_core.paths.packed import Paths, arc_of
from solver_core.paths.tables import fill_table, final_cost, follow_table, mark_reached
from solver_core.paths.watching import (
    adjust_window_multipliers,
    begin_watch,
    count_windows,
    has_windows,
    price_windows,
    priced_size,
    widen_watch,
    window_norm,
)
from solver_core.paths.workspace import MOST_TABLES, PRICE_GRID, Workspace

_NARROW = 6
"""Labels a day in the first search, which often settles the matter and else gives a cut-off."""
_EXACT_BELOW = 8192
"""Sums of prices on the grid, in single precision."""
_ERROR_A_DAY = 2.0**-22
"""An allowance for rounding above that: a day's few additions each err by 2**-24 of the sum."""
_WIDENING = 8
"""Each further search has so many times the labels, so that the earlier ones cost little."""
_MOST_MISSES = 2
"""Searches whose row broke a window that was not watched, after which all are watched."""
_STEP, _GUESSED_STEP = 0.2, 0.5
"""The share of Polyak's step that multipliers take. No multiplier closes all of a measured gap."""
_GUESSED_GAP = 1 / 16
"""With no row to measure the gap by, it is taken to be a point and this share of the bound."""
_MOST_MULTIPLIER = 2.0**30
"""Where a nurse has no row at all, each step is larger than the last, and would overflow."""


@kernel
def row_cost(paths: Paths, nurse: int, row: Ints, totals: Ints) -> float:
    """A row's own penalty, infinite if it breaks a hard rule. `totals` gets its counts."""
    arcs, counters = paths.arcs, paths.counters
    first = counters.first[nurse]
    held = counters.first[nurse + 1] - first
    for index in range(held):
        totals[index] = 0
    cost, node = 0.0, np.uint32(0)
    for day in range(len(row)):
        arc = arc_of(paths, nurse, day, node, row[day])
        if arc < 0:
            return INF
        cell = paths.layout.start[nurse, day] + row[day]
        cost += paths.cell_cost[cell] + arcs.cost[arc] + arcs.residue[arc]
        node = arcs.to[arc]
        for index in range(held):
            totals[index] += counters.steps[counters.at[first + index, day] + arcs.symbol[arc]]
    for index in range(held):
        cost += final_cost(counters, first + index, totals[index])
    if has_windows(paths, nurse):
        cost += count_windows(paths, nurse, row, totals[held:])
    return cost


@inline
def set_prices(paths: Paths, nurse: int, prices: Floats, space: Workspace) -> None:
    """Fill `space.price` with the nurse's part of an array by cell."""
    for day in range(len(space.row)):
        start = paths.layout.start[nurse, day]
        for cell in range(np.uint64(paths.layout.width[nurse])):
            space.price[day, cell] = prices[start + cell]


@inner
def _price_symbols(paths: Paths, nurse: int, space: Workspace) -> float:
    """Fill the tables' prices, with each day's least taken off to spare their precision."""
    counters, tables = paths.counters, space.tables
    days, cells = len(space.row), paths.layout.width[nurse]
    taken = 0.0
    for day in range(days):
        least = INF
        for cell in range(cells):
            least = min(least, space.price[day, cell])
        if least == INF:
            return INF
        taken += least
        for cell in range(cells):
            tables.price[day, cell] = tables.price[day, cells + cell] = (
                space.price[day, cell] - least
            )
    for counter in range(counters.first[nurse] + 1, counters.first[nurse + 1]):
        multiplier = np.float32(tables.multiplier[counter])
        for day in range(days if multiplier != 0 else 0):
            steps = counters.steps[counters.at[counter, day] :]
            for symbol in range(2 * cells):
                tables.price[day, symbol] += multiplier * steps[symbol]
    if has_windows(paths, nurse):
        taken -= price_windows(counters.windows, nurse, 2 * cells, space.watch, tables)
    return taken


@inner
def fill_first_table(paths: Paths, nurse: int, space: Workspace) -> float:
    """At `space.price`. Gives what was taken off the prices, infinite if some day has no cell."""
    taken = _price_symbols(paths, nurse, space)
    if taken < INF:
        space.tables.counter[0] = paths.counters.first[nurse]
        if space.tables.skips[0]:
            mark_reached(paths, nurse, space.tables)
        fill_table(paths, nurse, space.tables, np.int64(0), np.int64(0))
    return taken


@inner
def _overshoot(paths: Paths, space: Workspace, counter: int, count: int) -> int:
    """How far a count is above the nearest one whose final cost, less multipliers, is least."""
    counters, labels = paths.counters, space.labels
    start, stop = counters.ends[counter], counters.ends[counter + 1]
    least = labels.least_above[start]
    nearest = min(count, stop - start - 1)
    while labels.least_above[start + nearest] > least:
        nearest -= 1
    while labels.least_below[start + nearest] > least:
        nearest += 1
    return count - nearest


@inner
def _adjust_multipliers(paths: Paths, nurse: int, space: Workspace, gap: float) -> None:
    """A subgradient step that should close this gap, so that the next first table is tighter.

    `space.totals` holds each counter's overshoot. Counters and windows share the one step: if each
    took the whole gap for its own, they would answer each other's errors with ever larger ones.
    """
    counters = paths.counters
    first, norm = counters.first[nurse], window_norm(counters.windows, nurse, space.watch)
    held = counters.first[nurse + 1] - first
    for index in range(1, held):
        norm += space.totals[index] ** 2
    length = gap / max(norm, 1.0)
    for index in range(1, held):
        old = space.tables.multiplier[first + index]
        new = min(max(old + length * space.totals[index], -_MOST_MULTIPLIER), _MOST_MULTIPLIER)
        rounded = np.rint(new * PRICE_GRID) / PRICE_GRID
        space.tables.multiplier[first + index] = 0.0 if old * new < 0 else rounded
    adjust_window_multipliers(counters.windows, nurse, space.watch, length)


@inner
def _add_tables(paths: Paths, nurse: int, space: Workspace) -> int:
    """Fill further tables for the counters that overshoot, while there is room."""
    counters, tables = paths.counters, space.tables
    first = counters.first[nurse]
    used, start = np.int64(1), counters.size[first]
    for counter in range(first + 1, counters.first[nurse + 1]):
        fits = used < MOST_TABLES and start + counters.size[counter] <= len(tables.values)
        if fits and space.totals[counter - first] != 0:
            tables.counter[used] = counter
            fill_table(paths, nurse, tables, used, start)
            used += 1
            start += counters.size[counter]
    return used


@inner
def _search(
    paths: Paths, nurse: int, space: Workspace, used: int, cutoff: float, beam_width: int
) -> tuple[float, float]:
    """As `search_labels`, and again for as long as its row breaks a window that it left out."""
    watch, bound, misses = space.watch, -INF, 0
    for day in range(len(space.row)):
        watch.row[day] = space.row[day]
    while True:
        found, proved = search_labels(paths, nurse, space, used, cutoff, beam_width)
        bound, misses = max(bound, proved), misses + 1
        if found == INF or not has_windows(paths, nurse):
            return found, bound
        if not widen_watch(paths, nurse, space.row, watch, misses >= _MOST_MISSES):
            return found, bound
        for day in range(len(space.row)):
            space.row[day] = watch.row[day]


@inline
def _rounded_down(bound: float, magnitude: float, days: int) -> float:
    """Less the most that rounding can have added, with sums of this size on the way."""
    largest = max(magnitude, 2 * bound)
    is_exact = largest < _EXACT_BELOW or bound == INF
    return bound if is_exact else bound - largest * (days + 2) * _ERROR_A_DAY


@kernel
def cheapest_row(
    paths: Paths, nurse: int, space: Workspace, cutoff: float, beam_width: int
) -> tuple[float, float]:
    """Look for the row of least value (own penalty plus prices) below `cutoff`.

    Gives the value of the row left in `space.row`, infinite if none was found, and a bound on the
    value of any row. With one counter and no windows the two are equal. Otherwise a beam search
    keeps `beam_width` labels a day, and the bound says whether that was enough.
    """
    counters, tables = paths.counters, space.tables
    first, last = counters.first[nurse], counters.first[nurse + 1]
    taken = fill_first_table(paths, nurse, space)
    if taken == INF:
        return INF, INF
    cutoff -= taken
    relaxed = np.float64(tables.values[tables.origin[0, 0]])
    least_finals, magnitude = 0.0, abs(relaxed)
    for counter in range(first + 1, last):
        magnitude += abs(tables.multiplier[counter]) * counters.growth[counter, 0]
        price_finals(counters, counter, tables.multiplier[counter], space.labels)
        least_finals += space.labels.least_above[counters.ends[counter]]
    if has_windows(paths, nurse):
        magnitude += priced_size(counters.windows, nurse, space.watch)
    bound = relaxed + least_finals
    if bound == INF:
        return INF, INF
    if bound >= cutoff:
        return INF, taken + _rounded_down(bound, magnitude, len(space.row))

    follow_table(paths, nurse, tables, space.row, space.totals)
    value = relaxed
    for counter in range(first + 1, last):
        count = space.totals[counter - first]
        value += final_cost(counters, counter, count) - tables.multiplier[counter] * count
        space.totals[counter - first] = _overshoot(paths, space, counter, count)
    if has_windows(paths, nurse):
        value += begin_watch(paths, nurse, space.row, space.watch)
    if value <= bound:
        return value + taken, taken + _rounded_down(bound, magnitude, len(space.row))

    root, used, labels = bound, np.int64(1), min(_NARROW, beam_width)
    value = value if value < cutoff else INF
    space.least_finals[0] = least_finals
    while True:
        found, proved = _search(paths, nurse, space, used, min(value, cutoff), labels)
        value, bound = min(value, found), max(bound, proved)
        if bound >= min(value, cutoff) or labels == beam_width:
            break
        if labels == _NARROW:
            price_finals(counters, first, 0.0, space.labels)
            used = _add_tables(paths, nurse, space)
        labels = min(_WIDENING * labels, beam_width)
    best = min(value, cutoff)
    gap = _STEP * (best - root) if best < INF else _GUESSED_STEP * (1 + _GUESSED_GAP * abs(root))
    _adjust_multipliers(paths, nurse, space, gap)
    return value + taken, taken + _rounded_down(bound, magnitude, len(space.row))
