"""The restricted master problem: each nurse's columns and their weights, and the dual prices."""

from typing import NamedTuple

import numpy as np

from solver_core.paths.compiled import Floats, Ints, inline, inner, kernel
from solver_core.paths.layout import CELL, Layout
from solver_core.paths.narrowing import Kept
from solver_core.search.kernels.model import Model

_FEWEST_COLUMNS, _MOST_COLUMNS = 32, 128
_SPARE_COLUMNS, _COLUMNS_A_CONSTRAINT = 16, 6
"""Room for one nurse's columns grows with their part of the linking constraints, as a basis does.
Each pass values every column, so it is capped."""


class RestrictedMaster(NamedTuple):
    """Nurse `n` has `size[n]` columns, each a row with its own `cost`, whose weights add up to 1.

    `age` counts a column's pricing passes without weight. The fields from `activity` to `residual`
    are by linking constraint. `flow` is what each pool sends each of its roles. `order` lists the
    nurses who take turns. The three fields before it are scratch for one turn.
    """

    columns: Ints
    cost: Floats
    weight: Floats
    age: Ints
    size: Ints
    activity: Floats
    stability_centre: Floats
    dual: Floats
    rho: Floats
    residual: Floats
    flow: Floats
    value: Floats
    turn: Floats
    places: Ints
    order: Ints


def empty_master(model: Model) -> RestrictedMaster:
    nurses, days = model.paths.layout.start.shape
    constraints = len(model.linking.pieces)
    wanted = _SPARE_COLUMNS + _COLUMNS_A_CONSTRAINT * len(model.linking.costed) // nurses
    room = int(np.clip(wanted, _FEWEST_COLUMNS, _MOST_COLUMNS))
    rho = np.zeros(constraints)
    rho[model.linking.costed] = model.unit
    return RestrictedMaster(
        columns=np.zeros((nurses, room, days), CELL),
        cost=np.zeros((nurses, room)),
        weight=np.zeros((nurses, room)),
        age=np.zeros((nurses, room), np.int64),
        size=np.zeros(nurses, np.int64),
        activity=model.linking.settled.copy(),
        stability_centre=np.zeros(constraints),
        dual=np.zeros(constraints),
        rho=rho,
        residual=np.zeros(constraints),
        flow=np.zeros(len(model.linking.roles.edge) // 2),
        value=np.zeros(room),
        turn=np.zeros((days * model.paths.layout.width.max(), 3)),
        places=np.zeros((days, 2), np.uint32),
        order=np.arange(nurses),
    )


def copy_master(master: RestrictedMaster) -> RestrictedMaster:
    return RestrictedMaster(*(each.copy() for each in master))


def held_columns(master: RestrictedMaster) -> Ints:
    """A mask over (nurse, column)."""
    return np.arange(master.weight.shape[1]) < master.size[:, None]


def kept_columns(master: RestrictedMaster) -> Kept:
    return Kept(master.order, master.columns, master.size)


def shares_of(master: RestrictedMaster, layout: Layout) -> Floats:
    """By cell, the weight of the columns that hold it."""
    shares = np.zeros(layout.size)
    add_shares(master, layout, 1.0, shares)
    return shares


def for_turns_of(master: RestrictedMaster, nurses: Ints) -> RestrictedMaster:
    """The same master, for a thread in which these nurses take their turns."""
    scratch = {name: getattr(master, name).copy() for name in ("value", "turn", "places")}
    return master._replace(order=nurses.copy(), **scratch)


def heaviest_rows(master: RestrictedMaster) -> Ints:
    return master.columns[
        np.arange(len(master.size)), (master.weight * held_columns(master)).argmax(axis=1)
    ]


@inline
def drop_column(master: RestrictedMaster, nurse: int, column: int) -> None:
    last = master.size[nurse] = master.size[nurse] - 1
    for day in range(master.columns.shape[2]):
        master.columns[nurse, column, day] = master.columns[nurse, last, day]
    master.cost[nurse, column] = master.cost[nurse, last]
    master.weight[nurse, column] = master.weight[nurse, last]
    master.age[nurse, column] = master.age[nurse, last]


@inner
def add_to_costs(master: RestrictedMaster, layout: Layout, change: Floats) -> None:
    """Follow a finite change of cell costs, which needs no walk through the graphs."""
    for nurse in range(len(master.size)):
        for column in range(master.size[nurse]):
            total = 0.0
            for day in range(master.columns.shape[2]):
                total += change[layout.start[nurse, day] + master.columns[nurse, column, day]]
            master.cost[nurse, column] += total


@kernel
def add_shares(master: RestrictedMaster, layout: Layout, factor: float, shares: Floats) -> None:
    """Add to `shares`, by cell, the weight of the columns that hold the cell."""
    for nurse in range(len(master.size)):
        for column in range(master.size[nurse]):
            weight = factor * master.weight[nurse, column]
            for day in range(master.columns.shape[2] if weight else 0):
                shares[layout.start[nurse, day] + master.columns[nurse, column, day]] += weight
