"""The best batches that a search has met, as a heap with the worst on top."""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

# Entries of `Finds.counts`.
START, END, DROPPED = range(3)


class Finds(Record):
    """Rows before START are final. Those from START to END are the heap, at most `quota`."""

    batches: Ints
    length: Ints
    reduced: Floats
    counts: Ints
    quota: int


def build_finds(rows: int, quota: int, words: int) -> Finds:
    batches = np.empty((rows, words), np.int64)
    return Finds(batches, np.empty(rows, np.int64), np.empty(rows), ints(3), quota)


@routine
def keep(finds: Finds, batch: Ints, length: int, reduced: float, threshold: float) -> float:
    """Keep a batch below `threshold`. Returns the new threshold, lower once the heap is full."""
    start = finds.counts[START]
    size = finds.counts[END] - start
    if size < finds.quota:
        hole, size = size, size + 1
        finds.counts[END] += 1
        while hole > 0 and finds.reduced[start + ((hole - 1) >> 1)] < reduced:
            _move(finds, start + ((hole - 1) >> 1), start + hole)
            hole = (hole - 1) >> 1
    else:
        hole = 0
        while 2 * hole + 1 < size:
            child = 2 * hole + 1
            if child + 1 < size and finds.reduced[start + child + 1] > finds.reduced[start + child]:
                child += 1
            if finds.reduced[start + child] <= reduced:
                break
            _move(finds, start + child, start + hole)
            hole = child
    copy_words(batch, finds.batches[start + hole])
    finds.length[start + hole] = length
    finds.reduced[start + hole] = reduced
    if size < finds.quota:
        return threshold
    finds.counts[DROPPED] = 1
    return float(finds.reduced[start])


@inlined
def _move(finds: Finds, source: int, target: int) -> None:
    copy_words(finds.batches[source], finds.batches[target])
    finds.length[target] = finds.length[source]
    finds.reduced[target] = finds.reduced[source]
