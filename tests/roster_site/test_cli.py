"""`score` and `convert`, and what all commands share."""

import io
import json
import os
import re
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from roster_site.cli import main
from solver_core import dump_roster, problem_from_dict, read_problem, write_roster
from tests.fixtures import inrc2
from tests.solver_core.duties import one_day, role, ward_file
from tests.solver_core.formats.samples import ROWS, full_ward

ROOT = Path(__file__).resolve().parents[2]


def examples(page):
    return re.findall(r"```json\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    ward = full_ward()
    ward["nurses"][1]["name"] = "[red]\x1b[2J\nBo"
    (tmp_path / "ward.json").write_text(json.dumps(ward))
    (tmp_path / "roster.xml").write_bytes(dump_roster(problem_from_dict(ward), ROWS, "xml"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_manuals_example_scores_as_it_says(folder, capsys):
    for name, text in zip(("march.json", "roster.json"), examples("files.md"), strict=True):
        (folder / name).write_text(text)
    assert main(["score", "march.json", "roster.json", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(examples("command-line.md")[0])


def test_score_shows_the_table_the_sentences_and_the_open_shifts(capsys):
    assert main(["score", "ward.json", "roster.xml"]) == 0
    out = capsys.readouterr().out
    assert re.search(r"Zoë Müller +E  N  -  -  E  E  - +\d+\n", out)
    assert "hard  Is on leave on Sat 6 Mar, but works Night." in out
    assert "- Early on Tue 2 Mar is short of 1 nurse" in out
    assert "Infeasible" in out.splitlines()[-1]


def test_score_says_who_has_which_role_and_what_can_never_be_filled(folder, capsys):
    cover = [{"shift": "E", "max": 2}, role("charge"), role("triage", 2)]
    skills = {"ana": "charge triage", "ben": "charge", "cleo": "triage"}
    (folder / "roles.json").write_text(json.dumps(ward_file(skills, cover, open_shift_weight=9)))
    roster = {"format": "wardplan-roster/1", "rows": one_day(ana="E", ben="E", cleo="-")}
    (folder / "roster.json").write_text(json.dumps(roster))
    main(["score", "roles.json", "roster.json"])
    out = capsys.readouterr().out
    assert "Roles\n- Early on Mon 1 Mar. charge: ben; triage: ana\n" in out
    assert "1 nurse in the role charge, but allows 2 nurses in all." in out
    assert "E+C = Early + On call" in out
    main(["score", "roles.json", "roster.json", "--json"])
    assert [each["nurse"] for each in json.loads(capsys.readouterr().out)["roles"]] == [
        "ben",
        "ana",
    ]


def test_names_stay_text_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    main(["score", "ward.json", "roster.xml"])
    out = capsys.readouterr().out
    assert "[red] [2J Bo" in out
    assert "\x1b[2J" not in out


def test_uncounted_rules_are_named_unless_they_are_counted(capsys):
    main(["score", "ward.json", "roster.xml", "--json"])
    assert "max_weekends_in_four" in capsys.readouterr().err
    main(["score", "ward.json", "roster.xml", "--json", "--all-rules"])
    assert capsys.readouterr().err == ""


def test_convert_lists_its_losses(capsys):
    assert main(["convert", "ward.json", "ward.xml"]) == 0
    assert "- Cover by skill (senior) is left out." in capsys.readouterr().err
    assert main(["convert", "ward.xml", "ward.txt"]) == 0
    assert capsys.readouterr() == ("", "Wrote ward.txt\n")
    assert read_problem("ward.txt") == read_problem("ward.xml")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("score none.json roster.xml", "none.json: cannot be read"),
        ("score ward.json ward.json", "ward.json: format: this is a ward file"),
        ("solve roster.xml", "roster.xml: line 2: this is a solution"),
        ("solve ward.json --output none/roster.xml", "none/roster.xml: cannot be written"),
        ("solve ward.json --output ./ward.json", "this is the input"),
        ("solve ward.json --time-limit nan", "expected a number of seconds above 0"),
        ("solve ward.json --workers 0", "expected a whole number from 1"),
        ("convert ward.json ward.pdf", "expected a name that ends in .xml or .txt or .json"),
        ("model ward.json ward.xml", "expected a name that ends in .lp or .mps"),
        ("slove ward.json", "invalid choice"),
    ],
)
def test_bad_input_is_one_line_and_status_2_and_writes_nothing(folder, capsys, command, message):
    before = set(folder.iterdir())
    assert main(command.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert set(folder.iterdir()) == before


def test_help_lists_every_command(capsys):
    assert main([]) == 0
    listed = re.findall(r"^    (\w+)  ", capsys.readouterr().out, re.MULTILINE)
    assert {"solve", "score", "convert", "model", "serve", "worker", "manage"} <= set(listed)


def test_scoring_loads_neither_django_nor_a_solver_and_survives_an_ascii_terminal():
    done = subprocess.run(
        [sys.executable, "-Ximporttime", "-m", "roster_site", "score", "ward.json", "roster.xml"],
        env=os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert "Zo? M?ller" in done.stdout
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "solver_core" in loaded
    assert not loaded & {"django", "numba", "pulp", "highspy"}


def test_an_inrc2_instance_is_converted_and_its_solution_scored(folder, capsys):
    instance = str(inrc2.FOLDER / inrc2.NAME)
    assert main(["convert", instance, "rowan.json"]) == 0
    assert read_problem("rowan.json") == read_problem(instance)
    write_roster(read_problem(instance), inrc2.ROWS, "solution")
    assert main(["score", "rowan.json", "solution", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["feasible"]
    assert main(["solve", instance, "--output", "missing/solution"]) == 2
    assert "missing/solution: cannot be written" in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no /dev/full")
def test_output_to_a_full_disk_gets_one_line(capsys):
    full = io.TextIOWrapper(io.FileIO("/dev/full", "w"), write_through=True)
    with full, redirect_stdout(full):
        assert main(["score", "ward.json", "roster.xml", "--json"]) == 2
    assert capsys.readouterr().err.endswith("the disk is full\n")
