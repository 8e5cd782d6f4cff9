"""How real workers share the queue."""

from rostering.models import Mail, Run
from rostering.services.changes import sickness
from rostering.services.common import mail
from rostering.services.solving import runs
from tests.fixtures.rosters import march, rows
from tests.fixtures.worker import wait_for_a_roster, wait_for_end, wait_until

ENDLESS = {"method": "fix-and-optimize", "time_limit": 600}


def test_a_long_solve_delays_neither_a_repair_nor_mail(smtp, worker, published, unprovable, cast):
    long = wait_for_a_roster(runs.start_run(unprovable, cast.manager, **ENDLESS))

    sickness.mark_absent(published.period.ward.nurses.get(code="n2"), cast.manager, march(6))
    repair = wait_for_end(sickness.start_repair(published.period, cast.manager))
    assert (repair.state, repair.roster.source) == ("done", "repaired")
    assert rows(repair.roster)["n2"][5] == "-"
    assert repair.roster.feasible

    mail.post([Mail(to="bo@example.org", subject="Soon", text="", due_at=long.heartbeat)])
    wait_until(lambda: smtp.to("bo@example.org"))
    assert Run.objects.get(pk=long.pk).state == "running"


def test_an_idle_host_takes_the_next_run_and_each_is_solved_once(
    wardplan, period, unprovable, cast
):
    wardplan.worker()
    first = wait_for_a_roster(runs.start_run(unprovable, cast.manager, **ENDLESS))
    second = runs.start_run(period, cast.manager, time_limit=600)
    # Stray tasks, as after a crash.
    runs.enqueue(first)
    runs.enqueue(second)

    idle = wardplan.worker()
    assert f":{idle.pid}:" in wait_for_end(second).worker
    runs.stop_run(first, cast.manager)
    for run in (wait_for_end(first), second):
        assert (run.attempts, run.period.rosters.count()) == (1, 1)
