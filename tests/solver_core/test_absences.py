"""Stand-ins and the reasons for open shifts."""

import datetime as dt
import json

import pytest

from solver_core import (
    FREE,
    InputError,
    open_shifts,
    problem_from_dict,
    read_problem,
    score,
    stand_ins,
)

TUESDAY = dt.date(2027, 3, 2)
ROWS = {
    "sick": "-E-",
    "away": "---",
    "tired": "N--",
    "spent": "E-E",
    "unwilling": "---",
    "free": "---",
    "spare": "-L-",
    "spare too": "-L-",
    "needed": "-N-",
}


def ward(cover=(), open_shift_weight=100):
    nurses = {name: {"id": name, "contract": "c"} for name in ROWS}
    nurses["spent"]["rules"] = [{"rule": "max_minutes", "limit": 960, "weight": "hard"}]
    nurses["spare"]["skills"] = nurses["away"]["skills"] = ["senior"]
    times = {"E": ("06:00", "14:00"), "L": ("14:00", "22:00"), "N": ("22:00", "06:00")}
    tuesday = [{"shift": shift, "dates": [str(TUESDAY)], "min": 1} for shift in times]
    tuesday[1] |= {"preferred": 2, "under_weight": 2}
    content = {
        "format": "wardplan/1",
        "start": "2027-03-01",
        "end": "2027-03-03",
        "open_shift_weight": open_shift_weight,
        "shifts": [{"id": id, "start": start, "end": end} for id, (start, end) in times.items()],
        "cover": [{"shift": shift} for shift in times] + tuesday + list(cover),
        "contracts": [{"id": "c", "rules": [{"rule": "min_rest", "limit": 660, "weight": "hard"}]}],
        "nurses": list(nurses.values()),
        "requests": [
            {"nurse": "away", "kind": "leave", "date": str(TUESDAY)},
            {"nurse": "unwilling", "kind": "day_off", "date": str(TUESDAY), "weight": 500},
        ],
    }
    return problem_from_dict(content)


def test_stand_ins_who_break_nothing_hard_come_first_by_cost():
    found = stand_ins(ward(), ROWS, "sick", TUESDAY)
    assert [(s.nurse, s.penalty_change, s.feasible, [v.rule for v in s.breaks]) for s in found] == [
        ("free", 0, True, []),
        ("spare", 2, True, ["cover"]),
        ("spare too", 2, True, ["cover"]),
        ("unwilling", 500, True, ["day_off"]),
        ("tired", 0, False, ["min_rest"]),
        ("spent", 0, False, ["max_minutes"]),
        ("away", 0, False, ["leave"]),
    ]
    assert [each.current for each in found[:2]] == [FREE, "L"]


def test_a_shift_cannot_spare_its_only_senior():
    problem = ward([{"shift": "L", "dates": [str(TUESDAY)], "skill": "senior", "min": 1}])
    moved = [
        each.nurse for each in stand_ins(problem, ROWS, "sick", TUESDAY) if each.current == "L"
    ]
    assert moved == ["spare too"]


def test_a_rule_that_was_already_broken_elsewhere_does_not_count_against_a_stand_in():
    rows = ROWS | {"spent": "LE-", "sick": "--E"}
    found = {each.nurse: each for each in stand_ins(ward(), rows, "sick", dt.date(2027, 3, 3))}
    assert [violation.rule for violation in found["spent"].breaks] == ["max_minutes"]


@pytest.mark.parametrize(
    ("nurse", "date", "message"),
    [
        ("nobody", TUESDAY, "unknown nurse"),
        ("free", TUESDAY, "free has no shift on Tue 2 Mar"),
        ("sick", dt.date(2027, 2, 28), "outside the period"),
    ],
)
def test_there_must_be_a_shift_to_stand_in_for(nurse, date, message):
    with pytest.raises(InputError, match=message):
        stand_ins(ward(), ROWS, nurse, date)


def test_stand_ins_agree_with_scoring_the_whole_roster(shared):
    compared = 0
    for line in (shared / "wards/mixed/scored.jsonl").read_text().splitlines():
        case = json.loads(line)
        problem, rows = read_problem(shared / f"wards/mixed/{case['ward']}.json"), case["rows"]
        before, day = score(problem, rows), len(problem.dates) // 2
        for nurse in [nurse for nurse, row in rows.items() if row[day] != FREE][:1]:
            for each in stand_ins(problem, rows, nurse, problem.dates[day]):
                changed = {name: list(row) for name, row in rows.items()}
                changed[nurse][day], changed[each.nurse][day] = FREE, rows[nurse][day]
                after = score(problem, changed)
                assert each.penalty_change == after.penalty - before.penalty
                assert set(each.breaks) <= set(after.violations) - set(before.violations)
                if before.feasible:
                    assert each.feasible == all(
                        v.nurse == nurse for v in after.violations if v.hard
                    )
                compared += 1
    assert compared > 200


def test_an_open_shift_says_why_each_nurse_did_not_take_it():
    rows = ROWS | {"sick": "---"}
    assert open_shifts(ward(), ROWS) == []
    (found,) = open_shifts(ward(), rows)
    assert (found.date, found.shift, found.skill, found.missing) == (TUESDAY, "E", None, 1)
    assert found.text == (
        "E on Tue 2 Mar is short of 1 nurse: sick and free could take it; away is on leave; "
        "tired must rest; spent has no hours or shifts left; unwilling would cost more than the "
        "open shift; spare, spare too and needed are on other shifts."
    )
    reasons = {reason.nurse: reason for reason in found.reasons}
    assert reasons.keys() == ROWS.keys()
    assert "No rest between N on Mon 1 Mar and E on Tue 2 Mar" in reasons["tired"].text


def test_cost_is_no_reason_where_cover_is_hard():
    (found,) = open_shifts(ward(open_shift_weight=None), ROWS | {"sick": "---"})
    assert {reason.nurse: reason.kind for reason in found.reasons}["unwilling"] == "available"


def test_an_open_shift_for_a_skill():
    problem = ward([{"shift": "E", "dates": [str(TUESDAY)], "skill": "senior", "min": 1}])
    (found,) = open_shifts(problem, ROWS)
    assert found.text == (
        "E on Tue 2 Mar is short of 1 nurse with the skill senior: away is on leave; "
        "spare is on another shift; 7 nurses lack the skill."
    )
