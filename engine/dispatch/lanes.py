"""A numba type that holds one number for each of a block of candidates, and computes on all of them at once.

It is an LLVM vector, so the processor's vector instructions are used without relying on the compiler to spot the
chance. It has the precision of the table that it was read from. The arithmetic operators work on it, and plain numbers
are spread across the lanes. The functions here exist only inside compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from llvmlite.binding import get_host_cpu_features
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

__all__ = ["ROW_BYTES", "any_above", "ceil", "first", "if_above", "least", "most", "njit", "read", "spread", "write"]

LANES = 16  # candidates are tried in multiples of this, so that few lanes are empty
# Two of the processor's vector registers. With one it waits on each step, and with four it runs out of them.
ROW_BYTES = 128 if get_host_cpu_features().get("avx512f") else 64
_ZERO = ir.Constant(ir.IntType(32), 0)

Lanes = Any  # for annotations


class _LanesType(types.Type):
    def __init__(self, number: Any) -> None:
        self.number, self.count = number, ROW_BYTES * 8 // number.bitwidth
        self.vector = ir.VectorType(ir.DoubleType() if number == types.float64 else ir.FloatType(), self.count)
        super().__init__(name=f"Lanes({number})")

    def __reduce__(self) -> tuple[Any, ...]:
        return _LanesType, (self.number,)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _lanes_among(kinds: tuple[Any, ...]) -> Any:
    return next((kind for kind in kinds if isinstance(kind, _LanesType)), None)


def _lower(kinds: tuple[Any, ...], emit: Callable[..., Any], result: Any = None) -> tuple[Any, Any]:
    """An intrinsic's signature and code, where `emit` gets the builder and every argument as a vector."""
    lanes = _lanes_among(kinds)

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def vector(value: Any, kind: Any) -> Any:
            if kind == lanes:
                return value
            number = context.cast(builder, value, kind, lanes.number)
            one = builder.insert_element(ir.Constant(lanes.vector, None), number, _ZERO)
            return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(ir.IntType(32), lanes.count), None))

        return emit(builder, *map(vector, arguments, signature.args))

    return (result or lanes)(*kinds), code


def _add_operator(operators: tuple[Any, ...], instruction: str) -> None:
    @intrinsic
    def apply(_context: Any, a: Any, b: Any) -> Any:
        return _lower((a, b), lambda builder, x, y: getattr(builder, instruction)(x, y))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the signature of the lambda
        return (lambda a, b: apply(a, b)) if _lanes_among((a, b)) else None

    for each in operators:
        overload(each)(choose)


_add_operator((operator.add, operator.iadd), "fadd")
_add_operator((operator.sub, operator.isub), "fsub")
_add_operator((operator.mul, operator.imul), "fmul")
_add_operator((operator.truediv,), "fdiv")


@intrinsic
def spread(_context: Any, number: Any, like: Any) -> Any:
    """The number in every lane, at the precision of `like`."""
    return _lower((number, like), lambda builder, x, _: x)


@intrinsic
def first(_context: Any, lanes: Any) -> Any:
    return _lower((lanes,), lambda builder, x: builder.extract_element(x, _ZERO), lanes.number)


@intrinsic
def least(_context: Any, a: Any, b: Any) -> Any:
    return _lower((a, b), lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), x, y))


@intrinsic
def most(_context: Any, a: Any, b: Any) -> Any:
    return _lower((a, b), lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y))


@intrinsic
def if_above(_context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane: `then if a > b else otherwise`."""
    return _lower(
        (a, b, then, otherwise),
        lambda builder, x, y, p, q: builder.select(builder.fcmp_ordered(">", x, y), p, q),
    )


@intrinsic
def any_above(_context: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, x: Any, y: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", x, y), ir.IntType(x.type.count))
        return builder.icmp_unsigned("!=", bits, ir.Constant(bits.type, 0))

    return _lower((a, b), emit, types.boolean)


@intrinsic
def ceil(_context: Any, lanes: Any) -> Any:
    def emit(builder: Any, x: Any) -> Any:
        kind, name = ir.FunctionType(x.type, [x.type]), f"llvm.ceil.v{lanes.count}f{lanes.number.bitwidth}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [x])

    return _lower((lanes,), emit)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = signature.args[0]
    assert (table.ndim, table.layout) == (2, "C")
    array = context.make_array(table)(context, builder, arguments[0])
    return builder.gep(builder.bitcast(array.data, _LanesType(table.dtype).vector.as_pointer()), [arguments[1]])


@intrinsic
def read(_context: Any, table: Any, row: Any) -> Any:
    """One row of a [rows, lanes] table."""
    lanes = _LanesType(table.dtype)
    return lanes(table, types.intp), lambda *call: call[1].load(_row(*call), align=4, typ=lanes.vector)


@intrinsic
def write(_context: Any, table: Any, row: Any, lanes: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(table, types.intp, _LanesType(table.dtype)), code
