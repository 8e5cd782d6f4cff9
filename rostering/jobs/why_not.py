"""A why-not, from the question as a run stores it to the answer as a run stores it."""

import datetime as dt
from dataclasses import asdict
from typing import Any

from rostering.jobs.job import Job
from solver_core import Problem, Request, Roster
from solver_core.toolkit import Answer, Fill, Goal, Grant, why_not


def answer(job: Job) -> dict[str, Any]:
    assert job.start is not None
    goal = goal_in(job.problem, job.input["goal"])
    found = why_not(job.problem, job.start, goal, time_limit=job.time_limit, stop=job.stop.is_set)
    return stored(found, job.problem, job.start)


def goal_in(problem: Problem, asked: dict[str, Any]) -> Goal:
    """Of a request, only the days that the problem still holds: the past is left out of it."""
    first = dt.date.fromisoformat(asked["date"])
    if "nurse" not in asked:
        return Fill(first, (frozenset(asked["shifts"]), asked["skill"], asked["role"]))
    last = dt.date.fromisoformat(asked["until"])

    def is_part(each: Request) -> bool:
        times = [] if each.is_calendar_day else [str(time) for time in each.times or ()]
        wish = {"nurse": each.nurse, "kind": each.kind, "shift": each.shift, "times": times}
        return first <= each.date <= each.last <= last and wish.items() <= asked.items()

    return Grant(tuple(filter(is_part, problem.requests)))


def stored(found: Answer, problem: Problem, cells: Roster) -> dict[str, Any]:
    changes = (
        {
            "nurse": nurse,
            "date": str(date),
            "before": cells[nurse][(date - problem.start).days],
            "after": cell,
        }
        for (nurse, date), cell in found.moves.items()
    )
    return {
        "status": found.status,
        "changes": list(changes),
        "penalty_change": found.penalty_change,
        "worse": [each.as_dict() | {"text": each.text} for each in found.worse],
        "at_least": found.at_least,
        "causes": [asdict(each) for each in found.causes],
    }
