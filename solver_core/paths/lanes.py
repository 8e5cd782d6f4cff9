"""Sixteen floats as one value inside kernels.

The tables over (node, count) have rows of a few dozen floats. numba's own vectoriser spends more
on setting up such a loop than on running it, so the kernels use LLVM's vector type directly.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_lanes = _LanesType()


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    everywhere = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return builder.shuffle_vector(first, first, everywhere)


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _lanes(types.float32), lambda _context, builder, _sig, args: _spread(builder, args[0])


@intrinsic
def lower(_: Any, best: Any, table: Any, index: Any, cost: Any) -> Any:
    """Lane by lane, the lesser of `best` and `cost` plus the floats from `table[index]` on."""

    def build(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        ahead = builder.load(_address(context, builder, table, args[1], args[2]), align=4)
        offer = builder.fadd(ahead, _spread(builder, args[3]))
        return builder.select(builder.fcmp_ordered("<", offer, args[0]), offer, args[0])

    return _lanes(_lanes, table, types.intp, types.float32), build


@intrinsic
def store(_: Any, table: Any, index: Any, value: Any) -> Any:
    """Write all lanes from `table[index]` on."""

    def build(context: Any, builder: Any, _sig: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, table, args[0], args[1]), align=4)
        return context.get_dummy_value()

    return types.none(table, types.intp, _lanes), build
