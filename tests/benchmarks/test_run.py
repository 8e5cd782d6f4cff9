"""The benchmark's own bookkeeping. Nothing here is timed."""

import json
import subprocess
import sys

import pytest

import solver_core
from benchmarks import one_run, run, same_results
from benchmarks.made_up import made_up_ward
from benchmarks.pairs import ablation, design, speed_ups
from benchmarks.records import Run, read_runs
from benchmarks.repair import with_absence
from benchmarks.report import against_peers
from benchmarks.solvers import Task, load
from benchmarks.variations import SCALE, lengthened, multiplied, scaled
from solver_core import FREE, problem_from_dict, read_problem, score, solve
from tests.solver_core.formats.samples import WILLOW, WILLOW_OPTIMUM

INSTANCE = str(WILLOW / "instance.xml")


@pytest.fixture
def alder():
    return problem_from_dict(made_up_ward("alder-24"))


def call(monkeypatch, module, *words):
    monkeypatch.setattr(sys, "argv", [module.__name__, *map(str, words)])
    module.main()


def test_a_benchmark_resumes_and_is_reported(tmp_path):
    results = tmp_path / "runs.jsonl"

    def command(module, *words):
        line = [sys.executable, "-m", f"benchmarks.{module}", *words, "--results", results]
        return subprocess.run(line, check=True, capture_output=True, text=True).stdout

    first = ("run", INSTANCE, "--seconds", "300", "--variation", "scaled", "--solvers", "auto")
    command(*first)
    assert len(command(*first, "mip").splitlines()) == 1
    found = [(each.solver, each.penalty) for each in read_runs(results)]
    assert found == [("auto", WILLOW_OPTIMUM * SCALE), ("mip", WILLOW_OPTIMUM * SCALE)]
    assert "| files | scaled | auto |  | 1 | 0 | 1 | 1 | 0.00% |" in command("report")


def test_the_solver_is_handed_what_the_command_asked_for(monkeypatch, tmp_path):
    handed = {}

    def spy(problem, **options):
        handed.update(options)
        return solve(problem, method="greedy")

    def in_this_process(command, **_options):
        findings = one_run.measure(**json.loads(command[-1]))
        return subprocess.CompletedProcess(command, 0, json.dumps(findings))

    monkeypatch.setattr(solver_core, "solve", spy)
    monkeypatch.setattr(run.subprocess, "run", in_this_process)
    monkeypatch.setattr(one_run.gc, "freeze", lambda: None)
    settings = ("--solvers", "vnd/cbc", "--seeds", 5, "--workers", 3, "--seconds", 5000)
    call(monkeypatch, run, INSTANCE, *settings, "--results", tmp_path / "runs.jsonl")
    assert [handed[key] for key in ("method", "backend", "seed", "workers")] == ["vnd", "cbc", 5, 3]
    assert 4000 < handed["time_limit"] < 5000, "reading the file counts"


def test_a_stage_that_is_left_out_does_not_run(monkeypatch, alder):
    def repeatably(problem, **options):
        return solve(problem, work_limit=1, **options)

    monkeypatch.setattr(solver_core, "solve", repeatably)
    task = Task(alder, 600, 0, 1, lambda _progress: None, lambda: False)
    assert "dives" in load("auto")(task).stages
    assert "dives" not in load("auto/no-dives")(task).stages


def test_same_results_notices_another_roster(monkeypatch, tmp_path, capsys):
    def status(*words):
        with pytest.raises(SystemExit) as ended:
            call(monkeypatch, same_results, *words)
        return ended.value.code

    path = tmp_path / "before.json"
    assert not status("save", path, INSTANCE)
    assert not status("compare", path)
    saved = json.loads(path.read_text())
    saved[INSTANCE]["result"]["roster"] = "another"
    path.write_text(json.dumps(saved))
    assert status("compare", path)
    assert "1 of 1 differ" in capsys.readouterr().out


def test_a_repair_frees_the_nurse_and_keeps_the_past(alder):
    roster = solve(alder, method="greedy").roster
    pinned = {pin.nurse for pin in alder.pins}
    nurse = next(key for key, row in roster.items() if row[9] != FREE and key not in pinned)
    repaired = solve(with_absence(alder, roster, nurse, 9), method="greedy").roster
    assert tuple(repaired[nurse][9:12]) == (FREE,) * 3
    assert all(repaired[key][:9] == row[:9] for key, row in roster.items())


def test_auto_is_held_against_the_best_peer_and_not_the_slowest():
    def run(solver, *trace):
        plan = {"instance": "a", "solver": solver, "seed": 0, "seconds": 60, "workers": None}
        rest = {"status": "feasible", "bound": 0, "took": 60, "megabytes": 0, "stages": {}}
        return Run(**plan, **rest, penalty=trace[-1][1], trace=trace)

    peers = [run("mip", (50, 12)), run("cp-sat", (1, 30), (8, 10)), run("mip/cbc", (20, 10))]
    assert [*against_peers([run("auto", (1, 11), (2, 10), (3, 9)), *peers])] == [(peers[1], 8, 2)]
    assert [*against_peers([run("auto", (1, 11)), *peers])] == [(peers[1], 8, 60)]


@pytest.mark.parametrize("is_inrc", [True, False])
def test_variations_keep_what_a_roster_costs(alder, is_inrc):
    problem = read_problem(INSTANCE) if is_inrc else alder
    roster = solve(problem, method="greedy").roster
    penalty = score(problem, roster).penalty
    assert penalty > 0
    assert score(scaled(problem, 1), roster).penalty == SCALE * penalty
    copies = {f"{nurse}.{copy}": row for nurse, row in roster.items() for copy in range(3)}
    assert score(multiplied(problem, 3), copies).penalty == 3 * penalty


def test_a_longer_problem_repeats_its_requests_and_has_larger_totals(alder):
    longer = lengthened(alder, 3)
    assert (len(longer.dates), len(longer.requests)) == (84, 3 * len(alder.requests))
    assert solve(longer, method="greedy").roster


def test_runs_are_compared_with_their_partners_alone():
    def run(solver, seed, workers, *trace):
        plan = {"instance": "alder-24", "solver": solver, "seed": seed, "seconds": 10}
        rest = {"status": "feasible", "bound": 0, "took": 10, "megabytes": 0, "stages": {}}
        return Run(**plan, **rest, workers=workers, until_best=True, penalty=154, trace=trace)

    runs = [run("auto", seed, 1, (0.5 * (seed + 1), 154)) for seed in (0, 1)]
    runs += [run("auto/no-dives", seed, 1, (0.1, 154 * 1.02)) for seed in (0, 1, 2)]
    runs += [run("auto", 0, 2, (0.25, 154)), run("auto", 1, 2, (0.125, 154))]
    assert [*ablation(runs)] == [["dives", 2, "+2.00", "+2.00 to +2.00"]]
    assert [*speed_ups(runs)] == [[2, 2, "4.00", "2.00 to 8.00"]]

    # In a balanced mix, each stage is credited with just its own part.
    worth = {"dives": 3, "rounds": 0.5, "windows": 1}
    solvers = design([*worth])
    assert [sum(name in each for each in solvers) for name in worth] == [2, 2, 2]
    gaps = [sum(worth[name] for name in worth if name in each) for each in solvers]
    runs = [run(s, 0, 1, (0.1, 154 * (1 + g / 100))) for s, g in zip(solvers, gaps, strict=True)]
    assert {name: float(more) for name, _, more, _ in ablation(runs)} == worth


def test_a_roster_below_the_record_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(one_run, "NEW_RECORDS", tmp_path)
    monkeypatch.setattr(one_run.gc, "freeze", lambda: None)
    for record in (WILLOW_OPTIMUM, WILLOW_OPTIMUM + 1):
        one_run.measure(INSTANCE, "auto", 300, 0, 1, None, None, record)
        assert len([*tmp_path.iterdir()]) == record - WILLOW_OPTIMUM
    problem = read_problem(INSTANCE)
    kept = solver_core.read_roster(next(tmp_path.iterdir()), problem)
    assert score(problem, kept).penalty == WILLOW_OPTIMUM
