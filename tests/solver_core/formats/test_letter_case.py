import json
import re
from pathlib import Path

import pytest

from solver_core import InputError, parse_problem, parse_roster, problem_from_dict, read_problem
from solver_core.formats.inrc2.folders import zipped
from solver_core.rules import RULES
from tests.solver_core.formats.samples import ROWS, WILLOW, full_ward

ROWAN = Path(__file__).with_name("rowan")
CASES = pytest.mark.parametrize("case", [str.lower, str.upper, str.swapcase])
WORDS = r"\b(\w*[a-z]day|Any|None|true|false|[A-Z_]{5,})\b"
TAGS = r"(?<=<)/?[A-Za-z]+|\b(ID|weight|on|index)(?==)"
LISTED = {"format", "time_zone", "week_start", "edges", "days", "weekend", "rule", "weight"}
LISTED |= {"starts", "of", "waive", "kind", "weekdays"}


def recased(path, case):
    pattern = f"{TAGS}|(?<=>){WORDS}" if path.suffix == ".xml" else WORDS
    return re.sub(pattern, lambda found: case(found[0]), path.read_text()).encode()


def shouted(value, case, key=""):
    if isinstance(value, list):
        return [shouted(each, case, key) for each in value]
    if isinstance(value, dict) and key != "rows":
        return {case(name): shouted(each, case, name) for name, each in value.items()}
    return case(value) if key in LISTED and isinstance(value, str) else value


@CASES
@pytest.mark.parametrize("kind", ["xml", "txt"])
def test_inrc_files(kind, case):
    instance, solution = WILLOW / f"instance.{kind}", WILLOW / f"solution.{kind}"
    problem = read_problem(instance)
    assert parse_problem(recased(instance, case)) == problem
    expected = parse_roster(solution.read_bytes(), problem)
    assert parse_roster(recased(solution, case), problem) == expected


@CASES
def test_inrc2_files(case):
    plain = {path.name: path.read_bytes() for path in ROWAN.iterdir()}
    other = {case(path.name): recased(path, case) for path in ROWAN.iterdir()}
    name = "rowan_0_3-7.zip"
    assert parse_problem(zipped(other), case(name)) == parse_problem(zipped(plain), name)


@CASES
def test_ward_and_roster_files(case):
    ward = full_ward() | {"week_start": "Sunday", "edges": "closed"}
    ward["contracts"][0]["week_start"] = "Tuesday"
    for part in (ward["baseline"], ward["pairs"][0], ward["requests"][0]):
        part["weight"] = "hard"
    problem = problem_from_dict(ward)
    assert problem_from_dict(shouted(ward, case)) == problem
    roster = {"format": "wardplan-roster/1", "start": "2027-03-01", "rows": ROWS}
    assert parse_roster(json.dumps(shouted(roster, case)).encode(), problem) == ROWS


def test_a_rules_key_is_of_one_kind_in_all_rules():
    """They share one reader for it."""
    kinds = {(each.name, each.kind) for rule in RULES.values() for each in rule.parameters()}
    named = [name for name, kind in kinds if kind not in ("count", "minutes", "number")]
    assert len(named) == len(set(named))


def test_a_key_or_attribute_in_two_cases_is_given_twice():
    with pytest.raises(InputError, match='the key "end" is given twice'):
        problem_from_dict(full_ward() | {"End": "2027-03-08"})
    xml = (WILLOW / "instance.xml").read_text().replace('<Shift ID="E"', '<Shift id="X" ID="E"')
    with pytest.raises(InputError, match="has the attribute ID twice"):
        parse_problem(xml.encode())


def test_a_files_own_ids_keep_their_case():
    with pytest.raises(InputError, match='unknown shift "e"; did you mean "E"'):
        problem_from_dict(full_ward() | {"cover": [{"shift": "e"}]})
    text = re.sub(r"\bN\b", "any", (WILLOW / "instance.txt").read_text())
    problem = parse_problem(re.sub(r"\bSenior\b", "Patterns", text).encode())
    rules = [rule for each in problem.contracts for rule in each.rules]
    assert any("any" in getattr(rule, "pattern", ()) for rule in rules)
    assert "Patterns" in {skill for nurse in problem.nurses for skill in nurse.skills}
