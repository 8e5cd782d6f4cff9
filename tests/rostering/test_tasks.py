"""Runs in a real django-q2 worker."""

import json

from rostering.models import Run, Worker
from rostering.services.files.files import import_ward
from rostering.services.solving import runs
from solver_core import solve
from tests.fixtures.site import SMALL_WARD
from tests.fixtures.worker import wait_for_a_roster, wait_for_end, wait_until


def test_parallel_fix_and_optimize_improves_a_greedy_roster(worker, unprovable, cast):
    run = runs.start_run(unprovable, cast.manager, method="fix-and-optimize", time_limit=600)
    greedy = solve(run.problem, method="greedy", seed=run.seed, time_limit=600).penalty
    wait_until(Run.objects.filter(penalty__lt=greedy).exists, seconds=300)
    runs.stop_run(run, cast.manager)
    wait_for_end(run)

    assert run.roster.feasible
    assert run.roster.penalty == run.penalty < greedy
    assert run.stages.keys() & {"days", "nurses", "mixed", "rins"}
    assert not run.stages.keys() & {"windows", "rounds", "branching"}


def test_stopping_keeps_the_best_roster(worker, unprovable, cast):
    run = runs.start_run(unprovable, cast.manager, method="fix-and-optimize", time_limit=600)
    wait_for_a_roster(run)
    seen = run.penalty
    runs.stop_run(run, cast.manager)
    wait_for_end(run)
    assert run.state == "stopped"
    assert run.roster.penalty <= seen
    assert run.stages, "the solver reported its result, and was not killed for ignoring the stop"


def test_a_worker_that_shuts_down_hands_its_run_back(worker, unprovable, cast):
    run = runs.start_run(unprovable, cast.manager, method="fix-and-optimize", time_limit=600)
    wait_for_a_roster(run)
    worker.terminate()
    assert worker.wait(30) == 0
    run = Run.objects.get()
    assert (run.state, run.attempts, len(run.cells)) == ("queued", 0, 8)
    assert not Worker.objects.exists()


def test_an_impossible_ward_shows_its_causes(worker, cast, manager_client):
    ward = {key: value for key, value in SMALL_WARD.items() if key != "open_shift_weight"}
    ward["cover"] = [*ward["cover"], {"shift": "D", "dates": ["2027-03-05"], "min": 3}]
    period = import_ward(json.dumps(ward).encode(), "ward.json", cast.manager)
    run = wait_for_end(runs.start_run(period, cast.manager))

    assert run.status == "infeasible"
    assert "2027-03-05" in run.causes[0]["dates"]
    text = manager_client.get(run.get_absolute_url()).text
    assert "No roster is possible" in text
    assert "5 Mar" in text
    # It is stored once, for readers of any language.
    assert run.causes[0]["text"].startswith("On Fri 5 Mar 2027, Day and Night need 4 nurses")
    text = manager_client.get(run.get_absolute_url(), headers={"Accept-Language": "de"}).text
    assert "Am Fr 5. Mär 2027 brauchen Day und Night 4 Pflegekräfte" in text
