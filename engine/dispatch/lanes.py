"""A numba type that holds one number for each of LANES candidates, and computes on all of them at once.

It is an LLVM vector, so the processor's vector instructions are used without relying on the compiler to spot the
chance. The arithmetic operators work on it, and plain numbers are spread across the lanes. The functions here exist
only inside compiled code. numba's cache does not notice edits to this file: touch kernel.py after one.
"""

import operator
import os
from collections.abc import Callable
from typing import Any

from engine.base.folders import cache_folder

os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "compiled"))  # read when numba is imported

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

__all__ = ["LANES", "any_above", "ceil", "first", "if_above", "least", "most", "njit", "read", "spread", "write"]

LANES = 16
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_ZERO = ir.Constant(ir.IntType(32), 0)

Lanes = Any  # for annotations


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _lower(result: Any, kinds: tuple[Any, ...], emit: Callable[..., Any]) -> tuple[Any, Any]:
    """An intrinsic's signature and code, where `emit` gets the builder and every argument as a vector."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def vector(value: Any, kind: Any) -> Any:
            if kind == _LANES:
                return value
            number = context.cast(builder, value, kind, types.float64)
            one = builder.insert_element(ir.Constant(_VECTOR, None), number, _ZERO)
            return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))

        return emit(builder, *map(vector, arguments, signature.args))

    return result(*kinds), code


def _add_operator(operators: tuple[Any, ...], instruction: str) -> None:
    @intrinsic
    def apply(_context: Any, a: Any, b: Any) -> Any:
        return _lower(_LANES, (a, b), lambda builder, x, y: getattr(builder, instruction)(x, y))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the signature of the lambda
        return (lambda a, b: apply(a, b)) if _LANES in (a, b) else None

    for each in operators:
        overload(each)(choose)


_add_operator((operator.add, operator.iadd), "fadd")
_add_operator((operator.sub, operator.isub), "fsub")
_add_operator((operator.mul, operator.imul), "fmul")
_add_operator((operator.truediv,), "fdiv")


@intrinsic
def spread(_context: Any, number: Any) -> Any:
    return _lower(_LANES, (number,), lambda builder, x: x)


@intrinsic
def first(_context: Any, lanes: Any) -> Any:
    return _lower(types.float64, (lanes,), lambda builder, x: builder.extract_element(x, _ZERO))


@intrinsic
def least(_context: Any, a: Any, b: Any) -> Any:
    return _lower(_LANES, (a, b), lambda builder, x, y: builder.select(builder.fcmp_ordered("<", x, y), x, y))


@intrinsic
def most(_context: Any, a: Any, b: Any) -> Any:
    return _lower(_LANES, (a, b), lambda builder, x, y: builder.select(builder.fcmp_ordered(">", x, y), x, y))


@intrinsic
def if_above(_context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """Lane by lane: `then if a > b else otherwise`."""
    return _lower(
        _LANES,
        (a, b, then, otherwise),
        lambda builder, x, y, p, q: builder.select(builder.fcmp_ordered(">", x, y), p, q),
    )


@intrinsic
def any_above(_context: Any, a: Any, b: Any) -> Any:
    def emit(builder: Any, x: Any, y: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", x, y), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, ir.Constant(bits.type, 0))

    return _lower(types.boolean, (a, b), emit)


@intrinsic
def ceil(_context: Any, lanes: Any) -> Any:
    def emit(builder: Any, x: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.ceil.v{LANES}f64"), [x])

    return _lower(_LANES, (lanes,), emit)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(builder.bitcast(array.data, _VECTOR.as_pointer()), [arguments[1]])


_TABLE = types.Array(types.float64, 2, "C")


@intrinsic
def read(_context: Any, table: Any, row: Any) -> Any:
    """One row of a [rows, LANES] table."""
    return _LANES(_TABLE, types.intp), lambda *call: call[1].load(_row(*call), align=8, typ=_VECTOR)


@intrinsic
def write(_context: Any, table: Any, row: Any, lanes: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(_TABLE, types.intp, _LANES), code
