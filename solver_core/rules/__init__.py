"""The rules that a contract or a nurse can have."""

from solver_core.phrases import say
from solver_core.rules import patterns, rest, runs, totals, weekends, weekly_rest
from solver_core.rules.base import Parameter, Rule

__all__ = ["RULES", "TITLES", "Parameter", "Rule"]

_CLASSES: tuple[type[Rule], ...] = (
    totals.MaxAssignments,
    totals.MinAssignments,
    totals.MaxMinutes,
    totals.MinMinutes,
    rest.MaxMinutesPerWeek,
    runs.MaxWorkRun,
    runs.MinWorkRun,
    runs.MaxFreeRun,
    runs.MinFreeRun,
    runs.MaxWeekendRun,
    runs.MinWeekendRun,
    totals.MaxWeekends,
    weekends.MaxWeekendsInFour,
    weekends.CompleteWeekend,
    weekends.IdenticalWeekend,
    weekends.NoNightBeforeFreeWeekend,
    rest.FreeDaysAfterNights,
    rest.NoNightBeforeLeave,
    rest.MinRest,
    weekly_rest.MinWeeklyRest,
    patterns.Skill,
    patterns.UnwantedPattern,
    totals.FairShare,
)

RULES: dict[str, type[Rule]] = {rule.name: rule for rule in _CLASSES}

TITLES: dict[str, str] = {
    **{name: rule.title for name, rule in RULES.items()},
    "day_off": say("Request for a day off"),
    "day_on": say("Request to work"),
    "shift_off": say("Request against a shift"),
    "shift_on": say("Request for a shift"),
    "leave": say("Leave"),
    "pin": say("Pinned cell"),
    "change": say("Change to the roster"),
    "cover": say("Cover"),
    "open_shift": say("Open shift"),
    "pair": say("Pair of nurses"),
}
"""A short title for every name that a penalty is reported under."""
