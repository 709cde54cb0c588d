"""The set of stops in the row of a box or a cart: one bit for each point, in walking order."""

from typing import Any

from llvmlite import ir

from pricing.kernels.arrays import Ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined
from pricing.kernels.instructions import INT, compiled_as

STOPS = 5
"""The column at which the set begins."""


def _highest_bit(word: int) -> int:
    return (int(word) % 2**64).bit_length() - 1


@compiled_as(_highest_bit, INT, INT)
def _count_leading_zeros(_context: Any, builder: Any, word: Any) -> Any:
    return builder.xor(builder.ctlz(word, ir.IntType(1)(1)), ir.IntType(64)(63))


@inlined
def stop_after(row: Ints, point: int) -> int:
    """There must be one."""
    word = (point + 1) >> 6
    bits = row[STOPS + word] & (-1 << ((point + 1) & 63))
    while not bits:
        word += 1
        bits = row[STOPS + word]
    return 64 * word + lowest_bit(bits)


@inlined
def stop_before(row: Ints, point: int) -> int:
    word = point >> 6
    bits = row[STOPS + word] & ~(-1 << (point & 63))
    while not bits:
        word -= 1
        bits = row[STOPS + word]
    return 64 * word + _highest_bit(bits)


@inlined
def stops_at(row: Ints, point: int) -> bool:
    return bool((row[STOPS + (point >> 6)] >> (point & 63)) & 1)


@inlined
def toggle_stop(row: Ints, point: int) -> None:
    row[STOPS + (point >> 6)] ^= 1 << (point & 63)
