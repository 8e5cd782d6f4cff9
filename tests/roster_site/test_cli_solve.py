"""`solve` and `model` with the real solver."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from roster_site.cli import main
from solver_core import read_problem, read_roster, score, warm_up

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def cases(shared):
    return shared / "wards" / "cases"


def test_solve_prints_one_object_and_writes_the_roster(cases, tmp_path, capsys):
    ward, output = cases / "rest-between-shifts.json", tmp_path / "roster.txt"
    assert main(["solve", str(ward), "--time-limit", "20", "--json", "--output", str(output)]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["status"], found["penalty"], found["lower_bound"]) == ("optimal", 3, 3)
    assert 0 <= found["seconds_to_best"] <= found["seconds"]
    problem = read_problem(ward)
    assert read_roster(output, problem) == {k: tuple(row) for k, row in found["rows"].items()}
    assert score(problem, found["rows"]).penalty == 3


def test_solve_explains_an_open_shift(cases, capsys):
    assert main(["solve", str(cases / "short-staffed.json"), "--time-limit", "20"]) == 0
    out = capsys.readouterr().out
    assert "is short of 1 nurse: " in out
    assert out.splitlines()[-1].startswith("Penalty 1,000, proved optimal")


def test_an_impossible_ward_gives_causes_and_no_file(cases, tmp_path, capsys):
    command = ["solve", str(cases / "impossible-too-few.json"), "--output", f"{tmp_path}/r.json"]
    assert main([*command, "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["status"], found["penalty"]) == ("infeasible", None)
    assert found["causes"][0]["dates"] == ["2027-03-04"]
    assert main(command) == 1
    assert found["causes"][0]["text"] in capsys.readouterr().out
    assert list(tmp_path.iterdir()) == []


def test_an_unknown_method_is_refused_with_the_known_ones(cases, capsys):
    assert main(["solve", str(cases / "short-staffed.json"), "--method", "magic"]) == 2
    assert 'unknown method "magic"; expected one of auto' in capsys.readouterr().err


@pytest.mark.parametrize(("name", "section"), [("ward.lp", "Subject To"), ("ward.MPS", "COLUMNS")])
def test_model_writes_the_mip(cases, tmp_path, name, section):
    assert main(["model", str(cases / "short-staffed.json"), str(tmp_path / name)]) == 0
    assert section in (tmp_path / name).read_text()
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_ctrl_c_on_a_terminal_keeps_the_best_roster(shared, tmp_path):
    pty = pytest.importorskip("pty")
    warm_up()
    ward, output = shared / "wards/sized/general-24.json", tmp_path / "roster.json"
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "roster_site", "solve", ward, "--json", "--output", output]
    environment = os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        shown = b""
        while b"penalty" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"Wrote" not in shown:
            shown += os.read(screen, 4096)
        found = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, found["status"]) == (0, "feasible")
    problem = read_problem(ward)
    assert score(problem, read_roster(output, problem)).penalty == found["penalty"]
