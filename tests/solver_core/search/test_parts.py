"""Nurses who share no cover are searched apart, and their results add up."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver_core import CoverLine, Pair, score, solve
from solver_core.search.heuristics.greedy import greedy
from solver_core.search.kernels import parts as parts_module
from solver_core.search.kernels.parts import independent_parts
from solver_core.search.runtime.worker import by_kernels
from tests.fixtures.random_hospitals import tiny_hospital
from tests.fixtures.random_wards import duty_problem, random_problem, tight_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import optimum_by_mip

OPTIONS = {"work_limit": 60, "time_limit": math.inf}


def side_by_side(*wards):
    """One problem, in which each ward's cover counts only those with its skill."""
    nurses, contracts, cover, requests, pairs = [], [], [], [], []
    for at, ward in enumerate(wards):
        skills = (f"ward {at}",)
        contracts += (replace(each, id=f"{at}{each.id}") for each in ward.contracts)
        nurses += (
            replace(each, id=f"{at}{each.id}", contract=f"{at}{each.contract}", skills=skills)
            for each in ward.nurses
        )
        cover += (replace(each, skill=skills[0]) for each in ward.cover)
        requests += (replace(each, nurse=f"{at}{each.nurse}") for each in ward.requests)
        pairs += (
            replace(each, nurses=tuple(f"{at}{nurse}" for nurse in each.nurses))
            for each in ward.pairs
        )
    cover += (CoverLine(shift=shift.id) for shift in wards[0].shifts)
    joined = {"nurses": nurses, "contracts": contracts, "cover": cover, "requests": requests}
    return replace(wards[0], pairs=tuple(pairs), **{key: tuple(joined[key]) for key in joined})


def groups_of(problem):
    [worker] = workers_for(problem)
    return [part.nurses.tolist() for part in independent_parts(worker.model)]


@pytest.mark.parametrize("workers", [1, 3])
def test_parts_that_each_need_a_tree_are_proved_to_the_sum_of_their_optima(workers):
    wards = [tight_problem(seed) for seed in (1, 2, 3, 4, 6)]
    problem = side_by_side(*wards)
    assert len(groups_of(problem)) == len(wards)
    bounds, truth = [], sum(optimum_by_mip(ward)[0] for ward in wards)
    result = solve(
        problem, workers=workers, on_progress=lambda now: bounds.append(now.lower_bound), **OPTIONS
    )
    assert (result.status, result.penalty, result.lower_bound) == ("optimal", truth, truth)
    assert score(problem, result.roster).penalty == truth >= max(bounds)


def test_a_pair_or_a_line_for_everyone_joins_two_parts():
    problem = side_by_side(tight_problem(1), tight_problem(2))
    across = Pair(nurses=(problem.nurses[0].id, problem.nurses[-1].id), kind="apart", weight=1)
    *others, open_line = problem.cover
    assert len(groups_of(problem)) == 2
    assert len(groups_of(replace(problem, pairs=(across,)))) == 1
    assert len(groups_of(replace(problem, cover=(*others, replace(open_line, min=1))))) == 1


def test_nurses_who_stand_alone_make_one_part_and_parts_are_few(monkeypatch):
    alone = random_problem(0, nurses=5, days=4, shifts=1, rules=0, linked=False)
    assert groups_of(alone) == [[0, 1, 2, 3, 4]]
    monkeypatch.setattr(parts_module, "_MOST_PARTS", 2)
    problem = side_by_side(*(tight_problem(seed) for seed in range(5)))
    one, other = groups_of(problem)
    assert sorted(one + other) == [*range(len(problem.nurses))]


def test_the_parts_costs_add_up_even_with_roles_and_cover_that_nobody_can_give():
    split = 0
    for seed in range(12):
        duties = duty_problem(seed, nurses=4, days=5, shifts=("E", "L", "E+L"), rules=2, hard=0)
        problem = [duties, tiny_hospital(seed, wards=3)][seed % 2]
        if seed % 3 == 0:
            problem = side_by_side(tight_problem(seed), tight_problem(seed + 1))
        nobody = CoverLine(shift=problem.shifts[0].id, skill="nobody", preferred=1, under_weight=7)
        problem = replace(problem, cover=(*problem.cover, nobody))
        if solve(problem, method="greedy").status == "infeasible":
            continue
        [worker] = workers_for(problem)
        whole, parts = greedy(worker), independent_parts(worker.model)
        ranks = [by_kernels(part.model, whole.rows[part.nurses]).rank for part in parts]
        assert tuple(np.sum(ranks, axis=0)) == whole.rank
        split += len(parts) > 1
    assert split >= 4
