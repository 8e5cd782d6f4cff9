"""Small made-up wards for the tests of the file formats."""

from pathlib import Path
from typing import Any

from solver_core import Problem, dump_problem, parse_problem, problem_from_dict

ROWS = {"n1": ("E", "N", "-", "-", "E", "E", "-"), "n2": ("N", "-", "E", "E", "-", "N", "N")}

WILLOW = Path(__file__).with_name("willow")
"""Three nurses from Thursday to Monday, in INRC files that Wardplan's own writers did not make."""
WILLOW_PENALTIES = {
    "0": {"max_assignments": 2, "max_work_run": 3, "max_free_run": 8, "complete_weekend": 4}
    | {"unwanted_pattern": 7, "day_off": 10},
    "1": {"max_assignments": 2, "min_work_run": 1, "max_free_run": 8, "complete_weekend": 4}
    | {"day_on": 20, "shift_on": 40},
    "2": {"max_assignments": 2, "min_work_run": 1, "complete_weekend": 4, "skill": 6}
    | {"shift_off": 30},
}
"""Of its solution, worked out from the rules: 0 has NNE--, 1 has E--EE and 2 has -EN-E."""
WILLOW_PENALTY, WILLOW_OPTIMUM = 152, 27


def full_ward() -> dict[str, Any]:
    """A ward file that uses every key."""
    return {
        "format": "wardplan/1",
        "name": "Ward 7",
        "start": "2027-03-01",
        "end": "2027-03-07",
        "time_zone": "Europe/Berlin",
        "holidays": ["2027-03-03"],
        "open_shift_weight": 500,
        "shifts": [
            {"id": "E", "name": "Early", "start": "06:30", "end": "14:30", "paid_minutes": 450},
            {"id": "N", "name": "Night", "start": "22:00", "end": "06:30", "skills": ["senior"]},
            {"id": "S", "start": "09:00", "end": "17:00", "night": True, "pinned_only": True},
        ],
        "cover": [
            {"shift": "E", "min": 1, "max": 2, "preferred": 2, "under_weight": 3, "over_weight": 1},
            {"shift": "N", "days": ["Monday", "Friday"], "min": 1, "max": 1},
            {"shift": "N", "dates": ["2027-03-02"], "skill": "senior", "min": 1},
        ],
        "contracts": [
            {
                "id": "full",
                "name": "Full time",
                "weekend": ["Friday", "Saturday"],
                "rules": [
                    {"rule": "max_work_run", "limit": 5, "weight": "hard"},
                    {"rule": "min_rest", "limit": 660, "weight": 40},
                    {"rule": "unwanted_pattern", "pattern": ["N"], "starts": "Friday", "weight": 2},
                    {"rule": "max_weekends_in_four", "counted": False, "limit": 2, "weight": 1},
                ],
            }
        ],
        "nurses": [
            {
                "id": "n1",
                "name": "Zoë Müller",
                "contract": "full",
                "skills": ["senior"],
                "rules": [
                    {"rule": "fair_share", "of": "nights", "target": 1.5, "weight": 2},
                    {"rule": "max_assignments", "limit": 2, "shifts": ["N"], "weight": 7},
                ],
                "history": ["E", "-"],
                "waive": ["max_work_run", "leave", "pair"],
            },
            {"id": "n2", "contract": "full"},
        ],
        "requests": [
            {"nurse": "n1", "kind": "shift_off", "date": "2027-03-01", "shift": "N", "weight": 4},
            {
                "nurse": "n2",
                "kind": "leave",
                "date": "2027-03-06",
                "until": "2027-03-09",
                "paid_minutes": 300,
            },
        ],
        "pins": [{"nurse": "n2", "date": "2027-03-02", "shift": "S"}],
        "pairs": [{"nurses": ["n1", "n2"], "kind": "apart", "weight": 3}],
        "baseline": {"weight": 1, "rows": {"n1": list(ROWS["n1"])}},
    }


def ward_with_duties() -> dict[str, Any]:
    """The same with combined duties, roles, mentors, windows and requests for some hours."""
    ward = full_ward() | {"week_start": "Sunday"}
    ward["shifts"] += [
        {"id": "C", "start": "15:00", "end": "07:00", "standby": True, "paid_minutes": 120},
        {"id": "E+C", "parts": ["E", "C"]},
    ]
    ward["cover"] = [
        {"name": "Any", "shifts": ["E", "N"], "min": 0, "preferred": 1, "under_weight": 2},
        {"shift": "E", "role": "senior", "min": 1},
        {"shift": "C", "max": 1},
    ]
    ward["contracts"][0]["rules"] = [
        {"rule": "max_minutes", "limit": 2880, "window": 7, "step": 1, "weight": 5},
        {"rule": "min_assignments", "limit": 1, "window": 4, "anchor": "2027-01-04", "weight": 1},
        {"rule": "max_assignments", "limit": 1, "days": ["Sunday"], "window": 14, "weight": 2},
        {"rule": "min_weekly_rest", "limit": 2100, "weight": "hard"},
        {"rule": "max_weekends", "limit": 1, "window": 3, "weight": 4},
        {"rule": "unwanted_pattern", "pattern": [["N", "C"], "*"], "weight": 2},
    ]
    onward = {"rule": "max_work_run", "limit": 2, "following": 2, "weight": 3}
    ward["nurses"][1] |= {"supernumerary": True, "following": ["E", "-"], "rules": [onward]}
    hours = {"from": "08:00", "to": "12:00", "weight": 2}
    ward["requests"].append({"nurse": "n1", "kind": "day_off", "date": "2027-03-04"} | hours)
    ward["pins"].append({"nurse": "n1", "date": "2027-03-03", "shift": "E+C", "role": "senior"})
    ward["pairs"] = [{"nurses": ["n2", "n1"], "kind": "together", "weight": 3}]
    return ward


def inrc_ward() -> Problem:
    """What INRC keeps of the full ward."""
    return parse_problem(dump_problem(problem_from_dict(full_ward()), "xml"))
