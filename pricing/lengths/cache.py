"""A hash table of tour lengths by set of orders, with a fixed size and whole keys.

A row holds the set's words, then its entry: a length and two flags. Unless it is EXACT, the length
is a lower bound. GIVEN_UP says that a search on a budget proved no more. Zero marks a free row.

Threads share it without locks. A torn row would be a false proof, so they only ever fill free
rows, and publish the entry after the key. Only a lone thread overwrites other sets.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.atomics import exchange_if, publish, read
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.routing.measure import BEST, Measure, Query, ask, effort

EXACT, GIVEN_UP, FLAGS = 1, 2, 2  # the last counts their bits

_WAYS = 4  # rows that a set may occupy
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_CLAIMED = -1  # the entry of a row whose key is being written


class Cached(Record):
    search: Measure
    query: Query
    table: Ints
    stored: Ints  # the first number counts this thread's entries
    alone: bool  # no other thread uses the table
    enough: int  # the flags of an entry that answers


@kernel
def cached_length(cache: Cached, batch: Ints, floor: int, cutoff: int) -> int:
    row, entry = find_row(cache.table, batch) if len(cache.table) else (0, 0)
    floor, query = max(floor, entry >> FLAGS), cache.query
    if entry & cache.enough or floor >= cutoff:
        return floor
    query.counts[BEST], before = INFINITE, effort(query)
    length = ask(cache.search, batch, floor, cutoff)
    if (length < cutoff or effort(query) > before + 1) and len(cache.table) and not query.stop[0]:
        flags = EXACT if length == query.counts[BEST] else GIVEN_UP * (length < cutoff)
        store(cache.table[row], batch, length << FLAGS | flags, entry != 0, cache.alone)
        cache.stored[0] += 1
    return length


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
        entry, differing = read(table[row], words), 0
        for word in range(words):
            differing |= table[row, word] ^ batch[word]
        if entry == 0 or (differing == 0 and entry != _CLAIMED):
            return row, entry
    return first + (hashed & (_WAYS - 1)), 0


@inlined
def store(row: Ints, batch: Ints, entry: int, is_there: bool, alone: bool) -> None:
    if not is_there:
        if not alone and exchange_if(row, len(batch), 0, _CLAIMED) != 0:
            return
        copy_words(batch, row[: len(batch)])
    publish(row, len(batch), entry)


@kernel
def move_entries(table: Ints, larger: Ints) -> None:
    words = table.shape[1] - 1
    for row in range(len(table)):
        entry = read(table[row], words)
        if entry > 0:
            target = larger[find_row(larger, table[row, :words])[0]]
            copy_words(table[row], target)
            target[words] = entry
