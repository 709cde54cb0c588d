"""A hash table of tour lengths by set of orders, with a fixed size and whole keys.

A row holds the set's words, then its entry: twice the length, plus one if that is exact and not
only a lower bound. Zero marks a free row.
"""

import numpy as np

from pricing.arrays import Ints
from pricing.bitsets import copy_words
from pricing.compilation import inlined, kernel

_WAYS = 4  # rows that a set may occupy; when all are taken, one is overwritten
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@inlined
def find_row(table: Ints, batch: Ints) -> tuple[int, int]:
    """The row that holds or should take `batch`, and its entry (zero if it is not there)."""
    words = len(batch)
    mixed = np.uint64(0)
    for word in range(words):
        mixed = (mixed ^ np.uint64(batch[word])) * _MIXER
        mixed = (mixed ^ (mixed >> np.uint64(32))) * _MIXER
    hashed = int(np.int64(mixed >> np.uint64(32)))
    first = hashed & (len(table) - _WAYS)
    for row in range(first, first + _WAYS):
        differing = 0
        for word in range(words):
            differing |= table[row, word] ^ batch[word]
        if differing == 0 or table[row, words] == 0:
            return row, table[row, words]
    return first + (hashed & (_WAYS - 1)), 0


@inlined
def store(table: Ints, row: int, batch: Ints, length: int, exact: bool) -> None:
    copy_words(batch, table[row, : len(batch)])
    table[row, len(batch)] = 2 * length + exact


@kernel
def move_entries(table: Ints, larger: Ints) -> None:
    words = table.shape[1] - 1
    for row in range(len(table)):
        if table[row, words]:
            copy_words(table[row], larger[find_row(larger, table[row, :words])[0]])
