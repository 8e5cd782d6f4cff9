"""The benchmark's own bookkeeping. Nothing here is timed."""

import subprocess
import sys

import pytest

from benchmarks.records import Run, read_runs
from benchmarks.report import against_peers
from benchmarks.variations import SCALE, multiplied, scaled
from solver_core import read_problem, score, solve


def test_a_benchmark_resumes_and_is_reported(shared, tmp_path):
    results = tmp_path / "runs.jsonl"

    def command(module, *words):
        line = [sys.executable, "-m", f"benchmarks.{module}", *words, "--results", results]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout

    first = ("run", "sprint01", "--seconds", "300", "--variation", "scaled", "--solvers", "auto")
    command(*first)
    assert len(command(*first, "auto/no-windows+dives").splitlines()) == 1
    whole, ablated = read_runs(results)
    assert whole.penalty == ablated.penalty == 56 * SCALE
    assert "dives" not in ablated.stages
    assert "windows" not in ablated.stages
    assert "| sprint | scaled | auto |  | 1 | 0 | 1 | 1 | 0.00% |" in command("report")


def test_auto_is_held_against_the_best_peer_and_not_the_slowest():
    def run(solver, *trace):
        plan = {"instance": "a", "solver": solver, "seed": 0, "seconds": 60, "workers": None}
        rest = {"status": "feasible", "bound": 0, "took": 60, "megabytes": 0, "stages": {}}
        return Run(**plan, **rest, penalty=trace[-1][1], trace=trace)

    peers = [run("mip", (50, 12)), run("cp-sat", (1, 30), (8, 10)), run("mip/cbc", (20, 10))]
    assert [*against_peers([run("auto", (1, 11), (2, 10), (3, 9)), *peers])] == [(peers[1], 8, 2)]
    assert [*against_peers([run("auto", (1, 11)), *peers])] == [(peers[1], 8, 60)]


@pytest.mark.parametrize(
    "name", ["inrc2010/instances/sprint_late01.xml", "wards/sized/general-24.json"]
)
def test_variations_keep_what_a_roster_costs(shared, name):
    problem = read_problem(shared / name)
    roster = solve(problem, method="greedy").roster
    penalty = score(problem, roster).penalty
    assert score(scaled(problem, 1), roster).penalty == SCALE * penalty
    copies = {f"{nurse}.{copy}": row for nurse, row in roster.items() for copy in range(3)}
    assert score(multiplied(problem, 3), copies).penalty == 3 * penalty
