"""Remembers the lengths of tours by their sets of stops. With few lanes, those often recur."""

import numpy as np

from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import toggle, word_count
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.routing.ways import FINISH, START, Ways

IS_EXACT = 1
"""The lowest bit of an entry. The others hold a lower bound."""

_MOST_POINTS, _MOST_WORDS = 512, 1 << 22


class Memory(Record):
    table: Ints  # each row has a whole set, then its entry; empty if the points are too many
    bit: Ints  # by point
    salt: Ints  # by point; a set's row follows from those of its points
    stops: Ints  # the present set, then its salts combined


def build_memory(ways: Ways) -> Memory:
    points, bit = np.unique([START, FINISH, *ways.number.tolist()]), ints(len(ways.rank))
    bit[points], words = np.arange(len(points)), word_count(len(points))
    rows = min(1 << len(points), _MOST_WORDS >> words.bit_length()) * (len(points) <= _MOST_POINTS)
    salt = np.random.default_rng(0).integers(max(1, rows), size=len(bit))
    return Memory(ints(rows, words + 1), bit, salt, ints(words + 1))


@inlined
def toggle_stop(memory: Memory, point: int) -> None:
    toggle(memory.stops, memory.bit[point])
    memory.stops[len(memory.stops) - 1] ^= memory.salt[point]


@inlined
def recall(memory: Memory) -> int:
    """The entry of the present set; zero if there is none."""
    words, differing = len(memory.stops) - 1, 0
    if len(memory.table) == 0:
        return 0
    row = memory.table[memory.stops[words]]
    for word in range(words):
        differing |= row[word] ^ memory.stops[word]
    return 0 if differing else int(row[words])


@inlined
def remember(memory: Memory, bound: int, is_exact: bool) -> None:
    words = len(memory.stops) - 1
    if len(memory.table):
        row = memory.table[memory.stops[words]]
        for word in range(words):
            row[word] = memory.stops[word]
        row[words] = bound << 1 | is_exact
