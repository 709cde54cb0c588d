"""Tour lengths for the user's own numba code."""

from collections.abc import Callable, Collection
from typing import Any

import numba
from numba import extending

from instances.errors import InputError, shown
from pricing.batches import MASK
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import word_count
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length
from pricing.oracle import Oracle
from pricing.routing.measure import load_fixed_spots

_types: Any = numba.types
_overload: Any = extending.overload


class Lengths(Record):
    compiled: CompiledOracle
    batch: Ints  # scratch
    order_count: int
    unit: float


def lengths_of(oracle: Oracle) -> Lengths:
    count = oracle.order_count
    lengths = Lengths(oracle.compiled(), ints(word_count(count)), count, oracle.unit)
    vars(lengths)["oracle"] = oracle
    return lengths


def tour_length(lengths: Lengths, batch: Collection[int]) -> float:
    """`problem.oracle.cost(batch)`, also inside `numba.njit`. `lengths` is `problem.lengths`.

    It has scratch of its own, so call it from one thread at a time.
    """
    if not isinstance(lengths, Lengths):
        raise InputError(f"lengths is {shown(lengths)}. Give problem.lengths.")
    return float(vars(lengths)["oracle"].costs([batch])[0])


def _compiled(lengths: Any, batch: Any) -> Callable[[Any, Any], float]:
    if not isinstance(getattr(batch, "dtype", None), _types.Integer):
        raise numba.TypingError("a batch is an array or a list of order indices, not a mask")

    def measure(lengths: Any, batch: Any) -> float:
        bits, count, distinct = lengths.batch, lengths.order_count, 0
        bits[:] = 0
        for listed in batch:
            order = numba.int64(listed)
            if not 0 <= order < count:
                raise InputError("a batch holds a number that is not the index of an order")
            distinct += 1 - (bits[order >> 6] >> (order & 63) & 1)
            bits[order >> 6] |= 1 << (order & 63)
        if distinct < len(batch) and len(batch) >= min(count, 2 * distinct + 1):
            raise InputError(MASK)
        if len(batch) == 0:
            raise InputError("a batch is one or more order indices, and this one is empty")
        load_fixed_spots(lengths.compiled.query, bits)
        return float(loaded_length(lengths.compiled, bits, 0, INFINITE) * lengths.unit)

    return measure


_overload(tour_length, strict=False)(_compiled)
