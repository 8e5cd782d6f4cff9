"""Local search from one roster to another. Each move submits what it finds."""

import math
from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Ints
from solver_core.paths.narrowing import Kept
from solver_core.search.kernels.descent import Schedule, coordinate_descent
from solver_core.search.kernels.exchanging import exchange_cells, trail
from solver_core.search.kernels.master import RestrictedMaster, heaviest_rows
from solver_core.search.kernels.model import Candidate, Model, candidate_of
from solver_core.search.runtime import work
from solver_core.search.runtime.state import Solution
from solver_core.search.runtime.worker import PathWorker, stretches

BEAM_WIDTH = 16
"""Labels a day wherever a good row soon is worth more than the best row later."""
WIDE_BEAM = 4 * BEAM_WIDTH
"""Labels a day for a last polish or a bound, where a missed row costs more."""

_DETOUR = 4.0
"""Cell prices move further in a descent than in a dive, so its graphs are narrowed less."""
_EXACT_RHO = 1e9
"""A penalty parameter so large that a cell costs just what it adds to the penalty."""
_POLISH_SWEEPS = 8
_REPAIR_SWEEPS = 3
"""A polish ends once nobody moves. A repair is shorter, since the first roster waits for it."""

_ENFORCING_SWEEPS = 60
_ENFORCING_DUAL_STEP = 0.3
_ENFORCING_NOISE = 0.05
"""In units. A little noise keeps equal nurses from all making the same move."""
FIRM_RHO = 2.0
"""In units: a penalty parameter at which one nurse too few outweighs a light penalty."""
_SETTLING_GROWTH = 1.1
_REPAIRING_GROWTH = 1.3
"""Of the penalty parameter, each sweep. Slow growth lets rows adapt; fast growth ends sooner."""

_BALANCING_TRIES = 10
_BALANCING_PARTNERS = 20
"""Each cell is offered about so many times to each other nurse, counting so many at most."""
_MOST_BALANCING_TRIES = 5_000_000
"""Some seconds' worth. In a very large problem, better stages are waiting."""


class DescentSettings(NamedTuple):
    """The penalty parameter grows from `first` to `last`. It and `noise` are in model units."""

    first: float
    last: float
    dual_step: float
    noise: float

    def schedule(self, unit: float, sweeps: int, start: int, stop: int) -> Schedule:
        """For the stretch from `start` to `stop` of a descent of so many sweeps."""
        growth = (self.last / self.first) ** (1 / sweeps)
        rho = self.first * unit * growth**start
        return Schedule(stop - start, rho, growth, self.dual_step, self.noise * unit, BEAM_WIDTH)


def polish(
    worker: PathWorker, rows: Ints, sweeps: int = _POLISH_SWEEPS, beam_width: int = WIDE_BEAM
) -> Solution:
    """Each nurse takes their cheapest row given the others. Rows that break a hard rule go."""
    worker.descent.dual[:] = 0
    rho = _EXACT_RHO * worker.model.unit
    schedule = Schedule(sweeps, rho, growth=1.0, dual_step=0.0, noise=0.0, beam_width=beam_width)
    return _descend(worker, rows, schedule)


def repair(worker: PathWorker, rows: Ints) -> Solution:
    """Polish, and where hard cover is still missed, let dual prices enforce it."""
    # One sweep mostly gives a roster, and in a long period that is worth handing in at once.
    solution = polish(worker, rows, 1, BEAM_WIDTH)
    solution = polish(worker, solution.rows, _REPAIR_SWEEPS - 1, BEAM_WIDTH)
    if 0 < solution.infeasibility < math.inf:
        enforced = _enforce_cover(worker, solution.rows, FIRM_RHO, _REPAIRING_GROWTH)
        return min(solution, enforced, key=lambda each: each.rank)
    return solution


def lagrangian_descent(
    worker: PathWorker, master: RestrictedMaster, sweeps: int, settings: DescentSettings
) -> Solution:
    """Coordinate descent on the augmented Lagrangian, from a relaxation's heaviest columns."""
    model, descent = worker.model, worker.descent
    rows, descent.dual[:] = heaviest_rows(master), master.stability_centre
    candidate, found = candidate_of(model, rows), []
    kept = Kept(
        descent.order, candidate.rows.reshape(len(rows), 1, -1), np.ones_like(descent.order)
    )
    for start, stop in stretches(sweeps):
        schedule = settings.schedule(model.unit, sweeps, start, stop)
        with worker.narrowed(model, descent.dual, kept, _DETOUR) as near:
            done = _run(worker, near, candidate, schedule)
        found.append(worker.submit(descent.best_rows))
        if done < schedule.sweeps or worker.state.halted():
            break
    return min(*found, settle(worker, candidate.rows, settings.last), key=lambda each: each.rank)


def settle(worker: PathWorker, rows: Ints, rho: float) -> Solution:
    """End a descent or a dive: from `worker.descent.dual`, enforce cover and then polish."""
    return polish(worker, _enforce_cover(worker, rows, rho, _SETTLING_GROWTH).rows)


def balance(worker: PathWorker, solution: Solution) -> Solution:
    """Pass single shifts between nurses, on the same day, for as long as nothing gets dearer."""
    if solution.infeasibility == math.inf:
        return solution
    model, state, candidate = worker.model, worker.state, candidate_of(worker.model, solution.rows)
    tries = _BALANCING_TRIES * solution.rows.size * min(len(solution.rows), _BALANCING_PARTNERS)
    tries = min(tries, _MOST_BALANCING_TRIES)
    exchange_cells(
        model, state.numbering, candidate, trail(model), tries, worker.kernel_rng, state.halt
    )
    worker.add_work(tries * work.EXCHANGE_SECONDS)
    return worker.submit(candidate.rows)


def _enforce_cover(worker: PathWorker, rows: Ints, rho: float, growth: float) -> Solution:
    unit = worker.model.unit
    noise = _ENFORCING_NOISE * unit
    schedule = Schedule(
        _ENFORCING_SWEEPS, rho * unit, growth, _ENFORCING_DUAL_STEP, noise, BEAM_WIDTH
    )
    return _descend(worker, rows, schedule)


def _descend(worker: PathWorker, rows: Ints, schedule: Schedule) -> Solution:
    _run(worker, worker.model, candidate_of(worker.model, rows), schedule)
    return worker.submit(worker.descent.best_rows)


def _run(worker: PathWorker, model: Model, candidate: Candidate, schedule: Schedule) -> int:
    sweeps = coordinate_descent(
        model,
        candidate,
        worker.descent,
        worker.space,
        schedule,
        worker.kernel_rng,
        worker.state.halt,
    )
    worker.add_sweeps(sweeps)
    return sweeps
