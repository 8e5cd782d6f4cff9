"""Several wards and a pool as one problem, in which each nurse has only her own cells."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.made_up import made_up_hospital
from solver_core import FREE, HARD, Baseline, Pair, Pin, check, problem_from_dict, score, solve
from solver_core.mip import model as mip_model
from solver_core.own_cells import own_cells
from solver_core.scoring import row_violations
from solver_core.search.bounds.relaxation import Relaxation
from solver_core.search.bounds.root import RootRelaxation
from solver_core.search.heuristics.greedy import greedy
from solver_core.search.heuristics.regions import Scene, some_days
from solver_core.search.heuristics.reworking import by_diving
from solver_core.search.heuristics.wards import a_ward, is_hospital, put_back
from solver_core.search.kernels.grouping import cover_constraints
from solver_core.search.kernels.model import candidate_of
from solver_core.search.runtime.parts import WardWorker
from solver_core.staffing import staffing_by_day
from solver_core.timeline import timelines
from tests.fixtures.random_hospitals import tiny_hospital
from tests.fixtures.random_wards import DUTIES, duty_problem
from tests.solver_core.search.workers import workers_for
from tests.solver_core.truth import optimum_by_mip

OPTIONS = {"workers": 1, "work_limit": 20, "time_limit": math.inf}


@pytest.mark.parametrize("seed", range(4))
def test_wards_with_a_pool_get_the_optimum_of_a_mip_with_every_cell(seed, monkeypatch):
    problem = tiny_hospital(seed)
    result = solve(problem, **OPTIONS)
    monkeypatch.setattr(mip_model, "own_cells", lambda _, lines: [problem.cells] * len(lines))
    truth, _ = optimum_by_mip(problem)
    assert (result.status, result.penalty, result.warnings) == ("optimal", truth, ())
    assert "mip" not in result.stages


def test_shifts_that_nobody_can_work_change_nothing_and_take_no_room():
    small, large = tiny_hospital(0), tiny_hospital(0, empty_wards=200)
    assert len(large.cells) > 400
    one, two = (workers_for(each)[0].model for each in (small, large))
    assert one.paths.cell_cost.size == two.paths.cell_cost.size == 6 * (6 * 3 + 2 * 5)
    assert one.paths.arcs.of.size == two.paths.arcs.of.size
    assert one.linking.slot.size == two.linking.slot.size
    best = solve(small, **OPTIONS)
    assert solve(large, **OPTIONS).penalty == best.penalty
    assert solve(large, method="mip").penalty == best.penalty


def test_wards_whose_shifts_behave_alike_share_their_graphs():
    [worker] = workers_for(replace(tiny_hospital(0, nurses=3), pins=()))
    layers = worker.model.paths.arcs.layers
    assert (layers[:9] == layers[0]).all()


def test_a_cell_that_is_left_out_breaks_a_hard_rule_on_every_day():
    left_out = 0
    for seed in range(40):
        problem = duty_problem(seed, nurses=3, days=3, shifts=(*DUTIES,), rules=4, hard=0.5)
        free = dict.fromkeys(problem.nurse_by_id, (FREE,) * 3)
        lines = timelines(problem)
        for line, own in zip(lines, own_cells(problem, lines), strict=True):
            for cell, day in ((c, day) for c in problem.cells if c not in own for day in range(3)):
                row = [cell if at == day else FREE for at in range(3)]
                found = score(problem, free | {line.nurse.id: row}).violations
                hard = [each for each in found if each.hard and each.rule != "open_shift"]
                assert any(problem.dates[day] in each.dates for each in hard), (seed, cell, day)
                left_out += 1
    assert left_out > 50


def test_a_published_row_leaves_its_nurse_only_the_cells_that_it_holds():
    row = ("w0N", FREE, FREE, FREE, FREE, "w0N")
    problem = replace(tiny_hospital(0), baseline=Baseline(weight=HARD, rows={"n1": row}))
    assert own_cells(problem, timelines(problem))[:2] == [(FREE, "w0D", "w0N"), (FREE, "w0N")]


def test_a_start_on_another_wards_shift_is_repaired():
    problem = tiny_hospital(1)
    start = dict.fromkeys(problem.nurse_by_id, ("w2D", *[FREE] * 5))
    assert any(each.hard for each in row_violations(timelines(problem)[0], start["n0"]))
    assert score(problem, solve(problem, start=start, method="greedy").roster).feasible


def test_a_pin_on_another_wards_shift_is_the_cause():
    problem = tiny_hospital(0)
    result = solve(replace(problem, pins=(Pin(nurse="n0", date=problem.start, shift="w1D"),)))
    [cause] = result.causes
    assert (cause.nurses, cause.rules) == (("n0",), ("pin", "skill"))


def test_each_cover_lines_constraint_counts_its_nurses():
    problem = tiny_hospital(2)
    [worker] = workers_for(problem)
    rows, constraints = greedy(worker).rows, cover_constraints(problem)
    activity = candidate_of(worker.model, rows).activity
    for day in staffing_by_day(problem, worker.state.roster(rows)):
        for need in (need for need in day.cover.needs if not need.line.role):
            assert activity[constraints[need.line.subject][need.day]] == day.count(need)


def test_counting_finds_the_ward_that_is_short():
    problem = tiny_hospital(0, wards=4)
    cover = tuple(replace(each, min=6) if each.shift == "w3N" else each for each in problem.cover)
    cause = check(replace(problem, cover=cover, open_shift_weight=None))[0]
    assert "need" in cause.text and "w3N" in cause.text


@pytest.mark.parametrize("seed", range(4))
def test_a_part_costs_a_change_as_the_whole_does_and_bounds_it(seed):
    [worker] = workers_for(tiny_hospital(seed, wards=6))
    one, other = greedy(worker), greedy(worker)
    nurses = worker.state.numbering.partners_of(1)
    part, rows = WardWorker(worker, nurses, one.rows), one.rows.copy()
    rows[nurses] = other.rows[nurses]
    before, after = part.submit(one.rows[nurses]), part.submit(rows[nurses])
    assert not np.array_equal(rows, one.rows)
    assert after.cost - before.cost == worker.submit(rows).cost - one.cost
    root = Relaxation(worker.model)
    root.advance(worker)
    relaxation = Relaxation.within(part, part.part.master_from(root.master))
    for _ in range(20):
        relaxation.advance(part)
    assert relaxation.value - 1 < relaxation.bound <= min(before.cost, after.cost) + 1e-6


def test_reworking_wards_improves_a_hospital():
    pair = Pair(nurses=("n0", "n1"), kind="together", weight=3)
    [worker] = workers_for(replace(tiny_hospital(0, wards=10, days=10), pairs=(pair,)))
    assert is_hospital(worker.state.numbering)
    first, root = greedy(worker), RootRelaxation(Relaxation(worker.model))
    root.open(worker)
    state = worker.state
    for _ in range(20):
        now = state.incumbent
        nurses, scene = a_ward(Scene(worker, now, root.master, root.shares))
        assert len(nurses) < len(now.rows) / 3
        found = by_diving(scene, some_days(scene, 0.8), effort=1).found
        put_back(worker, nurses, scene.solution, found)
    assert score(state.problem, state.roster(state.incumbent.rows)).penalty == state.penalty
    assert state.penalty < first.cost


def test_a_made_up_hospital_of_sixty_wards_is_within_the_limits():
    problem = problem_from_dict(made_up_hospital(60))
    assert (len(problem.nurses), check(problem)) == (2280, ())
    assert max(map(len, own_cells(problem, timelines(problem)))) < 20 < 200 < len(problem.cells)
