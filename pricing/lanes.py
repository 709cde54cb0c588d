"""Several neighbouring numbers of an array as one value, which kernels keep in a vector register.

The compiler vectorises a plain loop only behind checks and with a scalar tail, which for rows of
a few dozen numbers take longer than the work. Lanes add and subtract with `+` and `-`. Arrays
must be padded, since lanes are read and written whole.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending

from pricing.arrays import Floats

WIDTH = 4

Lanes = Floats
"""From Python, lanes are an array of `WIDTH` floats."""

_numba: Any = numba
_extending: Any = extending
_INDEX = ir.IntType(32)
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


def padded(size: int) -> int:
    return -(-size // WIDTH) * WIDTH


def load(array: Floats, start: int) -> Lanes:
    return array[start : start + WIDTH].copy()


def store(array: Floats, start: int, lanes: Lanes) -> None:
    array[start : start + WIDTH] = lanes


def spread(value: float) -> Lanes:
    return np.full(WIDTH, value)


def greater(first: Lanes, second: Lanes) -> Lanes:
    return np.maximum(first, second)


def lesser(first: Lanes, second: Lanes) -> Lanes:
    return np.minimum(first, second)


def greatest(lanes: Lanes) -> float:
    return float(lanes.max())


class _LanesType(_numba.types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Lanes")


_LANES, _ROW = _LanesType(), _numba.types.Array(_numba.float64, 1, "C")


@_extending.register_model(_LanesType)
class _LanesModel(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _compiled_as(function: Any, result: Any, *kinds: Any) -> Callable[[Any], None]:
    """Have kernels replace `function` by the instructions that the decorated one emits."""

    class Typing(_numba.core.typing.templates.ConcreteTemplate):  # type: ignore[misc]
        key, cases = function, (result(*kinds),)

    def register(emit: Any) -> None:
        _numba.core.typing.templates.infer_global(function)(Typing)
        _extending.lower_builtin(function, *kinds)(
            lambda context, builder, _, values: emit(context, builder, *values)
        )

    return register


def _address(context: Any, builder: Any, array: Any, start: Any) -> Any:
    first = builder.gep(context.make_array(_ROW)(context, builder, array).data, [start])
    return builder.bitcast(first, _VECTOR.as_pointer())


@_compiled_as(load, _LANES, _ROW, _numba.int64)
def _load(context: Any, builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_address(context, builder, array, start), align=8)


@_compiled_as(store, _numba.none, _ROW, _numba.int64, _LANES)
def _store(context: Any, builder: Any, array: Any, start: Any, lanes: Any) -> Any:
    builder.store(lanes, _address(context, builder, array, start), align=8)
    return context.get_dummy_value()


@_compiled_as(spread, _LANES, _numba.float64)
def _spread(_context: Any, builder: Any, value: Any) -> Any:
    lanes = _VECTOR(ir.Undefined)
    for lane in range(WIDTH):
        lanes = builder.insert_element(lanes, value, _INDEX(lane))
    return lanes


@_compiled_as(operator.add, _LANES, _LANES, _LANES)
def _add(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return builder.fadd(first, second)


@_compiled_as(operator.sub, _LANES, _LANES, _LANES)
def _subtract(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return builder.fsub(first, second)


def _pick(builder: Any, comparison: str, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)


@_compiled_as(greater, _LANES, _LANES, _LANES)
def _greater(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return _pick(builder, ">", first, second)


@_compiled_as(lesser, _LANES, _LANES, _LANES)
def _lesser(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return _pick(builder, "<", first, second)


@_compiled_as(greatest, _numba.float64, _LANES)
def _greatest(_context: Any, builder: Any, lanes: Any) -> Any:
    most = builder.extract_element(lanes, _INDEX(0))
    for lane in range(1, WIDTH):
        most = _pick(builder, ">", most, builder.extract_element(lanes, _INDEX(lane)))
    return most
