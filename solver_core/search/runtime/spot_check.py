"""The graphs against the plain scorer, on rows that the search would never choose.

A graph that overcharges steers the search away from the very rows that would show it.
"""

import math
from collections.abc import Iterator

import numpy as np

from solver_core.claims import in_words
from solver_core.paths.cheapest import cheapest_row
from solver_core.paths.compiled import INF
from solver_core.paths.layout import CELL
from solver_core.paths.workspace import workspace
from solver_core.phrases import say
from solver_core.scoring import row_violations
from solver_core.search.kernels.model import Model, candidate_of
from solver_core.search.runtime.moves import BEAM_WIDTH
from solver_core.search.runtime.state import SearchState
from solver_core.timeline import timelines

_LEAST_ROWS = 16
"""Each nurse gets one, or more in a small ward. Scoring them must cost little beside a solve."""


def spot_check(state: SearchState, model: Model) -> Iterator[str]:
    """Each disagreement. Random prices that outweigh every penalty choose the rows."""
    layout = model.paths.layout
    nurses, days = layout.start.shape
    rng, space, lines = np.random.default_rng(0), workspace(model.paths), timelines(state.problem)
    for _ in range(math.ceil(_LEAST_ROWS / nurses)):
        rows, priced = np.zeros((nurses, days), CELL), []
        for nurse, cells in enumerate(layout.width):
            # The part that is the same on all days makes long runs.
            prices = rng.random((days, cells)) + rng.random(cells)
            costs = layout.of(model.paths.cell_cost, nurse)
            space.price[:, :cells] = costs + model.hard_weight * prices
            if cheapest_row(model.paths, nurse, space, INF, BEAM_WIDTH)[0] < INF:
                rows[nurse] = space.row
                priced.append(nurse)
        claimed, roster = candidate_of(model, rows).cost, state.roster(rows)
        for nurse in priced:
            found = row_violations(lines[nurse], roster[lines[nurse].nurse.id])
            cost = sum(math.inf if each.hard else each.penalty for each in found)
            if claimed[nurse] != cost:
                yield (
                    say(
                        "By its graph a sample row %(claimed)s, but by the scorer it %(cost)s.",
                        claimed=in_words(claimed[nurse]),
                        cost=in_words(cost),
                    )
                )
