"""Several neighbouring numbers of an array as one value, which kernels keep in a vector register.

The compiler vectorises a plain loop only behind checks and with a scalar tail, which for rows of
a few dozen numbers take longer than the work. Lanes add and subtract with `+` and `-`. Arrays
must be padded, since lanes are read and written whole.
"""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending

from pricing.kernels.arrays import Floats
from pricing.kernels.instructions import FLOAT, FLOATS, INT, NOTHING, address, compiled_as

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


_LANES = _LanesType()


@_extending.register_model(_LanesType)
class _LanesModel(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(address(context, builder, FLOATS, array, start), _VECTOR.as_pointer())


@compiled_as(load, _LANES, FLOATS, INT)
def _load(context: Any, builder: Any, array: Any, start: Any) -> Any:
    return builder.load(_address(context, builder, array, start), align=8)


@compiled_as(store, NOTHING, FLOATS, INT, _LANES)
def _store(context: Any, builder: Any, array: Any, start: Any, lanes: Any) -> Any:
    builder.store(lanes, _address(context, builder, array, start), align=8)
    return context.get_dummy_value()


@compiled_as(spread, _LANES, FLOAT)
def _spread(_context: Any, builder: Any, value: Any) -> Any:
    lanes = _VECTOR(ir.Undefined)
    for lane in range(WIDTH):
        lanes = builder.insert_element(lanes, value, _INDEX(lane))
    return lanes


@compiled_as(operator.add, _LANES, _LANES, _LANES)
def _add(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return builder.fadd(first, second)


@compiled_as(operator.sub, _LANES, _LANES, _LANES)
def _subtract(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return builder.fsub(first, second)


def _pick(builder: Any, comparison: str, first: Any, second: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)


@compiled_as(greater, _LANES, _LANES, _LANES)
def _greater(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return _pick(builder, ">", first, second)


@compiled_as(lesser, _LANES, _LANES, _LANES)
def _lesser(_context: Any, builder: Any, first: Any, second: Any) -> Any:
    return _pick(builder, "<", first, second)


@compiled_as(greatest, FLOAT, _LANES)
def _greatest(_context: Any, builder: Any, lanes: Any) -> Any:
    most = builder.extract_element(lanes, _INDEX(0))
    for lane in range(1, WIDTH):
        most = _pick(builder, ">", most, builder.extract_element(lanes, _INDEX(lane)))
    return most
