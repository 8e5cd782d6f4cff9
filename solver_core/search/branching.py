"""Branch and price: split on a cell that the relaxation is torn over, until the bound is met."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Floats, Ints
from solver_core.paths.workspace import MOST_LABELS
from solver_core.search.columns import Pool, add_shares
from solver_core.search.dives import heaviest_rows
from solver_core.search.model import Model
from solver_core.search.relaxation import Relaxation
from solver_core.search.worker import PathWorker

_STEPS = 4
_MOST_STEPS = 60
_MOST_BYTES = 200_000_000
"""Each open node holds a pool, so a tree that needs more than this is given up."""


class _Split(NamedTuple):
    """A cell was taken away (`side` 0) or held (1), which `moved` its share that far."""

    value: float
    side: int
    nurse: int
    day: int
    cell: int
    moved: float


class _Node(NamedTuple):
    bound: float
    pool: Pool
    allowed: Ints
    split: _Split | None = None


class _Gains:
    """What splitting on each cell has added to the relaxation's value (pseudo-costs).

    A cell that was seldom tried is judged by its nurse, its day and its kind.
    """

    def __init__(self, model: Model) -> None:
        self._unit = model.unit
        self._gain = np.zeros((2, *model.paths.cell_cost.shape))
        self._moved = np.zeros(self._gain.shape)

    def note(self, split: _Split, value: float) -> None:
        self._gain[split[1:5]] += max(0.0, value - split.value)
        self._moved[split[1:5]] += split.moved

    def choose(self, shares: Floats, among: Ints) -> tuple[int, int, int]:
        def rate(axes: tuple[int, ...], prior: Floats | float) -> Floats:
            gain, moved = (each.sum(axes, keepdims=True) for each in (self._gain, self._moved))
            return (gain + prior) / (moved + 1)

        overall = rate((1, 2, 3), self._unit)
        guess = rate((2, 3), overall) * rate((1, 3), overall) * rate((1, 2), overall) / overall**2
        down, up = rate((), guess)
        promise = down * up * shares * (1 - shares)
        nurse, day, cell = np.unravel_index(np.where(among, promise, -1).argmax(), shares.shape)
        return int(nurse), int(day), int(cell)


class Tree:
    """A depth-first search that can be resumed. Nodes are only ever closed by a valid bound."""

    def __init__(self, model: Model, root: Pool, bound: float) -> None:
        self._open = [_Node(bound, root, np.isfinite(model.paths.cell_cost))]
        self._most_open = _MOST_BYTES // (
            root.rows.nbytes + 3 * root.cost.nbytes + 10 * root.load.nbytes
        )
        self._gains = _Gains(model)

    @property
    def is_alive(self) -> bool:
        return 0 < len(self._open) <= self._most_open

    def explore(self, worker: PathWorker, seconds: float) -> None:
        """It needs a roster to beat."""
        board, until = worker.board, worker.clock() + seconds
        while self.is_alive and worker.clock() < until:
            node = self._open[-1]
            with worker.restricted(node.allowed):
                children = self._children(worker, node)
            if board.halted():
                return
            self._open[-1:] = children
        board.raise_bound(min((node.bound for node in self._open), default=math.inf))

    def _children(self, worker: PathWorker, node: _Node) -> list[_Node]:
        board, model = worker.board, worker.model
        if board.rounded(node.bound) >= board.to_beat():
            return []
        relaxation = Relaxation.within(worker, node.pool)
        relaxation.bound = node.bound
        while relaxation.steps < _MOST_STEPS and not board.halted():
            relaxation.advance(worker, _STEPS, MOST_LABELS)
            is_closed = board.rounded(relaxation.bound) >= board.to_beat()
            is_open = (
                board.rounded(relaxation.value + relaxation.missed * model.unit) < board.to_beat()
            )
            if is_closed or (is_open and relaxation.steps > _STEPS):
                break
        value = min(max(relaxation.value, relaxation.bound), board.to_beat())
        if node.split:
            self._gains.note(node.split, value)
        if board.rounded(relaxation.bound) >= board.to_beat():
            return []
        likeliest = heaviest_rows(relaxation.pool)
        worker.judge(likeliest)
        undecided = node.allowed & (node.allowed.sum(axis=2, keepdims=True) > 1)
        if not undecided.any():
            worker.judge(node.allowed.argmax(axis=2))
            return []
        shares = np.zeros(node.allowed.shape)
        add_shares(relaxation.pool, 1.0, shares)
        where = self._gains.choose(shares, undecided)
        without, held = node.allowed.copy(), node.allowed.copy()
        without[where] = False
        held[where[:2]] &= ~without[where[:2]]
        share = float(shares[where])
        children = [
            _Node(relaxation.bound, relaxation.pool, allowed, _Split(value, side, *where, moved))
            for side, (allowed, moved) in enumerate(((without, share), (held, 1 - share)))
        ]
        return children if share > 0.5 else children[::-1]
