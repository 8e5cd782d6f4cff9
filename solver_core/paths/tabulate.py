"""From a rule's automaton to its graph."""

import hashlib
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from solver_core.errors import TooLarge
from solver_core.paths.compiled import Floats, Ints
from solver_core.paths.graph import BLOCKED, Graph
from solver_core.phrases import say
from solver_core.rules.base import Automaton, LocalRule
from solver_core.terms import FREE, HARD, Weight
from solver_core.timeline import Timeline

Cells: TypeAlias = tuple[str, ...]

_MOST_ARCS = 400_000
"""Tabulating runs in Python, so a rule with more distinct arcs than this is given up quickly."""


class _Layer(NamedTuple):
    to: Ints
    units: Ints
    states: tuple[Hashable, ...]


class Tabulator:
    """Tabulates the rules of one problem, each over some nurse's own cells.

    A table is made once for each list of cells. Equal tables are the same object even if their
    cells differ, as on two wards whose shifts behave alike.
    """

    def __init__(self) -> None:
        self._graphs: dict[Hashable, Graph] = {}
        self._distinct: dict[Hashable, Graph] = {}
        self._layers: dict[Hashable, dict[Hashable, _Layer]] = {}

    def rule(self, rule: LocalRule, line: Timeline, cells: Cells) -> Graph:
        automaton = rule.automaton(line)
        state = automaton.start
        for phase, cell in zip(automaton.phases, line.nurse.history, strict=False):
            state = automaton.step(state, phase, cell)[0]
        automaton = automaton._replace(start=state, phases=tuple(automaton.phases[line.first :]))
        return self._graph(rule, cells, automaton, rule.weight)

    def weekend_marks(self, line: Timeline, cells: Cells) -> Graph:
        """A graph that allows everything and marks the first day worked of each weekend."""

        def step(worked: bool, ends: bool | None, cell: str) -> tuple[bool, int]:
            works = ends is not None and cell != FREE
            return (worked or works) and ends is False, int(works and not worked)

        phases: list[bool | None] = [None] * len(line.known)
        for days in line.weekends:
            for day in days:
                phases[day] = day == days[-1]
        automaton = Automaton(_worked_before(line), tuple(phases[line.first :]), step)
        return self._graph("weekends", cells, automaton, None)

    def allowed(self, cell_cost: Floats) -> Graph:
        """A graph that only keeps out the cells of infinite cost."""
        blocked = np.isinf(cell_cost)
        key = blocked.tobytes()
        if key not in self._graphs:
            self._graphs[key] = Graph(
                np.arange(len(blocked) + 1, dtype=np.int32),
                np.where(blocked, BLOCKED, 0).astype(np.int32),
                np.zeros(blocked.shape, np.int64),
                np.zeros(blocked.shape, np.int8),
            )
        return self._graphs[key]

    def _graph(
        self, name: Hashable, cells: Cells, automaton: Automaton, weight: Weight | None
    ) -> Graph:
        """The automaton's graph. Without a weight its units become marks."""
        key = (name, cells, automaton.start, automaton.phases)
        if graph := self._graphs.get(key):
            return graph
        layers = _unroll(automaton, cells, self._layers.setdefault((name, cells), {}))
        last = layers[-1]
        closing = np.array([automaton.finish(state) for state in last.states])
        layers[-1] = _Layer(np.zeros_like(last.to), last.units + closing[last.to], ())
        to = np.concatenate([layer.to for layer in layers])
        units = np.concatenate([layer.units for layer in layers])
        if weight == HARD:
            to[units > 0] = BLOCKED
        graph = Graph(
            np.cumsum([0, *(len(layer.to) for layer in layers)], dtype=np.int32),
            to,
            units * (weight if isinstance(weight, int) else 0),
            (units * (weight is None)).astype(np.int8),
        )
        content = hashlib.sha256(b"".join(each.tobytes() for each in graph)).digest()
        graph = self._graphs[key] = self._distinct.setdefault(content, graph)
        return graph


def _unroll(automaton: Automaton, cells: Cells, known: dict[Hashable, _Layer]) -> list[_Layer]:
    layers = []
    states: tuple[Hashable, ...] = (automaton.start,)
    arcs = 0
    for phase in automaton.phases:
        layer = known.get((states, phase))
        if layer is None:
            arcs += len(states) * len(cells)
            if arcs > _MOST_ARCS:
                raise TooLarge(say("one rule has too many cases to tell apart"))
            layer = known[states, phase] = _layer(automaton, cells, states, phase)
        layers.append(layer)
        states = layer.states
    return layers


def _layer(
    automaton: Automaton, cells: Cells, states: Sequence[Hashable], phase: Hashable
) -> _Layer:
    places: dict[Hashable, int] = {}
    arcs = [automaton.step(state, phase, cell) for state in states for cell in cells]
    to = [places.setdefault(state, len(places)) for state, _ in arcs]
    shape = (len(states), len(cells))
    return _Layer(
        np.array(to, np.int32).reshape(shape),
        np.array([units for _, units in arcs], np.int64).reshape(shape),
        tuple(places),
    )


def _worked_before(line: Timeline) -> bool:
    """Whether the period opens inside a weekend that the history has already worked."""
    return any(
        cell != FREE
        for days in line.period_weekends[:1]
        for cell in line.nurse.history[days.start :]
    )
