"""What must hold of a rule's own fields. `validation` checks the rest of a problem."""

from collections.abc import Collection
from typing import Any

from solver_core import limits
from solver_core.expectations import (
    each,
    expect_all_among,
    expect_among,
    expect_date,
    expect_flag,
    expect_list,
    expect_weight,
    expect_whole,
    unexpected,
)
from solver_core.phrases import grouped, say
from solver_core.problem import (
    Problem,
)
from solver_core.rules import RULES, Parameter, Rule
from solver_core.terms import ANY_SHIFT, FREE, WEEKDAYS

_PARAMETERS = {name: tuple(rule.parameters()) for name, rule in RULES.items()}


class RuleChecks:
    def __init__(self, problem: Problem) -> None:
        self.shifts = problem.shift_by_id
        self.pattern_cells: Collection[str] = dict.fromkeys((*problem.cells, ANY_SHIFT))

    def rule(self, rule: Rule) -> None:
        if not isinstance(rule, Rule):
            raise unexpected(say("a rule"), rule)
        expect_weight(rule.weight)
        expect_flag(rule.counted, "counted")
        for parameter in _PARAMETERS[rule.name]:
            value = getattr(rule, parameter.name)
            if value is not None or parameter.required:
                self.parameter(parameter, value)
        rule.check()

    def pattern_entry(self, entry: object) -> None:
        if isinstance(entry, list | tuple):
            most = limits.MAX_SHIFTS + len((FREE, ANY_SHIFT))
            expect_list(entry, "", most, least=1)
            expect_all_among(entry, "", self.pattern_cells, "shift", most)
        else:
            expect_among(entry, "", self.pattern_cells, "shift")

    def parameter(self, parameter: Parameter, value: Any) -> None:
        place = parameter.name
        match parameter.kind:
            case "count":
                expect_whole(value, place, parameter.most or limits.MAX_COUNT, parameter.least)
            case "minutes":
                expect_whole(value, place, parameter.most or limits.MAX_MINUTES)
            case "shifts":
                expect_all_among(value, place, self.shifts, "shift", limits.MAX_SHIFTS)
            case "pattern":
                expect_list(value, place, limits.MAX_PATTERN, least=1)
                each(value, place, self.pattern_entry)
            case "weekday":
                expect_among(value, place, WEEKDAYS, "weekday")
            case "weekdays":
                expect_all_among(value, place, WEEKDAYS, "weekday", len(WEEKDAYS))
            case "date":
                expect_date(value, place)
            case "choice":
                expect_among(value, place, parameter.choices, "choice")
            case "number":
                most = parameter.most or limits.MAX_COUNT
                if type(value) not in (int, float) or not 0 <= value <= most:
                    raise unexpected(
                        say("a number from 0 to %(most)s", most=grouped(most)), value, place
                    )
