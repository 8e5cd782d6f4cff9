"""Branch and price: branch on a fractional cell, until the bound meets the incumbent."""

import math
import threading
from typing import NamedTuple

import numpy as np

from solver_core.claims import in_words
from solver_core.paths.compiled import Floats, Ints
from solver_core.paths.layout import Layout
from solver_core.paths.workspace import MOST_LABELS
from solver_core.phrases import grouped, say
from solver_core.search.bounds.pseudo_costs import Branch, PseudoCosts
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.kernels.master import RestrictedMaster, heaviest_rows, shares_of
from solver_core.search.kernels.model import Model
from solver_core.search.kernels.numbering import Numbering
from solver_core.search.runtime.state import SearchState
from solver_core.search.runtime.worker import PathWorker

_MOST_ITERATIONS = 24
"""At one node. It starts from its parent's master, and branching again beats tailing off."""
_RESTARTS = (16, 48, 112)
"""After so many nodes the tree restarts, with pseudo-costs that choose its top better."""
_MOST_BYTES = 200_000_000
"""Each open node holds a restricted master, so a tree that needs more than this is given up."""


class _Node(NamedTuple):
    bound: float
    master: RestrictedMaster
    allowed: Ints
    branch: Branch | None = None


class Tree:
    """A depth-first search that threads join and leave. Only a valid bound closes a node."""

    def __init__(
        self, model: Model, numbering: Numbering, root: RestrictedMaster, bound: float
    ) -> None:
        self._root = _Node(bound, root, np.isfinite(model.paths.cell_cost))
        self._open = [self._root]
        self._taken: dict[int, _Node] = {}
        self._most_open = _MOST_BYTES // _node_bytes(root)
        self._costs = PseudoCosts(model, numbering)
        self._nodes = 0
        self._lock = threading.Lock()

    @property
    def is_alive(self) -> bool:
        return 0 < len(self._open) <= self._most_open

    def explore(self, worker: PathWorker, seconds: float) -> None:
        """It needs a roster to beat."""
        state, until = worker.state, worker.clock() + seconds
        while worker.clock() < until and (node := self._take(worker)):
            children = self._children(worker, node)
            if state.halted():
                return
            # Closed nodes hold nothing below the incumbent, nor open ones below their bound.
            state.raise_bound(min(self._hand_in(worker, children), state.upper_bound()))

    def _hand_in(self, worker: PathWorker, children: list[_Node]) -> float:
        """Gives the least bound of the nodes that are left."""
        with self._lock:
            if self._taken.pop(id(worker), None):
                self._open += children
            self._nodes += 1
            if self._nodes in _RESTARTS and (self._open or self._taken):
                self._open, self._taken = [self._root], {}
            left = (*self._open, *self._taken.values())
            return min((node.bound for node in left), default=math.inf)

    def _take(self, worker: PathWorker) -> _Node | None:
        with self._lock:
            if self.is_alive:
                self._taken[id(worker)] = self._open.pop()
            return self._taken.get(id(worker))

    def _children(self, worker: PathWorker, node: _Node) -> list[_Node]:
        state, layout = worker.state, worker.model.paths.layout
        if state.rounded(node.bound) >= state.upper_bound():
            return []
        relaxation = _relax(worker, node)
        _check_bound(state, layout, node.allowed, relaxation.bound)
        value = min(max(relaxation.value, relaxation.bound), state.upper_bound())
        if node.branch:
            self._costs.note(node.branch, value)
        if state.rounded(relaxation.bound) >= state.upper_bound():
            return []
        worker.submit(heaviest_rows(relaxation.master))
        undecided = node.allowed & layout.spread(layout.sums(node.allowed) > 1)
        if not undecided.any():
            worker.submit(layout.sums(node.allowed * layout.cells()))
            return []
        shares = shares_of(relaxation.master, layout)
        node = node._replace(bound=relaxation.bound, master=relaxation.master)
        return _branch(node, layout, self._costs.choose(shares, undecided), shares, value)


def _node_bytes(master: RestrictedMaster) -> int:
    """Roughly: the columns, three arrays by column, and ten by constraint or by cell."""
    return master.columns.nbytes + 3 * master.cost.nbytes + 10 * master.activity.nbytes


def _relax(worker: PathWorker, node: _Node) -> Relaxation:
    """Until the node is closed, or plainly will not be."""
    state = worker.state
    with worker.restricted(node.allowed):
        relaxation = Relaxation.within(worker, node.master)
        relaxation.bound = node.bound
        while relaxation.iterations < _MOST_ITERATIONS and not state.halted():
            relaxation.advance(worker, beam_width=MOST_LABELS)
            most = relaxation.value + relaxation.residual * worker.model.unit
            if not state.rounded(relaxation.bound) < state.upper_bound() <= state.rounded(most):
                break
    return relaxation


def _check_bound(state: SearchState, layout: Layout, allowed: Ints, bound: float) -> None:
    """A node that holds the incumbent cannot have a bound above it."""
    incumbent = state.incumbent
    is_inside = allowed[layout.start + incumbent.rows].all()
    if is_inside and state.rounded(bound) > incumbent.value:
        state.note_contradiction(
            say(
                "A branch was given a lower bound of %(bound)s, but a roster in it %(value)s.",
                bound=grouped(round(state.rounded(bound))),
                value=in_words(incumbent.value),
            )
        )


def _branch(node: _Node, layout: Layout, cell: int, shares: Floats, value: float) -> list[_Node]:
    """The likelier side comes last, to be taken first."""
    without, held = node.allowed.copy(), node.allowed.copy()
    without[cell] = False
    place = int(np.searchsorted(layout.start.ravel(), cell, "right")) - 1
    nurse, day = divmod(place, layout.start.shape[1])
    layout.of(held, nurse)[day] &= ~layout.of(without, nurse)[day]
    share = float(shares[cell])
    children = [
        _Node(node.bound, node.master, allowed, Branch(value, side, cell, moved))
        for side, (allowed, moved) in enumerate(((without, share), (held, 1 - share)))
    ]
    return children if share > 0.5 else children[::-1]
