"""What share of the time each stage of the fast path should have at a moment."""

import math
from statistics import median

from solver_core.search.runtime.job import SMALL_CELLS
from solver_core.search.stages import Stages

_USUAL = {
    "dives": 1.5,
    "rounds": 1.5,
    "relaxation": 4,
    "causes": 4,
    "branching": 0.4,
    "windows": 3.5,
    "mip": 2,
    "subproblems": 1.5,
}
"""A stage's priority while it can run. Only the ratios matter. A tie goes to the earlier stage."""

_DIVES_LEAD = {"dives": 2, "rounds": 0.3}
_DESCENTS_LEAD = {"dives": 0.7, "rounds": 2.5}
"""By the median of their recent results. The one that is behind keeps some time, for variety."""
_IN_A_HOSPITAL = {"dives": 0.5, "rounds": 0}
"""A fresh roster errs on some ward or other, so it seldom beats one that was reworked by ward."""
_OPENING_TRIES = 3
"""Rosters made afresh before any is reworked, or the lack of one is looked into."""

_MIP_SECONDS_A_CELL = 1.5e-3
"""Building the MIP holds the GIL, so it waits until the search has run some ten times as long."""
_MIP_HURRY = 5
_MIP_WITHOUT_ROSTER = 8
"""With no roster yet, the MIP waits so many times less and has this priority."""
_WHOLE_MIP_AFTER_SECONDS = 1
"""Most small wards are proved by then without it."""

_SMALL_TREE = 15
"""Branching's priority in a small ward, whose tree ends quickly."""
_PROOF = 25
_ITERATIONS_A_STEP = 8000
"""Its priority once better rosters have stopped coming, if the time limit allows so many iterations
for each penalty step of the gap. With fewer a proof is less likely, and it gets that much less."""
_NEAR = 1.5
_NEAR_GAP = 3
"""Its priority before that, if the gap is so small that a few nodes may close it."""


def priorities(stages: Stages) -> dict[str, float]:
    """By the names of `Stages.by_name`, with 0 for a stage that cannot run now."""
    now = _USUAL | _rounding(stages) | _branching(stages)
    if stages.state.penalty is None:
        now["mip"] = _MIP_WITHOUT_ROSTER
    ready = _readiness(stages)
    return {name: priority * ready.get(name, True) for name, priority in now.items()}


def _readiness(stages: Stages) -> dict[str, bool]:
    state, root = stages.state, stages.root
    has_roster = state.penalty is not None
    has_tried = sum(stages.tries.values()) >= (1 if stages.is_hospital else _OPENING_TRIES)
    has_parent = has_tried and state.incumbent.infeasibility < math.inf
    return {
        "relaxation": not root.busy.locked() and not root.has_converged,
        "causes": has_tried and not has_roster,
        "branching": has_roster and root.tree is not None and root.tree.is_alive,
        "windows": has_parent,
        "mip": has_tried and _is_time_for_mip(stages),
        "subproblems": has_parent and has_roster,
    }


def _is_time_for_mip(stages: Stages) -> bool:
    job, hurry = stages.job, _MIP_HURRY if stages.state.penalty is None else 1
    wait = max(_MIP_SECONDS_A_CELL * job.cells / hurry, _WHOLE_MIP_AFTER_SECONDS)
    return stages.mip_fits and job.is_small and job.state.used() > wait


def _rounding(stages: Stages) -> dict[str, float]:
    """More for whichever way of rounding the root relaxation has been giving better rosters."""
    if stages.is_hospital and stages.state.penalty is not None:
        return _IN_A_HOSPITAL
    dives, descents = (median([*stages.fresh[name]] or [math.inf]) for name in ("dives", "rounds"))
    return _DIVES_LEAD if dives < descents else _DESCENTS_LEAD if descents < dives else {}


def _branching(stages: Stages) -> dict[str, float]:
    state = stages.state
    if stages.cells <= SMALL_CELLS:
        return {"branching": _SMALL_TREE}
    gap = max(1, (state.upper_bound() - state.lower_bound) / state.step)
    if state.is_stale() and gap < math.inf:
        iterations = state.limit / stages.root.iteration_seconds
        return {"branching": _PROOF * min(1, iterations / (_ITERATIONS_A_STEP * gap))}
    return {"branching": _NEAR} if gap <= _NEAR_GAP else {}
