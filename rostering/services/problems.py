"""From the models to the solver's `Problem`.

`load_inputs` reads the rows, `translate` restates them, and each of `DERIVATIONS` then adds
something that the site works out.
"""

import datetime as dt
import hashlib
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import solver_core
from rostering.models import Nurse, Period
from rostering.services.inputs import Inputs, load_inputs
from rostering.services.translation import translate
from solver_core.problem import Problem, Request

DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Plan:
    """A period's problem, with the targets that went into it (see `Snapshot.targets`)."""

    problem: Problem
    targets: dict[str, dict[str, float]] = field(default_factory=dict)

    def snapshot(self, variant: Problem | None = None) -> dict[str, Any]:
        """The `Snapshot` fields of a new run or roster. A repair passes its own `variant`."""
        data = solver_core.problem_to_dict(self.problem)
        return {
            "problem_data": solver_core.problem_to_dict(variant) if variant else data,
            "targets": self.targets,
            "inputs_digest": hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest(),
        }


def build_problem(period: Period) -> Problem:
    return build_plan(period).problem


def build_plan(period: Period) -> Plan:
    inputs = load_inputs(period)
    plan = Plan(translate(inputs))
    for derive in DERIVATIONS:
        plan = derive(plan, inputs)
    return plan


def _leave_outside_employment(plan: Plan, inputs: Inputs) -> Plan:
    added = (leave for nurse in inputs.nurses for leave in _not_employed(nurse, inputs.period))
    return replace(plan, problem=replace(plan.problem, requests=(*plan.problem.requests, *added)))


def _not_employed(nurse: Nurse, period: Period) -> Iterator[Request]:
    if nurse.first_day and nurse.first_day > period.start:
        yield Request(
            nurse=nurse.code, kind="leave", date=period.start, until=nurse.first_day - DAY
        )
    if nurse.last_day and nurse.last_day < period.end:
        yield Request(nurse=nurse.code, kind="leave", date=nurse.last_day + DAY, until=period.end)


def _drop_leave_before_history(plan: Plan, inputs: Inputs) -> Plan:
    problem = plan.problem
    reach = max((len(nurse.history) for nurse in problem.nurses), default=0)
    requests = tuple(each for each in problem.requests if (problem.start - each.last).days <= reach)
    return replace(plan, problem=replace(problem, requests=requests))


def _count_all_rules(plan: Plan, inputs: Inputs) -> Plan:
    return replace(plan, problem=plan.problem.with_all_rules()) if inputs.ward.all_rules else plan


DERIVATIONS: tuple[Callable[[Plan, Inputs], Plan], ...] = (
    _leave_outside_employment,
    _count_all_rules,
    _drop_leave_before_history,
)
