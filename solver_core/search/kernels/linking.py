"""The linking constraints, cover and pairs, each as a convex cost on a signed head count."""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import INF, Floats, Ints, inline, kernel

BREAKPOINTS = 3
"""A cover line has a minimum, a preferred number and a maximum."""
SLOPE = BREAKPOINTS
LEVEL = 2 * BREAKPOINTS + 1
"""Where the first slope and the first piece's value are in a row of `Linking.pieces`."""


class Roles(NamedTuple):
    """A graph whose nodes are linking constraints, with an edge from each pool to its roles.

    A pool counts the nurses on one shift and day who have the same choice of roles, and costs
    nothing itself. A role's activity is what the pools send it along the edges. Constraint `j` has
    the entries from `first[j]` to `first[j + 1]`, each an `edge` that leads to `other`.
    """

    first: Ints
    edge: Ints
    other: Ints
    pools: Ints
    roles: Ints


class Linking(NamedTuple):
    """Each count of some nurses on some cells has a constraint for each day, one after another.

    Nurse `n` has the memberships from `first[n]` to `first[n + 1]`, in groups such as everyone, a
    skill, a pool or a pair. Under membership `m`, holding her cell `c` on day `d` adds `sign[m]` to
    the activity of `slot[at[m] + c] + d`. Cells that the group does not count have the slot 0,
    which costs nothing. `is_pooled[m]` says that these constraints are pools. `settled` is the
    activity of nurses who are left out of the model.

    `pieces[constraint]` is its piecewise linear cost: three breakpoints, the four slopes around
    them, and the first piece's value at an activity of 0. A hard limit is a steep slope there, and
    is also in `lower` or `upper`. `costed` lists the constraints that can cost anything. Nurses of
    equal `nurse_class` count in the same constraints.
    """

    first: Ints
    at: Ints
    sign: Ints
    slot: Ints
    is_pooled: Ints
    settled: Floats
    pieces: Floats
    lower: Floats
    upper: Floats
    costed: Ints
    nurse_class: Ints
    roles: Roles


@inline
def constraint_cost(linking: Linking, constraint: int, activity: float) -> float:
    pieces = linking.pieces[np.uint64(constraint)]
    cost = pieces[LEVEL] + pieces[SLOPE] * activity
    for point in range(BREAKPOINTS):
        jump = pieces[SLOPE + point + 1] - pieces[SLOPE + point]
        cost += jump * max(0.0, activity - pieces[point])
    return cost


@inline
def dual_price(
    linking: Linking, constraint: int, activity: float, stability_centre: float, rho: float
) -> float:
    """The slope of the constraint's cost once the augmented Lagrangian has smoothed it.

    Across a breakpoint the dual price rises by the penalty parameter `rho` for each nurse, and
    equals `stability_centre` at the breakpoint itself. It never leaves the range of the slopes.
    """
    pieces = linking.pieces[np.uint64(constraint)]
    dual = pieces[SLOPE + BREAKPOINTS]
    for point in range(BREAKPOINTS - 1, -1, -1):
        ramp = stability_centre + rho * (activity - pieces[point])
        dual = max(min(ramp, dual), pieces[SLOPE + point])
    return dual


@inline
def is_costless(linking: Linking, constraint: int) -> bool:
    pieces = linking.pieces[np.uint64(constraint)]
    return bool(pieces[SLOPE] == pieces[SLOPE + BREAKPOINTS])


@inline
def constraint_bound(linking: Linking, constraint: int, dual: float) -> float:
    """The constraint's term of the Lagrangian bound: the least of cost minus `dual` times activity.
    `dual` must be within the slopes, so that a breakpoint attains it.
    """
    least = INF
    for point in range(BREAKPOINTS):
        activity = linking.pieces[constraint, point]
        least = min(least, constraint_cost(linking, constraint, activity) - dual * activity)
    return least


@kernel
def add_row(linking: Linking, nurse: int, row: Ints, share: float, activity: Floats) -> None:
    for member in range(linking.first[nurse], linking.first[nurse + 1]):
        slot = linking.slot[linking.at[member] :]
        for day in range(len(row)):
            activity[slot[row[day]] + day] += linking.sign[member] * share


@kernel
def linking_cost(linking: Linking, activity: Floats) -> tuple[float, float]:
    """By how many nurses the hard limits are missed, and the cost of all constraints."""
    infeasibility = cost = 0.0
    for constraint in linking.costed:
        infeasibility += max(
            0.0,
            linking.lower[constraint] - activity[constraint],
            activity[constraint] - linking.upper[constraint],
        )
        cost += constraint_cost(linking, constraint, activity[constraint])
    return infeasibility, cost
