"""Guesses at how long things take, which depend on no clock.

They are what `work_limit` counts, and they share out the time in a run that must repeat. A sweep
prices every nurse once on the whole graphs.
"""

import numpy as np

from solver_core.paths.lanes import LANES
from solver_core.search.kernels.model import Model

ITERATION_SWEEPS = 1.5
"""An iteration of column generation: a sweep, and the passes over the restricted master."""
NARROWING_SWEEPS = 1.5
NARROW_SWEEP = 0.35
"""Narrowing the graphs, and then a sweep of the narrowed ones."""
RESTRICTED_SWEEP = 0.2
"""What is left of a sweep when nearly every cell is held."""
GREEDY_SWEEPS = 0.2
LABELS_A_SWEEP = 256
"""A beam of this width adds a sweep to the work for a bound."""

EXCHANGE_SECONDS = 5e-7
STAGE_SECONDS = 1e-4
"""Charged for any try of a stage, so that counted time passes even if the stage did nothing."""
GRAPH_SECONDS = 0.01
"""Building one nurse's graph of the hard rules."""
LP_SECONDS = 1.0
"""The MIP's linear relaxation."""

_VECTOR_STEP_SECONDS = 2.5e-9
_CELL_SECONDS = 8e-8
_LABEL_SEARCH_FACTOR = 2.5
"""A nurse with several counters, or windows, needs the forward search as well as the table."""


def sweep_seconds(model: Model) -> float:
    arcs, counters, cell_cost, _ = model.paths
    arc_counts = arcs.first[arcs.layers[:, -1]] - arcs.first[arcs.layers[:, 0]]
    widest = counters.first[:-1]
    blocks = ((counters.high[widest] - counters.low[widest]) // LANES + 1).mean(axis=1)
    searches = np.where(
        np.diff(counters.first + counters.windows.first) > 1, _LABEL_SEARCH_FACTOR, 1.0
    )
    vector_steps = (arc_counts * blocks * searches).sum()
    return float(vector_steps * _VECTOR_STEP_SECONDS + cell_cost.size * _CELL_SECONDS)
