"""The windows that stay beside a nurse's graph, in pricing.

They enter the tables by their multipliers alone. The forward search only carries those that it
*watches*: the ones with a multiplier, and the ones that a row has just broken. Leaving out the
others keeps every bound valid, and most windows are far from their limit in any good row.
"""

import numpy as np

from solver_core.paths.compiled import Ints, inline, inner
from solver_core.paths.packed import Paths, Windows, arc_of
from solver_core.paths.windows import window_cost
from solver_core.paths.workspace import PRICE_GRID, Tables, Watch


@inline
def has_windows(paths: Paths, nurse: int) -> bool:
    first = paths.counters.windows.first
    return bool(first[nurse + 1] > first[nurse])


@inner
def count_windows(paths: Paths, nurse: int, row: Ints, excess: Ints) -> float:
    """What the nurse's windows charge a path of the graph. `excess` gets that of each."""
    arcs, windows = paths.arcs, paths.counters.windows
    first, last = windows.first[nurse], windows.first[nurse + 1]
    for at in range(first, last):
        excess[at - first] = -windows.each[at].free
    node, oldest = np.uint32(0), first
    for day in range(len(row)):
        arc = arc_of(paths, nurse, day, node, row[day])
        node = arcs.to[arc]
        while oldest < last and windows.each[oldest].stop <= day:
            oldest += 1
        for at in range(oldest, last):
            window = windows.each[at]
            if window.start > day:
                break
            if day < window.stop:
                excess[at - first] += windows.steps[
                    windows.at[window.series, day] + arcs.symbol[arc]
                ]
    cost = 0.0
    for at in range(first, last):
        cost += window_cost(windows.each[at], excess[at - first])
    return cost


@inner
def price_windows(
    windows: Windows, nurse: int, symbols: int, watch: Watch, tables: Tables
) -> float:
    """Add each window's multiplier to the prices of its steps. Gives what its free count earns."""
    earned = 0.0
    for at in range(windows.first[nurse], windows.first[nurse + 1]):
        window, multiplier = windows.each[at], np.float32(watch.multiplier[at])
        if multiplier > 0:
            earned += watch.multiplier[at] * window.free
            for day in range(window.start, window.stop):
                steps = windows.steps[windows.at[window.series, day] :]
                for symbol in range(symbols):
                    tables.price[day, symbol] += multiplier * steps[symbol]
    return earned


@inner
def priced_size(windows: Windows, nurse: int, watch: Watch) -> float:
    """The most that the multipliers can move a sum in the tables."""
    size = 0.0
    for at in range(windows.first[nurse], windows.first[nurse + 1]):
        ahead = windows.ahead[windows.each[at].ahead]
        size += watch.multiplier[at] * max(-ahead[0], ahead[1])
    return size


@inner
def begin_watch(paths: Paths, nurse: int, row: Ints, watch: Watch) -> float:
    """For the first table's row. Gives what the windows charge it, less their multipliers."""
    windows = paths.counters.windows
    first = windows.first[nurse]
    cost = count_windows(paths, nurse, row, watch.relaxed)
    for index in range(windows.first[nurse + 1] - first):
        multiplier = watch.multiplier[first + index]
        cost -= multiplier * watch.relaxed[index]
        watch.is_watched[index] = multiplier > 0 or watch.relaxed[index] > 0
    return cost


@inner
def widen_watch(paths: Paths, nurse: int, row: Ints, watch: Watch, to_all: bool) -> bool:
    """Whether the row breaks a window that was not watched. From now on that is, or all are."""
    held = paths.counters.windows.first[nurse + 1] - paths.counters.windows.first[nurse]
    count_windows(paths, nurse, row, watch.found)
    missed = False
    for index in range(held):
        if watch.found[index] > 0 and not watch.is_watched[index]:
            watch.is_watched[index] = missed = True
    for index in range(held if missed and to_all else 0):
        watch.is_watched[index] = True
    return missed


@inline
def open_windows(windows: Windows, nurse: int, watch: Watch, day: int) -> int:
    """List in `watch.open` the watched windows that hold the day, and say how many they are."""
    first, size = windows.first[nurse], 0
    for index in range(windows.first[nurse + 1] - first):
        if watch.is_watched[index]:
            window = windows.each[first + index]
            if window.start <= day < window.stop:
                watch.open[size] = index
                size += 1
    return size


@inline
def extend_windows(
    windows: Windows, nurse: int, watch: Watch, day: int, arc: tuple[int, int], size: int, to: Ints
) -> tuple[float, float, int]:
    """Take a label over an arc, given as the label and a symbol. `to` gets each window's excess.

    Gives the cost, a bound on what is still to come, and a hash. An excess from which the limit is
    out of reach is raised to the highest such, at its multiplier, so that labels merge.
    """
    label, symbol = arc
    first, before = windows.first[nurse], watch.excess[day & 1, label]
    cost, to_come, key = 0.0, 0.0, 0
    for place in range(size):
        index = np.uint64(watch.open[place])
        at = np.uint64(first + watch.open[place])
        window, multiplier = windows.each[at], watch.multiplier[at]
        ahead = np.uint64(window.ahead + day + 1 - window.start)
        excess = before[index] if day > window.start else -window.free
        excess += windows.steps[windows.at[np.uint64(window.series), day] + symbol]
        slack = max(0, -excess - windows.ahead[ahead, 1])
        cost += multiplier * slack
        to[index] = excess = excess + slack
        if day + 1 == window.stop:
            cost += window_cost(window, excess) - multiplier * excess
            continue
        if excess + windows.ahead[ahead, 0] > 0:
            to_come += (window.slope - multiplier) * (excess + windows.ahead[ahead, 0])
        key += excess * watch.salt[index]
    return cost, to_come, key


@inner
def window_norm(windows: Windows, nurse: int, watch: Watch) -> float:
    """The squared excess of the first table's row, in shifts, where a multiplier can follow it."""
    first, norm = windows.first[nurse], 0.0
    for at in range(first, windows.first[nurse + 1]):
        excess, multiplier = watch.relaxed[at - first], watch.multiplier[at]
        has_room = multiplier + 1 / PRICE_GRID <= windows.each[at].slope
        if has_room if excess > 0 else multiplier > 0:
            norm += (excess / windows.each[at].scale) ** 2
    return norm


@inner
def adjust_window_multipliers(windows: Windows, nurse: int, watch: Watch, length: float) -> None:
    """A subgradient step of this length along that excess."""
    first = windows.first[nurse]
    for at in range(first, windows.first[nurse + 1]):
        window = windows.each[at]
        move = length * watch.relaxed[at - first] / window.scale**2
        new = np.rint((watch.multiplier[at] + move) * PRICE_GRID)
        watch.multiplier[at] = max(0.0, min(new, np.floor(window.slope * PRICE_GRID))) / PRICE_GRID
