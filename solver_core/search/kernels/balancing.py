"""Solving the restricted master, by an augmented Lagrangian method and not by simplex.

A linking constraint's dual price rises smoothly with its activity around a stability centre, at a
rate set by the penalty parameter `rho`. Nurses take turns. In hers, a nurse reads what her cells
cost, moves weight between her columns, and then passes the sum of those moves to the constraints.
A pass therefore takes time linear in nurses and days.
"""

import numpy as np

from solver_core.paths.cheapest import row_cost
from solver_core.paths.compiled import INF, Floats, Ints, inline, inner, kernel
from solver_core.search.kernels.linking import Linking, add_row, constraint_cost, dual_price
from solver_core.search.kernels.master import RestrictedMaster, drop_column
from solver_core.search.kernels.model import Model

PRICE, CURVATURE, MOVED = range(3)
"""A row of `RestrictedMaster.turn`: a cell's price, how fast that rises with the cell's share, and
by how much its share has changed in this turn."""
_COLUMNS_A_PAIR = 3
"""A turn evens out one pair for so many of a nurse's columns. Values go stale as weight moves."""
_LEAST_GAIN = 1e-6
"""In units: less is not worth moving weight for, as it may be rounding."""
_LEAST_FLOW = 1e-9
"""In nurses. A pool's flow and its activity may differ by so much rounding."""
_LEAST_RESIDUAL = 0.01
_PERSISTENCE = 0.85
"""A residual persists if it is over so many nurses, and keeps this share of its last value."""
_RHO_UP, _RHO_DOWN = 1.25, 0.8
"""A large `rho` moves a dual price quickly, but lets weight move only in small steps."""


@inline
def _update_dual(linking: Linking, master: RestrictedMaster, constraint: int) -> None:
    at = np.uint64(constraint)
    master.dual[at] = dual_price(
        linking, constraint, master.activity[at], master.stability_centre[at], master.rho[at]
    )


@inline
def _send(linking: Linking, master: RestrictedMaster, entry: int, share: float) -> None:
    role = linking.roles.other[np.uint64(entry)]
    master.flow[np.uint64(linking.roles.edge[np.uint64(entry)])] += share
    master.activity[np.uint64(role)] += share
    _update_dual(linking, master, role)


@inline
def _survey(linking: Linking, master: RestrictedMaster, pool: int) -> tuple[int, int]:
    """The entries of a pool's cheapest role, and of its dearest in use or else -1."""
    roles = linking.roles
    cheapest = dearest = -1
    least, most = INF, -INF
    for entry in range(roles.first[np.uint64(pool)], roles.first[np.uint64(pool + 1)]):
        dual = master.dual[np.uint64(roles.other[np.uint64(entry)])]
        if dual < least:
            cheapest, least = entry, dual
        if (master.flow[np.uint64(roles.edge[np.uint64(entry)])] > 0) & (dual > most):
            dearest, most = entry, dual
    return cheapest, dearest


@inline
def _pass_to_roles(linking: Linking, master: RestrictedMaster, pool: int, change: float) -> None:
    """Weight enters a pool's cheapest role, and leaves its dearest."""
    while abs(change) > _LEAST_FLOW:
        cheapest, dearest = _survey(linking, master, pool)
        entry = cheapest if change > 0 else dearest
        if entry < 0:
            return
        share = max(change, -master.flow[np.uint64(linking.roles.edge[np.uint64(entry)])])
        _send(linking, master, entry, share)
        change -= share


@inner
def even_out_roles(linking: Linking, master: RestrictedMaster) -> None:
    """Let each pool move weight from its dearest role to its cheapest."""
    roles = linking.roles
    for pool in roles.pools:
        cheapest, dearest = _survey(linking, master, pool)
        if dearest >= 0 and dearest != cheapest:
            cheap, dear = roles.other[cheapest], roles.other[dearest]
            gain = master.dual[dear] - master.dual[cheap]
            if gain > 0:
                share = gain / (master.rho[dear] + master.rho[cheap])
                share = min(share, master.flow[roles.edge[dearest]])
                _send(linking, master, dearest, -share)
                _send(linking, master, cheapest, share)


@inner
def begin_turn(model: Model, master: RestrictedMaster, nurse: int, duals: Floats) -> None:
    """Fill `master.turn` at these duals. A pool stands in for its cheapest role."""
    linking, roles, turn = model.linking, model.linking.roles, master.turn
    days, cells = master.columns.shape[2], model.paths.layout.width[nurse]
    for place in range(np.uint64(days * cells)):
        turn[place, PRICE] = turn[place, CURVATURE] = turn[place, MOVED] = 0.0
    for member in range(linking.first[nurse], linking.first[nurse + 1]):
        sign, is_pooled = linking.sign[member], linking.is_pooled[member]
        for cell in range(cells):
            slot = linking.slot[linking.at[member] + cell]
            for day in range(days if slot else 0):
                at = np.uint64(slot + day)
                dual, rho = duals[at], master.rho[at]
                if is_pooled:
                    start = roles.first[at]
                    for entry in range(start, roles.first[np.uint64(slot + day + 1)]):
                        role = np.uint64(roles.other[np.uint64(entry)])
                        is_least = (entry == start) | (duals[role] < dual)
                        rho = master.rho[role] if is_least else rho
                        dual = duals[role] if is_least else dual
                turn[np.uint64(day * cells + cell), PRICE] += sign * dual
                turn[np.uint64(day * cells + cell), CURVATURE] += rho


@inner
def end_turn(model: Model, master: RestrictedMaster, nurse: int) -> None:
    """Pass what was moved on to the constraints."""
    linking = model.linking
    days, cells = master.columns.shape[2], model.paths.layout.width[nurse]
    for member in range(linking.first[nurse], linking.first[nurse + 1]):
        sign, is_pooled = linking.sign[member], linking.is_pooled[member]
        for cell in range(cells):
            slot = linking.slot[linking.at[member] + cell]
            for day in range(days if slot else 0):
                change = sign * master.turn[np.uint64(day * cells + cell), MOVED]
                if change != 0:
                    master.activity[np.uint64(slot + day)] += change
                    if is_pooled:
                        _pass_to_roles(linking, master, slot + day, change)
                    else:
                        _update_dual(linking, master, slot + day)


@inner
def value_columns(master: RestrictedMaster, nurse: int, cells: int) -> int:
    """Fill `master.value` with the nurse's columns at the turn's prices, and give the cheapest."""
    turn, size, cheapest = master.turn, master.size[nurse], 0
    # Two at a time, since each sum has to wait for its last term.
    for column in range(0, size, 2):
        other = min(column + 1, size - 1)
        one, two = master.columns[nurse, column], master.columns[nurse, other]
        first, second = master.cost[nurse, column], master.cost[nurse, other]
        for day in range(len(one)):
            first += turn[np.uint64(day * cells + one[day]), PRICE]
            second += turn[np.uint64(day * cells + two[day]), PRICE]
        master.value[column], master.value[other] = first, second
    for column in range(size):
        if master.value[np.uint64(column)] < master.value[np.uint64(cheapest)]:
            cheapest = column
    return cheapest


@inline
def move_weight(
    master: RestrictedMaster, nurse: int, cells: int, pair: tuple[int, int], is_all: bool
) -> None:
    """From the first column to the second: all of it, or no more than lets their values meet."""
    source, target = pair
    turn, places = master.turn, master.places
    old, new, differing = master.columns[nurse, source], master.columns[nurse, target], 0
    for day in range(len(old)):
        places[np.uint64(differing), 0] = day * cells + old[day]
        places[np.uint64(differing), 1] = day * cells + new[day]
        differing += old[day] != new[day]
    gain = master.cost[nurse, source] - master.cost[nurse, target]
    curvature = 1e-9  # Not zero, even for two equal columns.
    for at in range(np.uint64(differing)):
        left, right = places[at, 0], places[at, 1]
        gain += turn[left, PRICE] - turn[right, PRICE]
        curvature += turn[left, CURVATURE] + turn[right, CURVATURE]
    share = master.weight[nurse, source]
    if not is_all:
        share = max(-master.weight[nurse, target], min(share, gain / curvature))
    master.weight[nurse, source] -= share
    master.weight[nurse, target] += share
    for at in range(np.uint64(differing)):
        left, right = places[at, 0], places[at, 1]
        turn[left, PRICE] -= share * turn[left, CURVATURE]
        turn[left, MOVED] -= share
        turn[right, PRICE] += share * turn[right, CURVATURE]
        turn[right, MOVED] += share


@inner
def even_out_columns(master: RestrictedMaster, nurse: int, cells: int, unit: float) -> None:
    """The dearest in use with the cheapest, in pairs, going by `master.value`."""
    size, value, weight = master.size[nurse], master.value, master.weight[nurse]
    for _ in range((size + _COLUMNS_A_PAIR - 1) // _COLUMNS_A_PAIR):
        cheapest = dearest = 0
        least, most = INF, -INF
        for column in range(size):
            each = value[column]
            if each < least:
                cheapest, least = column, each
            if (each > most) & (each < INF) & (weight[column] > 0):
                dearest, most = column, each
        if most - least < _LEAST_GAIN * unit:
            return
        move_weight(master, nurse, cells, (dearest, cheapest), False)
        value[dearest] = value[cheapest] = INF


@inner
def rebalance(model: Model, master: RestrictedMaster, halt: Ints) -> None:
    """A turn for each nurse of `master.order`, without pricing."""
    for nurse in master.order:
        if master.size[nurse] > 1 and not halt[0]:
            cells = model.paths.layout.width[nurse]
            begin_turn(model, master, nurse, master.dual)
            value_columns(master, nurse, cells)
            even_out_columns(master, nurse, cells, model.unit)
            end_turn(model, master, nurse)


@kernel
def move_centre(model: Model, master: RestrictedMaster, least_rho: float) -> tuple[float, float]:
    """Move the stability centre to the dual prices. Gives the restricted master's value, with each
    residual charged at its dual price, and the sum of the residuals' sizes.

    A constraint whose residual stays on one side gets a larger `rho`: its dual has far to go.
    """
    linking = model.linking
    penalty = total_residual = 0.0
    for constraint in linking.costed:
        dual, rho, before = (
            master.dual[constraint],
            master.rho[constraint],
            master.residual[constraint],
        )
        residual = (dual - master.stability_centre[constraint]) / rho
        target = master.activity[constraint] - residual
        penalty += constraint_cost(linking, constraint, target) + dual * residual
        total_residual += abs(residual)
        persists = abs(residual) > _LEAST_RESIDUAL and residual * before > _PERSISTENCE * before**2
        rho *= _RHO_UP if persists else _RHO_DOWN
        master.rho[constraint] = max(least_rho, min(rho, model.hard_weight))
        master.stability_centre[constraint], master.residual[constraint] = dual, residual
        _update_dual(linking, master, constraint)
    for nurse in range(len(master.size)):
        for column in range(master.size[nurse]):
            penalty += master.cost[nurse, column] * master.weight[nurse, column]
    return penalty, total_residual


@kernel
def recost(model: Model, master: RestrictedMaster, totals: Ints) -> None:
    """Follow a change of cell costs: impossible columns pass their weight to the rest."""
    for nurse in range(len(master.size)):
        kept = 0.0
        for column in range(master.size[nurse] - 1, -1, -1):
            master.cost[nurse, column] = row_cost(
                model.paths, nurse, master.columns[nurse, column], totals
            )
            if master.cost[nurse, column] == INF:
                drop_column(master, nurse, column)
            else:
                kept += master.weight[nurse, column]
        for column in range(master.size[nurse]):
            weight = master.weight[nurse, column] / kept if kept > 0 else 1 / master.size[nurse]
            master.weight[nurse, column] = weight
    recount_activities(model, master)


@kernel
def recount_activities(model: Model, master: RestrictedMaster) -> None:
    for constraint in range(len(master.activity)):
        master.activity[constraint] = model.linking.settled[constraint]
    for nurse in range(len(master.size)):
        for column in range(master.size[nurse]):
            weight = master.weight[nurse, column]
            add_row(model.linking, nurse, master.columns[nurse, column], weight, master.activity)
    roles = model.linking.roles
    for role in roles.roles:
        for entry in range(roles.first[role], roles.first[role + 1]):
            master.flow[roles.edge[entry]] = max(0.0, master.flow[roles.edge[entry]])
            master.activity[role] += master.flow[roles.edge[entry]]
    for constraint in model.linking.costed:
        _update_dual(model.linking, master, constraint)
    for pool in roles.pools:
        missing = master.activity[pool]
        for entry in range(roles.first[pool], roles.first[pool + 1]):
            missing -= master.flow[roles.edge[entry]]
        _pass_to_roles(model.linking, master, pool, missing)
