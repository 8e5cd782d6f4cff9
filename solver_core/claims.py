"""The self-check: what a search claims is held against the plain scorer before it is returned.

`optimal`, `infeasible` and a lower bound rest on the kernels or the MIP, which state every rule a
second time. If either is seen to disagree with the scorer, none of their proofs is trusted.
"""

import math
import os
from dataclasses import dataclass

from solver_core.phrases import grouped, joined, say
from solver_core.problem import Problem, Roster
from solver_core.result import Cause, Result
from solver_core.scoring import score

STRICT = "WARDPLAN_STRICT_CLAIMS"
"""With this variable of the environment set to 1, a failed check raises. Tests set it."""


class FalseClaim(RuntimeError):
    """The solver contradicted itself, which is a bug in it and no fault of the input."""


@dataclass(frozen=True, kw_only=True)
class Claims:
    """What a search ended with. Here a roster that breaks a hard rule costs infinity."""

    roster: Roster | None = None
    costs: tuple[float, ...] = ()
    """What the search and the kernels take that roster to cost."""
    bound: float = 0
    """The highest that was proved, not lowered to the cost of any roster."""
    causes: tuple[Cause, ...] = ()
    contradictions: tuple[str, ...] = ()
    """Those that the search noticed on its way."""


def true_cost(problem: Problem, roster: Roster | None) -> float:
    """By the plain scorer. Infinite without a roster, or for one that breaks a hard rule."""
    scored = None if roster is None else score(problem, roster)
    return scored.penalty if scored and scored.feasible else math.inf


def in_words(cost: float) -> str:
    return (
        say("breaks a hard rule")
        if cost == math.inf
        else say("has a penalty of %(cost)s", cost=grouped(round(cost)))
    )


def checked_result(
    problem: Problem, claims: Claims, start: Roster | None, start_cost: float
) -> Result:
    """The better of the search's roster and the start, with as much of the claims as holds up."""
    roster, cost = claims.roster, true_cost(problem, claims.roster)
    found = [
        say(
            "By the search its roster %(claimed)s, but by the scorer it %(cost)s.",
            claimed=in_words(claimed),
            cost=in_words(cost),
        )
        for claimed in claims.costs
        if not math.isclose(claimed, cost, rel_tol=0, abs_tol=0.5)
    ]
    if start_cost < cost:
        roster, cost = start, start_cost
    if cost < math.inf and (claims.causes or claims.bound == math.inf):
        found.append(say("The search ruled out every roster, but one keeps every hard rule."))
    elif claims.bound > cost:
        below = grouped(round(claims.bound))
        found.append(
            say(
                "The search ruled out penalties below %(below)s, but a roster %(cost)s.",
                below=below,
                cost=in_words(cost),
            )
        )
    warnings = tuple(
        joined(" ", (each, say("The proof is withdrawn.")))
        for each in dict.fromkeys((*claims.contradictions, *found))
    )
    if warnings and os.environ.get(STRICT) == "1":
        raise FalseClaim(" ".join(warnings))

    bound = 0 if warnings or claims.bound == math.inf else int(claims.bound)
    if cost < math.inf:
        return Result(
            status="optimal" if bound == cost and not warnings else "feasible",
            roster=roster,
            penalty=int(cost),
            lower_bound=bound,
            warnings=warnings,
        )
    if claims.causes and not warnings:
        return Result(status="infeasible", causes=claims.causes)
    return Result(status="unknown", lower_bound=bound, warnings=warnings)
