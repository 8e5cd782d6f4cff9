"""Crashes and races, with real processes. Each test ends only processes that it started."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from django.core.cache import cache
from django.urls import reverse
from django_q.models import OrmQ

from rostering.models import AuditEntry, Notice, Roster, Run
from rostering.services.changes import publishing
from rostering.services.common import tokens
from rostering.services.solving import queue, runs
from tests.fixtures.visitor import Visitor
from tests.fixtures.worker import (
    COMPILE_SECONDS,
    TEST_USERS,
    family,
    wait_for_a_roster,
    wait_for_end,
    wait_until,
    wait_until_gone,
)

QUICK = {"WARDPLAN_HEARTBEAT": "0.4"}


@pytest.fixture
def run(wardplan, published, unprovable, cast):
    """A queued run that goes on until it is stopped. Nothing published may change meanwhile."""
    before = list(Roster.objects.published().values())
    yield runs.start_run(unprovable, cast.manager, method="fix-and-optimize", time_limit=600)
    assert list(Roster.objects.published().values()) == before


def solver_of(process):
    def find():
        everyone = family(process.pid)
        warm = {each.pid for each in everyone if "warm_solver" in each.command}
        return [it for it in everyone if it.parent in warm or it.command.endswith("solver_process")]

    return wait_until(find, COMPILE_SECONDS)[0]


def task_of(solver, members):
    """The process of the cluster that writes to the solver's input."""
    if "warm_solver" not in solver.command:
        return solver.parent
    pipe = Path(f"/proc/{solver.pid}/fd/0").readlink()
    return next(
        each.pid
        for each in members
        if pipe in map(Path.readlink, Path(f"/proc/{each.pid}/fd").iterdir())
    )


def kill(*pids):
    for pid in pids:
        os.kill(pid, signal.SIGKILL)


def check_it_resumes(run):
    """`run` is as it was read before the fault."""
    stored = Run.objects.filter(pk=run.pk, state="running", attempts__gt=run.attempts)
    wait_until(stored.exists)
    penalty, seconds = run.penalty, stored.get().seconds
    wait_until(stored.filter(seconds__gt=seconds).exists)
    runs.stop_run(run, None)
    assert wait_for_end(run).state == "stopped"
    assert run.period.rosters.get().penalty <= penalty


def test_a_killed_solver_resumes_and_in_the_end_fails_with_its_best_roster(worker, run):
    best = wait_for_a_roster(run).penalty
    for attempt in range(1, queue.MAX_ATTEMPTS + 1):
        wait_until(Run.objects.filter(state="running", attempts=attempt).exists)
        kill(solver_of(worker).pid)
    assert wait_for_end(run).state == "failed"
    assert "stopped unexpectedly" in run.error
    assert run.roster.penalty <= best


@pytest.mark.parametrize("victim", ["busy", "idle", "sentinel"])
@pytest.mark.any_database
def test_a_killed_process_of_the_cluster(worker, run, victim):
    wait_for_a_roster(run)
    solver = solver_of(worker)
    _, sentinel, *members = (it for it in family(worker.pid) if "rostering." not in it.command)
    busy = task_of(solver, members)
    idle = next(each for each in members if each.pid != busy)
    kill({"busy": busy, "idle": idle.pid, "sentinel": sentinel.pid}[victim])
    wait_until_gone([sentinel, *members, solver])
    check_it_resumes(run)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps a warm solver")
@pytest.mark.any_database
def test_runs_fork_from_the_warm_solver_and_go_on_without_it(worker, run):
    wait_for_a_roster(run)
    first = solver_of(worker)
    assert "warm_solver" in first.command
    # A solver that cannot notice its input close is killed all the same.
    os.kill(first.pid, signal.SIGSTOP)
    _, _sentinel, *members = (it for it in family(worker.pid) if "rostering." not in it.command)
    kill(task_of(first, members))
    wait_until_gone([first])

    second = solver_of(worker)
    run.refresh_from_db()
    kill(second.parent, second.pid)
    check_it_resumes(run)
    wait_until(lambda: any("warm_solver" in each.command for each in family(worker.pid)))


@pytest.mark.parametrize("victims", [slice(1), slice(None)], ids=["its parent", "all of it"])
def test_another_host_takes_over_from_a_killed_worker(wardplan, run, victims):
    lost = wardplan.worker()
    wait_for_a_roster(run)
    processes = family(lost.pid)
    kill(*(each.pid for each in reversed(processes[victims])))
    wait_until_gone(processes)
    wardplan.worker(**QUICK)
    check_it_resumes(run)


@pytest.mark.any_database
def test_a_killed_web_server_leaves_no_process_and_the_run_goes_on_later(wardplan, run):
    server = wardplan.serve()
    solver_of(server)
    wait_for_a_roster(run)
    processes = family(server.pid)
    server.kill()
    wait_until_gone(processes)
    run.refresh_from_db()
    assert (run.state, run.attempts) == ("queued", 0)
    wardplan.serve()
    check_it_resumes(run)


@pytest.mark.any_database
def test_a_run_outlasts_a_restart_of_the_database(wardplan, new_install, postgres, run, tmp_path):
    def stored(column):
        return postgres.query(f"SELECT {column} FROM rostering_run")[0][0]

    moved = {"DATABASE_URL": postgres.url, **TEST_USERS}
    wardplan.run("backup", tmp_path / "backup")
    new_install.run("restore", tmp_path / "backup", **moved)
    server = new_install.serve(**moved)
    manager, solver = Visitor(server.address, "manager"), solver_of(server)
    best = wait_until(lambda: stored("penalty"))

    postgres.server.stop()
    try:
        health = Visitor(server.address).get("/health/")
        assert (health.status_code, health.json()["database"]) == (503, False)
    finally:
        postgres.server.start()

    assert manager.submit(reverse("run-stop", args=[run.pk])).status_code == 302
    wait_until(lambda: stored("state") == "stopped")
    wait_until_gone([solver])
    assert stored("attempts") == 1
    assert postgres.query("SELECT penalty FROM rostering_roster WHERE run_id > 0")[0][0] <= best
    # The queue works again too.
    assert manager.submit(run.period.get_absolute_url(), time_limit=10).status_code == 302
    wait_until(lambda: postgres.query("SELECT 1 FROM rostering_run WHERE state = 'running'"))
    assert manager.get("/health/").ok


def press_together(wardplan, cast, path, **form):
    """Two managers each press twice, all at once."""
    address = wardplan.serve("--no-worker").address
    visitors = [Visitor(address, user.username) for user in (cast.manager, cast.second_manager) * 2]
    ready = threading.Barrier(len(visitors))

    def press(visitor):
        ready.wait()
        return visitor.submit(path, **form)

    with ThreadPoolExecutor(len(visitors)) as pool:
        return {
            (each.status_code, each.headers.get("Location")) for each in pool.map(press, visitors)
        }


def test_pressing_solve_twice_makes_one_run(wardplan, period, cast):
    answers = press_together(wardplan, cast, period.get_absolute_url(), time_limit=10)
    assert answers == {(302, Run.objects.get().get_absolute_url())}
    assert OrmQ.objects.count() == 1


def test_publishing_twice_at_once_publishes_once(wardplan, roster, cast):
    path, seen = reverse("roster-publish", args=[roster.pk]), publishing.preview(roster).token
    assert press_together(wardplan, cast, path, seen=seen) == {(302, roster.get_absolute_url())}
    assert Roster.objects.published().get() == roster
    assert AuditEntry.objects.filter(action__endswith="published").count() == 1
    assert Notice.objects.filter(user=cast.nurse).count() == 1


def test_killed_web_processes_are_replaced_and_the_throttle_keeps_its_count(wardplan, cast):
    server = wardplan.serve("--no-worker", WARDPLAN_WEB_PROCESSES="2")
    token = {"Authorization": f"Bearer {tokens.add_api_token(cast.manager, 'A script')[1]}"}
    cache.clear()

    def export():
        path = "/api/v1/periods/0/export/ward.json"
        return Visitor(server.address).get(path, headers=token).status_code

    assert {export() for _ in range(30)} == {404}
    _, *killed = family(server.pid)
    assert len(killed) == 2
    kill(*(each.pid for each in killed))
    wait_until_gone(killed)
    assert export() == 429
    wait_until(lambda: len(family(server.pid)) == 3)
    cache.clear()


@pytest.mark.any_database
def test_a_solver_gives_way_to_other_sessions_too(worker, run):
    wait_for_a_roster(run)
    pid = solver_of(worker).pid
    assert os.getpriority(os.PRIO_PROCESS, pid) > os.getpriority(os.PRIO_PROCESS, 0)
    if (group := Path(f"/proc/{pid}/autogroup")).exists():
        assert group.read_text().split()[-1] == str(runs.SOLVE_NICENESS)
