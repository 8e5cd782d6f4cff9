"""The root relaxation's dual prices, and what a change to the problem is worth at them."""

import math
import time
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from solver_core.paths.build import PathBuilder
from solver_core.paths.workspace import workspace
from solver_core.problem import Problem
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.kernels.generation import linking_bound, nurses_bound
from solver_core.search.kernels.grouping import cover_constraints
from solver_core.search.kernels.master import empty_master
from solver_core.search.kernels.model import Model, build_model
from solver_core.search.runtime.moves import WIDE_BEAM
from solver_core.search.runtime.state import SearchState
from solver_core.search.runtime.worker import PathWorker


class Prices:
    """For a problem that has a roster. Raises `TooLarge` if its graphs do not fit."""

    def __init__(self, problem: Problem, seconds: float, stop: Callable[[], bool]) -> None:
        end, model = time.monotonic() + seconds, _model(problem)
        worker = PathWorker(SearchState(problem, seconds), np.random.default_rng(0), model)
        root = RootRelaxation(Relaxation(model))
        while not (root.has_converged or stop() or (root.master and time.monotonic() > end)):
            root.advance(worker)
        duals = (root.master or empty_master(model)).stability_centre
        self._problem = problem
        self._by_subject = {key: duals[at] for key, at in cover_constraints(problem).items()}
        self._before: dict[frozenset[str], float] = {}

    def worth(self, changed: Problem) -> float:
        """By how much the Lagrangian falls at these prices: an estimate, and no claim.

        It has a term for each nurse, so only those whom the change touches are priced.
        """
        problem = self._problem
        touched = frozenset(
            nurse.id
            for nurse in changed.nurses
            if nurse != problem.nurse_by_id.get(nurse.id)
            or changed.rules_of(nurse) != problem.rules_of(nurse)
        )
        # A model needs a nurse, and one who is on both sides cancels out.
        known = touched.intersection(problem.nurse_by_id) or frozenset([problem.nurses[0].id])
        if known not in self._before:
            self._before[known] = self._lagrangian(problem, known)
        return self._before[known] - self._lagrangian(changed, known | touched)

    def _lagrangian(self, problem: Problem, nurses: Collection[str]) -> float:
        part = replace(
            problem,
            nurses=tuple(each for each in problem.nurses if each.id in nurses),
            requests=tuple(each for each in problem.requests if each.nurse in nurses),
            pins=tuple(each for each in problem.pins if each.nurse in nurses),
            pairs=(),
        )
        paths = list(PathBuilder(part).everyone())
        if any(each.is_plainly_empty for each in paths):
            return math.inf
        model = build_model(part, paths)
        master = empty_master(model)
        duals = np.zeros_like(master.dual)
        for subject, at in cover_constraints(part).items():
            duals[at] = self._by_subject.get(subject, 0.0)
        space, halt = workspace(model.paths), np.zeros(1, np.int64)
        bound = linking_bound(model.linking, duals)
        return float(bound + nurses_bound(model, master, duals, space, WIDE_BEAM, halt))


def _model(problem: Problem) -> Model:
    return build_model(problem, list(PathBuilder(problem).everyone()))
