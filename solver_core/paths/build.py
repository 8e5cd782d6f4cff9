"""From a problem to each nurse's graph, counters and cell costs."""

import collections
import hashlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from solver_core.cover import closed_cells
from solver_core.errors import Halted, TooLarge
from solver_core.own_cells import allowed_shifts, in_order, own_cells
from solver_core.paths.compiled import INF, Floats, Ints
from solver_core.paths.counters import Counter, counters, final_costs, reads_marks
from solver_core.paths.graph import BLOCKED, Graph, combine, reach
from solver_core.paths.lanes import LANES
from solver_core.paths.tabulate import Cells, Tabulator
from solver_core.paths.windows import Series, series_of
from solver_core.phrases import say
from solver_core.problem import Problem
from solver_core.rules import Rule
from solver_core.rules.base import LocalRule, TotalRule
from solver_core.rules.measures import Tally
from solver_core.rules.totals import Limit
from solver_core.terms import HARD
from solver_core.timeline import Timeline, timelines
from solver_core.wishes import Wish, wishes

_MOST_ARCS = 4_000_000
"""In one nurse's graph, before equal nodes are merged."""
_MOST_ARCS_IN_ALL = 60_000_000
_MOST_ARCS_A_NURSE = 60_000
"""All graphs may hold the larger of these. While they are built, an arc takes some 35 bytes."""
_MOST_ARCS_CACHED = 10_000_000
_FOLDING_WORK = 4000
"""A counter goes inside the graph while a day of the table stays within this many vector steps."""
_WINDOW_WORK = 4000
"""The same for a rule's windows."""
_SLIGHT_GROWTH = 1.25
"""They also go inside a larger graph, if that grows by no more than this."""
_UNMERGED = 4
"""A product may have so many times the nodes that it should be left with after merging."""
_WINDOW_ARCS_IN_ALL = 12_000_000
"""Windows can stay outside, so they must not be what makes a large ward's graphs too large."""
_MOST_EXCESSES = 4_000_000
"""Nodes times open windows in a product: the work of finding out that it is too large."""
_MOST_WINDOW_DAYS = 1_000_000
"""In all of one nurse's windows. Half a year's window, rolling for a year, has 50,000."""


class NursePaths(NamedTuple):
    """A row costs its path, its cells, its totals and its windows. The widest counter is first.

    All of them number the nurse's own `cells`.
    """

    cells: Cells
    graph: Graph
    counters: list[Counter]
    cell_cost: Floats
    windows: Sequence[Series] = ()

    @property
    def is_plainly_empty(self) -> bool:
        if self.graph.is_empty or any(each.is_hopeless for each in self.windows):
            return True
        return any(
            (span[0] > span[1]).any() for span in (each.reach(self.graph) for each in self.counters)
        )


class _Parts(NamedTuple):
    cells: Cells
    graphs: list[Graph]
    counters: list[Counter]
    cell_cost: Floats
    windows: list[Series]

    @property
    def most_nodes(self) -> int:
        return _MOST_ARCS // len(self.cells)


class PathBuilder:
    """Builds the paths of one problem's nurses, sharing whatever they have in common."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._tabulator = Tabulator()
        self._finals = cache(final_costs)
        self._products: dict[tuple[int, ...], Graph] = {}
        self._assembled: dict[Hashable, NursePaths] = {}
        self._room = _MOST_ARCS_CACHED

    def one(self, line: Timeline, rules: Sequence[Rule], wished: Sequence[Wish]) -> NursePaths:
        """A nurse's paths under just these rules and wishes."""
        cells = in_order(line, allowed_shifts(line, rules))
        cell_cost = np.zeros((len(line.period), len(cells)))
        return self._assemble(self._parts(line, cells, rules, wished, cell_cost), lambda _: False)

    def everyone(self, halted: Callable[[], bool] = lambda: False) -> Iterator[NursePaths]:
        """Each nurse's paths under all their rules, without the shifts that allow nobody."""
        problem = self._problem
        place = {cell: index for index, cell in enumerate(problem.cells)}
        closed = {}
        for supernumerary in {nurse.supernumerary for nurse in problem.nurses}:
            costs = closed[supernumerary] = np.zeros((len(problem.dates), len(place)))
            for day, cell in closed_cells(problem, supernumerary):
                costs[day, place[cell]] = INF
        lines, everyone = timelines(problem), []
        for line, cells in zip(lines, own_cells(problem, lines), strict=True):
            if halted():
                raise Halted
            rules = problem.rules_of(line.nurse)
            cell_cost = closed[line.nurse.supernumerary].take([place[each] for each in cells], 1)
            everyone.append(self._parts(line, cells, rules, wishes(line, cells), cell_cost))
        # Products are cached by their factors, so the most common factors go first.
        uses = collections.Counter(id(graph) for parts in everyone for graph in parts.graphs)
        rank = {graph: place for place, (graph, _) in enumerate(uses.most_common())}
        arcs = 0
        for parts in everyone:
            if halted():
                raise Halted
            parts.graphs.sort(key=lambda graph: rank[id(graph)])
            paths = self._assemble(parts, lambda graph: uses[id(graph)] > 1)
            arcs += paths.graph.to.size
            if arcs > max(_MOST_ARCS_IN_ALL, _MOST_ARCS_A_NURSE * len(lines)):
                raise TooLarge(say("the graphs of all the nurses' rules need too much memory"))
            yield paths

    def _parts(
        self,
        line: Timeline,
        cells: Cells,
        rules: Sequence[Rule],
        wished: Sequence[Wish],
        cell_cost: Floats,
    ) -> _Parts:
        for wish in wished:
            refused = [*map(wish.is_refused_by, cells)]
            cell_cost[wish.day - line.first, refused] += INF if wish.weight == HARD else wish.weight
        whole: list[tuple[TotalRule, Tally]] = []
        partial: list[tuple[Limit, list[Tally]]] = []
        for rule in (rule for rule in rules if isinstance(rule, TotalRule)):
            tallies = rule.tallies(line)
            whole += [(rule, tally) for tally in tallies if tally.spans_period(line)]
            if others := [tally for tally in tallies if not tally.spans_period(line)]:
                assert isinstance(rule, Limit)
                partial.append((rule, others))
        if sum(len(tally.days) for _, each in partial for tally in each) > _MOST_WINDOW_DAYS:
            raise TooLarge(say("one nurse's rules have too many windows"))
        totals = counters(line, cells, whole, cell_cost, self._finals)
        windows = [series_of(line, cells, *each, cell_cost) for each in partial if each[0].weight]
        local = [rule for rule in rules if isinstance(rule, LocalRule)]
        local.sort(key=lambda rule: rule.weight != HARD)
        graphs = [self._tabulator.rule(rule, line, cells) for rule in local]
        steps = [*(each.steps for each in totals), *(each.steps for each in windows)]
        if any(map(reads_marks, steps)):
            graphs.append(self._tabulator.weekend_marks(line, cells))
        graphs.append(self._tabulator.allowed(cell_cost))
        return _Parts(cells, graphs, totals, cell_cost, windows)

    def _assemble(self, parts: _Parts, is_common: Callable[[Graph], bool]) -> NursePaths:
        """Nurses with the same graphs, totals and windows share the result, on whichever ward."""
        totals = (*parts.counters, *parts.windows)
        alike = (*map(id, parts.graphs), *map(_digest, totals))
        if alike not in self._assembled:
            self._assembled[alike] = self._combine(parts, is_common)
        return self._assembled[alike]._replace(cells=parts.cells, cell_cost=parts.cell_cost)

    def _combine(self, parts: _Parts, is_common: Callable[[Graph], bool]) -> NursePaths:
        graph = self._tabulator.allowed(np.zeros(parts.cell_cost.shape))
        key: tuple[int, ...] = ()
        for factor in parts.graphs:
            key += (id(factor),)
            graph = self._products.get(key) or combine(graph, factor, parts.most_nodes)
            if is_common(factor) and key not in self._products and self._room > 0:
                self._products[key] = graph
                self._room -= graph.to.size
            if graph.is_empty:
                return NursePaths(parts.cells, graph, [], parts.cell_cost)
        graph, windows = self._fold_windows(graph, parts)
        if graph.is_empty:
            return NursePaths(parts.cells, graph, [], parts.cell_cost)
        return NursePaths(parts.cells, *self._fold(graph, parts), parts.cell_cost, windows)

    def _fold_windows(self, graph: Graph, parts: _Parts) -> tuple[Graph, list[Series]]:
        """Move the windows that need little memory into the graph, and give the others."""
        if not parts.windows:
            return graph, []
        days, cells = parts.cell_cost.shape
        blocks = _blocks(_binding(parts.counters, graph))
        share = _WINDOW_ARCS_IN_ALL // (len(self._problem.nurses) * cells)
        outside = []
        for series in sorted(parts.windows, key=lambda each: each.depth):
            if not (series := series.binding(graph)).each.size:
                continue
            nodes, arcs = len(graph.to), np.count_nonzero(graph.to != BLOCKED)
            affordable = min(share, _WINDOW_WORK * days * nodes // (arcs * blocks))
            room = max(affordable, int(_SLIGHT_GROWTH * nodes))
            most = min(_UNMERGED * room, _MOST_EXCESSES // series.depth, parts.most_nodes)
            folded = series.inside(graph, most)
            if folded is None or len(folded.to) > room:
                outside.append(series)
            elif (graph := folded).is_empty:
                return graph, []
        return graph, [left for each in outside if (left := each.binding(graph)).each.size]

    def _fold(self, graph: Graph, parts: _Parts) -> tuple[Graph, list[Counter]]:
        """Move small counters into the graph, which keeps the kernel exact at little cost."""
        days = len(parts.cell_cost)
        binding = _binding(parts.counters, graph)
        blocks = _blocks(binding)
        outside = binding[:1]
        for counter in sorted(
            binding[1:], key=lambda each: (not reads_marks(each.steps), len(each.final))
        ):
            arcs = np.count_nonzero(graph.to != BLOCKED)
            low, high, _ = counter.reach(graph)
            work = arcs * (high.astype(float) - low + 1).mean() * blocks
            if 0 < work <= min(_FOLDING_WORK * days, parts.most_nodes):
                graph = combine(graph, counter.as_graph(), parts.most_nodes)
            else:
                outside.append(counter)
        return graph, outside


def _digest(total: Iterable[Floats | Ints]) -> bytes:
    return hashlib.sha256(b"".join(array.tobytes() for array in total)).digest()


def _binding(totals: Sequence[Counter], graph: Graph) -> list[Counter]:
    """Those that can charge some path, the widest first."""
    binding = [each for each in totals if _binds(each, graph)]
    return sorted(binding, key=lambda each: -len(each.final) * (1 + np.isinf(each.final[0])))


def _blocks(binding: Sequence[Counter]) -> int:
    """About how many vector steps an arc takes in the widest counter's table."""
    return len(binding[0].final) // (2 * LANES) + 1 if binding else 1


def _binds(counter: Counter, graph: Graph) -> bool:
    """Whether any path of the graph can be charged by the counter."""
    low, high = reach(graph, counter.steps, 0, 1 << 29)[:2, -1]
    return bool(high >= len(counter.final) or counter.final[low : high + 1].any())
