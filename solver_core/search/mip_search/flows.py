"""The MIP as one unit of flow through each nurse's network, linked by cover and pairs.

Its linear relaxation is as tight as column generation's, where a nurse has one counter.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np

from solver_core.mip.backends import Matrix
from solver_core.paths.compiled import INF, Floats, Ints
from solver_core.paths.packed import Paths
from solver_core.paths.unfolding import DAY, HEAD, SYMBOL, TAIL
from solver_core.search.kernels.linking import BREAKPOINTS, LEVEL, SLOPE, Linking
from solver_core.search.kernels.model import Model


class Flow(NamedTuple):
    """One nurse's part of `Network`."""

    arcs: Ints
    cost: Floats


class _Sparse:
    """A MIP that grows by whole arrays."""

    def __init__(self) -> None:
        self.offset = 0.0
        self._columns: list[Sequence[Any]] = []
        self._rows: list[Sequence[Any]] = []
        self._terms: list[Sequence[Any]] = []
        self._width = self._height = 0

    def columns(self, cost: Any, upper: Any, is_whole: bool = False, lower: Any = 0.0) -> Ints:
        self._columns.append(np.broadcast_arrays(cost, lower, upper, is_whole))
        self._width += len(cost)
        return np.arange(self._width - len(cost), self._width)

    def rows(self, lower: Any, upper: Any) -> Ints:
        self._rows.append(np.broadcast_arrays(lower, upper))
        self._height += len(lower)
        return np.arange(self._height - len(lower), self._height)

    def equations(self, totals: Any) -> Ints:
        return self.rows(totals, totals)

    def add(self, rows: Any, columns: Any, factors: Any) -> None:
        """A row of -1 is left out. No row may get a column twice."""
        rows, columns, factors = (
            each.ravel() for each in np.broadcast_arrays(rows, columns, factors)
        )
        is_term = (rows >= 0) & (factors != 0)
        self._terms.append([rows[is_term], columns[is_term], factors[is_term]])

    def to_highs(self) -> highspy.HighsLp:
        def joined(parts: list[Sequence[Any]]) -> list[Any]:
            return [np.concatenate(each) for each in zip(*parts, strict=True)]

        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_, lp.offset_ = self._width, self._height, self.offset
        lp.col_cost_, lp.col_lower_, lp.col_upper_, is_whole = joined(self._columns)
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        lp.integrality_ = [kinds[each] for each in is_whole.tolist()]
        lp.row_lower_, lp.row_upper_ = joined(self._rows)
        rows, columns, factors = joined(self._terms)
        order = np.argsort(columns, kind="stable")
        lp.a_matrix_.start_ = np.searchsorted(columns[order], np.arange(self._width + 1))
        lp.a_matrix_.index_, lp.a_matrix_.value_ = rows[order], factors[order]
        return lp


def flow_mip(model: Model, flows: Iterable[Flow]) -> Matrix:
    """Its cells are the nurses' own."""
    mip, layout, linking = _Sparse(), model.paths.layout, model.linking
    column = np.full((*layout.start.shape, layout.width.max()), -1, np.int32)
    row_of = _add_linking(mip, linking)
    for nurse, flow in enumerate(flows):
        width = layout.width[nurse]
        arcs = mip.columns(flow.cost, 1.0, is_whole=True)
        states = mip.equations(np.arange(flow.arcs[:, [TAIL, HEAD]].max() + 1) == 0)
        mip.add(states[flow.arcs[:, TAIL]], arcs, 1.0)
        goes_on = flow.arcs[:, HEAD] >= 0
        mip.add(states[flow.arcs[goes_on, HEAD]], arcs[goes_on], -1.0)
        _add_totals(mip, model.paths, nurse, flow, arcs)

        places = flow.arcs[:, DAY] * width + flow.arcs[:, SYMBOL] % width
        places, of_arc = np.unique(places, return_inverse=True)
        day, cell = np.divmod(places, width)
        cells = column[nurse, day, cell] = mip.columns(np.zeros(len(places)), 1.0, is_whole=True)
        sums = mip.equations(np.zeros(len(places)))
        mip.add(sums[of_arc], arcs, 1.0)
        mip.add(sums, cells, -1.0)
        for member in range(linking.first[nurse], linking.first[nurse + 1]):
            slots = linking.slot[linking.at[member] + cell]
            mip.add(row_of[slots + day], cells, linking.sign[member])
    return Matrix(mip.to_highs(), column)


def _add_linking(mip: _Sparse, linking: Linking) -> Ints:
    """Gives by constraint the row that its nurses are added to, or -1."""
    roles, costed = linking.roles, linking.costed
    row_of = np.full(len(linking.pieces), -1)
    for constraints in (costed, roles.pools):
        row_of[constraints] = mip.equations(-linking.settled[constraints])

    pieces = linking.pieces[costed]
    activity = mip.columns(pieces[:, SLOPE], linking.upper[costed], lower=linking.lower[costed])
    mip.add(row_of[costed], activity, -1.0)
    mip.offset += pieces[:, LEVEL].sum()
    jumps = np.diff(pieces[:, SLOPE : SLOPE + BREAKPOINTS + 1])
    at, point = np.nonzero(jumps)
    rows = mip.rows(-pieces[at, point], INF)
    mip.add(rows, mip.columns(jumps[at, point], INF), 1.0)
    mip.add(rows, activity[at], -1.0)

    if len(roles.pools):
        pool = np.repeat(np.arange(len(roles.first) - 1), np.diff(roles.first))
        entries = np.flatnonzero(np.isin(pool, roles.pools))
        sent = mip.columns(np.zeros(len(entries)), INF)
        mip.add(row_of[pool[entries]], sent, -1.0)
        mip.add(row_of[roles.other[entries]], sent, 1.0)
    return row_of


def _add_totals(mip: _Sparse, paths: Paths, nurse: int, flow: Flow, arcs: Ints) -> None:
    """The counters after the first each choose their count, and the windows count their units."""
    counters, windows = paths.counters, paths.counters.windows
    day, symbol = flow.arcs[:, DAY], flow.arcs[:, SYMBOL]
    for counter in range(counters.first[nurse] + 1, counters.first[nurse + 1]):
        final = counters.final[counters.ends[counter] : counters.ends[counter + 1]]
        counts = np.flatnonzero(np.isfinite(final))
        chosen = mip.columns(final[counts], 1.0, is_whole=True)
        once, total = mip.equations(np.array([1.0, 0.0]))
        mip.add(once, chosen, 1.0)
        mip.add(total, chosen, -counts)
        mip.add(total, arcs, counters.steps[counters.at[counter, day] + symbol])
    each = windows.each[windows.first[nurse] : windows.first[nurse + 1]]
    is_hard = np.isinf(each["weight"])
    units = mip.columns(np.where(is_hard, 0, each["weight"]), np.where(is_hard, 0, INF), True)
    rows = mip.rows(np.full(len(each), -INF), each["free"] * each["unit"] + each["spare"])
    mip.add(rows, units, -each["per_unit"])
    for row, window in zip(rows, each, strict=True):
        inside = slice(*np.searchsorted(day, [window["start"], window["stop"]]))
        steps = windows.steps[windows.at[window["series"], day[inside]] + symbol[inside]]
        mip.add(row, arcs[inside], steps * window["unit"])
