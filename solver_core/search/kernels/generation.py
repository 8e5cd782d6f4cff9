"""Column generation's kernels: pricing, an iteration, and the Lagrangian bound."""

from typing import NamedTuple

import numpy as np

from solver_core.paths.cheapest import cheapest_row, row_cost, set_prices
from solver_core.paths.compiled import INF, Floats, Ints, inner, kernel
from solver_core.paths.workspace import PRICE_GRID, Workspace
from solver_core.search.kernels.balancing import (
    MOVED,
    PRICE,
    begin_turn,
    end_turn,
    even_out_columns,
    even_out_roles,
    move_centre,
    move_weight,
    rebalance,
    value_columns,
)
from solver_core.search.kernels.casting import price_pools
from solver_core.search.kernels.linking import Linking, constraint_bound
from solver_core.search.kernels.master import RestrictedMaster, drop_column
from solver_core.search.kernels.model import Model
from solver_core.search.kernels.rng import shuffle

_MOST_AGE = 3
"""Pricing passes that a column without weight stays in the restricted master."""
_LEAST_GAIN = 1e-4
"""In units: less is not worth adding a column for, as it may be rounding."""


class MasterSettings(NamedTuple):
    """Each iteration prices every nurse with `beam_width` labels, and then makes `passes` over the
    restricted master. No penalty parameter falls below `least_rho`.
    """

    iterations: int
    beam_width: int
    passes: int
    least_rho: float


@inner
def _price_nurse(
    model: Model, master: RestrictedMaster, nurse: int, space: Workspace, beam_width: int
) -> float:
    """Add the nurse's cheapest row as a column if it has a negative reduced cost at the turn's
    prices, and give a lower bound on the value of any row. It leaves `master.value` filled.
    """
    paths, days, cells = model.paths, len(space.row), model.paths.layout.width[nurse]
    for column in range(master.size[nurse] - 1, -1, -1):
        master.age[nurse, column] = (
            0 if master.weight[nurse, column] > 0 else master.age[nurse, column] + 1
        )
        if master.age[nurse, column] > _MOST_AGE:
            drop_column(master, nurse, column)
    set_prices(paths, nurse, paths.cell_cost, space)
    for day in range(days):
        for cell in range(cells):
            space.price[day, cell] += master.turn[np.uint64(day * cells + cell), PRICE]
    size = master.size[nurse]
    cheapest = value_columns(master, nurse, cells)
    cutoff = master.value[cheapest] if size else INF
    value, bound = cheapest_row(paths, nurse, space, cutoff, beam_width)
    if value >= cutoff - _LEAST_GAIN * model.unit:
        return bound
    if size == master.cost.shape[1]:
        lightest = 1 if cheapest == 0 else 0
        for column in range(size):
            if column != cheapest and master.weight[nurse, column] < master.weight[nurse, lightest]:
                lightest = column
        move_weight(master, nurse, cells, (lightest, cheapest), True)
        drop_column(master, nurse, lightest)
        size -= 1
        master.value[lightest] = master.value[size]
    for day in range(days):
        master.columns[nurse, size, day] = space.row[day]
        master.turn[day * cells + space.row[day], MOVED] += size == 0
    master.cost[nurse, size] = row_cost(paths, nurse, space.row, space.totals)
    master.weight[nurse, size], master.age[nurse, size] = size == 0, 0
    master.value[size], master.size[nurse] = value, size + 1
    return bound


@kernel
def improve(
    model: Model,
    master: RestrictedMaster,
    space: Workspace,
    settings: MasterSettings,
    rng: Ints,
    halt: Ints,
) -> None:
    """Price each nurse of `master.order` at the duals of the moment and let the new column take
    weight, and then make passes over them.
    """
    shuffle(rng, master.order)
    for nurse in master.order:
        if not halt[0]:
            begin_turn(model, master, nurse, master.dual)
            _price_nurse(model, master, nurse, space, settings.beam_width)
            even_out_columns(master, nurse, model.paths.layout.width[nurse], model.unit)
            end_turn(model, master, nurse)
    for _ in range(settings.passes):
        even_out_roles(model.linking, master)
        shuffle(rng, master.order)
        rebalance(model, master, halt)


@kernel
def iterate(
    model: Model,
    master: RestrictedMaster,
    space: Workspace,
    settings: MasterSettings,
    rng: Ints,
    halt: Ints,
) -> tuple[float, float]:
    """Generate columns and move the duals. Gives what `move_centre` said last."""
    penalty = total_residual = INF
    for _ in range(settings.iterations):
        improve(model, master, space, settings, rng, halt)
        penalty, total_residual = move_centre(model, master, settings.least_rho)
    return penalty, total_residual


@kernel
def linking_bound(linking: Linking, duals: Floats) -> float:
    """The constraints' part of the Lagrangian bound. It rounds `duals` to the grid of prices."""
    bound = 0.0
    for constraint in linking.costed:
        duals[constraint] = np.rint(duals[constraint] * PRICE_GRID) / PRICE_GRID
        bound += constraint_bound(linking, constraint, duals[constraint])
    price_pools(linking.roles, duals)
    for constraint in range(len(duals)):
        bound += duals[constraint] * linking.settled[constraint]
    return bound


@kernel
def nurses_bound(
    model: Model,
    master: RestrictedMaster,
    duals: Floats,
    space: Workspace,
    beam_width: int,
    halt: Ints,
) -> float:
    """The part of the nurses of `master.order`, who are all priced at the same duals."""
    bound = 0.0
    for nurse in master.order:
        if halt[0]:
            return -INF
        begin_turn(model, master, nurse, duals)
        bound += _price_nurse(model, master, nurse, space, beam_width)
        end_turn(model, master, nurse)
    return bound
