"""Branch and price: split on a cell that the relaxation is torn over, until the bound is met."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import INF, Floats
from solver_core.paths.workspace import MOST_LABELS
from solver_core.search.columns import Pool, add_shares, copy_pool, recost
from solver_core.search.dives import heaviest_rows
from solver_core.search.relaxation import Relaxation
from solver_core.search.worker import PathWorker

_STEPS = 4
_MOST_STEPS = 60
_MOST_OPEN = 400
"""Each open node holds a pool, so a tree that grows deeper than this is given up."""


class _Node(NamedTuple):
    bound: float
    pool: Pool
    allowed: Floats


class Tree:
    """A depth-first search that can be resumed. Nodes are only ever closed by a valid bound."""

    def __init__(self, root: Relaxation) -> None:
        allowed = np.isfinite(root.model.paths.cell_cost)
        self._open = [_Node(root.bound, root.pool, allowed)]
        self.nodes = 0

    @property
    def is_alive(self) -> bool:
        return 0 < len(self._open) <= _MOST_OPEN

    def explore(self, worker: PathWorker, seconds: float) -> None:
        """It needs a roster to beat."""
        board, until = worker.board, worker.clock() + seconds
        while self.is_alive and worker.clock() < until:
            children = self._children(worker, self._open[-1])
            if board.halted():
                return
            self._open[-1:] = children
            self.nodes += 1
        board.raise_bound(min((node.bound for node in self._open), default=math.inf))

    def _children(self, worker: PathWorker, node: _Node) -> list[_Node]:
        board, model = worker.board, worker.scratch
        if board.rounded(node.bound) >= board.to_beat():
            return []
        model.paths.cell_cost[:] = np.where(node.allowed, worker.model.paths.cell_cost, INF)
        relaxation = Relaxation(model, copy_pool(node.pool))
        relaxation.bound = node.bound
        recost(model, relaxation.pool, worker.space.totals)
        while relaxation.steps < _MOST_STEPS and not board.halted():
            relaxation.advance(worker, _STEPS, MOST_LABELS)
            if board.rounded(relaxation.bound) >= board.to_beat():
                return []
            if board.rounded(relaxation.value + relaxation.missed * model.unit) < board.to_beat():
                break
        likeliest = heaviest_rows(relaxation.pool)
        worker.judge(likeliest)
        undecided = node.allowed & (node.allowed.sum(axis=2, keepdims=True) > 1)
        if not undecided.any():
            worker.judge(node.allowed.argmax(axis=2))
            return []
        shares = np.zeros(node.allowed.shape)
        add_shares(relaxation.pool, 1.0, shares)
        doubt = np.minimum(shares, 1 - shares)
        doubt[:, :, 0] *= 1.5  # Whether a nurse works at all decides more than which shift.
        nurse, day, cell = np.unravel_index(np.where(undecided, doubt, -1).argmax(), doubt.shape)
        without, held = node.allowed.copy(), node.allowed.copy()
        without[nurse, day, cell] = False
        held[nurse, day] &= ~without[nurse, day]
        order = (without, held) if shares[nurse, day, cell] > 0.5 else (held, without)
        return [_Node(relaxation.bound, relaxation.pool, allowed) for allowed in order]
