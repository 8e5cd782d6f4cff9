import os

import pytest

from rostering.services.solving import runs
from tests.fixtures.worker import COMPILE_SECONDS, wait_for_end, wait_until


@pytest.mark.any_database
def test_a_broken_solver_fails_the_health_check_until_it_is_mended(
    wardplan, client, period, cast, tmp_path
):
    (broken := tmp_path / "numba.py").write_text("raise ImportError")
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    wardplan.worker(PYTHONPATH=path, WARDPLAN_HEARTBEAT="0.4")
    health = client.get("/health/")
    assert (health.status_code, health.json()["solver"]) == (503, False)
    run = wait_for_end(runs.start_run(period, cast.manager))
    assert run.error == "The solver failed. The server's log has details."
    broken.unlink()
    wait_until(lambda: client.get("/health/").status_code == 200, COMPILE_SECONDS)
