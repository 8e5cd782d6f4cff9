"""Nurse rostering as a library: read a problem, solve it, and explain any roster."""

from solver_core.errors import InputError
from solver_core.problem import (
    FREE,
    HARD,
    Baseline,
    Contract,
    CoverLine,
    Nurse,
    Pair,
    Pin,
    Problem,
    Request,
    Roster,
    Shift,
)
from solver_core.result import Cause, Progress, Result
from solver_core.rules import RULES, TITLES, Rule
from solver_core.scoring import Score, Violation, score

__all__ = [
    "FREE",
    "HARD",
    "RULES",
    "TITLES",
    "Baseline",
    "Cause",
    "Contract",
    "CoverLine",
    "InputError",
    "Nurse",
    "Pair",
    "Pin",
    "Problem",
    "Progress",
    "Request",
    "Result",
    "Roster",
    "Rule",
    "Score",
    "Shift",
    "Violation",
    "score",
]
