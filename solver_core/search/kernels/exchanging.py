"""Evening out the workloads: two nurses who share shifts exchange their cells on one day."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solver_core.paths.compiled import INF, Ints, inline, inner, kernel
from solver_core.paths.packed import arc_of, most_totals
from solver_core.paths.tables import final_cost
from solver_core.paths.watching import count_windows, has_windows
from solver_core.paths.windows import window_cost
from solver_core.search.kernels.casting import is_pool, pass_on
from solver_core.search.kernels.linking import constraint_cost
from solver_core.search.kernels.model import Candidate, Model
from solver_core.search.kernels.numbering import Numbering
from solver_core.search.kernels.rng import below

_Int: TypeAlias = Any
"""A whole number in one of the numpy types that the compiled code needs."""


class Trail(NamedTuple):
    """Each nurse's arc on each day and totals, and the same for the two rows on trial.

    The totals are those of the counters, and then the excess of each window.
    """

    arcs: Ints
    totals: Ints
    new_arcs: Ints
    new_totals: Ints
    new_end: Ints


def trail(model: Model) -> Trail:
    nurses, days = model.paths.layout.start.shape
    most = most_totals(model.paths)
    return Trail(
        arcs=np.zeros((nurses, days), np.int64),
        totals=np.zeros((nurses, most), np.int64),
        new_arcs=np.zeros((2, days), np.int64),
        new_totals=np.zeros((2, most), np.int64),
        new_end=np.zeros(2, np.int64),
    )


@inner
def _lay_trail(model: Model, candidate: Candidate, trail: Trail) -> None:
    arcs, counters = model.paths.arcs, model.paths.counters
    for nurse in range(len(candidate.rows)):
        first, node = counters.first[nurse], np.uint32(0)
        for index in range(trail.totals.shape[1]):
            trail.totals[nurse, index] = 0
        for day in range(candidate.rows.shape[1]):
            arc = arc_of(model.paths, nurse, day, node, candidate.rows[nurse, day])
            trail.arcs[nurse, day], node = arc, arcs.to[arc]
            for index in range(counters.first[nurse + 1] - first):
                trail.totals[nurse, index] += counters.steps[
                    counters.at[first + index, day] + arcs.symbol[arc]
                ]
        held = counters.first[nurse + 1] - first
        count_windows(model.paths, nurse, candidate.rows[nurse], trail.totals[nurse, held:])


@inline
def _try_windows(model: Model, trail: Trail, side: int, nurse: _Int, start: int) -> float:
    """What the arcs on trial add to the cost of the nurse's windows."""
    arcs, counters = model.paths.arcs, model.paths.counters
    windows, change = counters.windows, 0.0
    place = counters.first[nurse + 1] - counters.first[nurse]
    for at in range(windows.first[nurse], windows.first[nurse + 1]):
        window = windows.each[at]
        excess = before = trail.totals[nurse, place]
        for day in range(max(start, window.start), min(trail.new_end[side], window.stop)):
            steps = windows.at[window.series, day]
            excess += windows.steps[steps + arcs.symbol[np.uint64(trail.new_arcs[side, day])]]
            excess -= windows.steps[steps + arcs.symbol[np.uint64(trail.arcs[nurse, day])]]
        trail.new_totals[side, place] = excess
        if excess != before:
            change += window_cost(window, excess) - window_cost(window, before)
        place += 1
    return change


@inline
def _try_cell(
    model: Model, candidate: Candidate, trail: Trail, side: int, nurse: _Int, start: int, new: _Int
) -> float:
    """What a new cell adds to the nurse's own penalty: a walk until the old path is met again."""
    arcs, counters, cell_cost, layout = model.paths
    node = arcs.to[np.uint64(trail.arcs[nurse, start - 1])] if start else np.uint32(0)
    change, day = 0.0, start
    while day < candidate.rows.shape[1]:
        at: _Int = np.uint64(day)
        was, old = candidate.rows[nurse, at], np.uint64(trail.arcs[nurse, at])
        cell: _Int = new if day == start else np.int64(was)
        arc = arc_of(model.paths, nurse, at, node, cell)
        if arc < 0:
            return INF
        change += np.float64(arcs.cost[np.uint64(arc)]) - arcs.cost[old]
        costs = layout.start[nurse, at]
        change += cell_cost[costs + cell] - cell_cost[costs + was]
        trail.new_arcs[side, at], node = arc, arcs.to[np.uint64(arc)]
        day += 1
        if node == arcs.to[old]:
            break
    trail.new_end[side] = day
    first: _Int = counters.first[nurse]
    for index in range(counters.first[nurse + 1] - first):
        total = before = trail.totals[nurse, index]
        for at in range(np.uint64(start), np.uint64(day)):
            steps = counters.at[first + index, at]
            total += counters.steps[steps + arcs.symbol[np.uint64(trail.new_arcs[side, at])]]
            total -= counters.steps[steps + arcs.symbol[np.uint64(trail.arcs[nurse, at])]]
        trail.new_totals[side, index] = total
        change += final_cost(counters, first + index, total)
        change -= final_cost(counters, first + index, before)
    if has_windows(model.paths, nurse):
        change += _try_windows(model, trail, side, nurse, start)
    return change


@inner
def _shift_activity(
    model: Model, candidate: Candidate, nurse: _Int, day: int, old: _Int, new: _Int
) -> float:
    """Move the nurse's activity from one cell to another, and give what that costs."""
    linking, change = model.linking, 0.0
    for member in range(linking.first[nurse], linking.first[nurse + 1]):
        slot: Any = linking.slot[linking.at[member] :]
        sign: _Int = np.int64(linking.sign[member])
        if slot[old] != slot[new]:
            for constraint, more in ((slot[old] + day, -sign), (slot[new] + day, sign)):
                change -= constraint_cost(linking, constraint, candidate.activity[constraint])
                candidate.activity[constraint] += more
                change += constraint_cost(linking, constraint, candidate.activity[constraint])
                if is_pool(linking, member, constraint):
                    casting, activity = candidate.casting, candidate.activity
                    change += pass_on(linking, casting, activity, constraint, more)
    return change


@inline
def _take_cell(
    candidate: Candidate, trail: Trail, side: int, nurse: _Int, start: int, new: _Int
) -> None:
    candidate.rows[nurse, start] = new
    for day in range(start, trail.new_end[side]):
        trail.arcs[nurse, day] = trail.new_arcs[side, day]
    for index in range(trail.totals.shape[1]):
        trail.totals[nurse, index] = trail.new_totals[side, index]


@kernel
def exchange_cells(
    model: Model,
    numbering: Numbering,
    candidate: Candidate,
    trail: Trail,
    tries: int,
    rng: Ints,
    halt: Ints,
) -> None:
    """Among rows that keep their own hard rules, make each exchange that costs nothing or gains."""
    rows, nurse_class = candidate.rows, model.linking.nurse_class
    _lay_trail(model, candidate, trail)
    for _ in range(tries):
        if halt[0]:
            break
        one, day = below(rng, len(rows)), below(rng, rows.shape[1])
        left = numbering.kind[one]
        first, last = numbering.first_partner[left], numbering.first_partner[left + 1]
        two = np.int64(numbering.partners[first + below(rng, last - first)])
        right = numbering.kind[two]
        hers, theirs = np.int64(rows[one, day]), np.int64(rows[two, day])
        taken = np.int64(numbering.own[left, numbering.common[right, theirs]])
        given = np.int64(numbering.own[right, numbering.common[left, hers]])
        if taken < 0 or given < 0 or taken == hers:
            continue
        change = _try_cell(model, candidate, trail, 0, one, day, taken)
        if change < INF:
            change += _try_cell(model, candidate, trail, 1, two, day, given)
        if change > 0:
            continue
        if nurse_class[one] != nurse_class[two]:
            change += _shift_activity(model, candidate, one, day, hers, taken)
            change += _shift_activity(model, candidate, two, day, theirs, given)
            if change > 0:
                _shift_activity(model, candidate, one, day, taken, hers)
                _shift_activity(model, candidate, two, day, given, theirs)
                continue
        _take_cell(candidate, trail, 0, one, day, taken)
        _take_cell(candidate, trail, 1, two, day, given)
