"""The compiled side of the routing seam: how a kernel asks any engine for a length."""

from collections.abc import Callable
from typing import NamedTuple

from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import lowest_bit, unite
from pricing.kernels.compilation import address_of, call_at, inlined, kernel
from pricing.kernels.records import Record

NODES, OTHER_WORK, BEST = range(3)  # entries of `Query.counts`; further ones are the engine's own


class Query(Record):
    """What an engine shares with those who ask it, on one thread."""

    fixed: Ints  # see `Demand`
    spots: Ints  # the batch's fixed spots, which the caller loads
    stop: Ints  # the deadline's flag
    counts: Ints
    node_work: int


class Measure(Record):
    """Its kernel takes the record, a batch as a bit set, a known floor and a cutoff.

    A result of the cutoff or more need only be a lower bound. One that `is_searched` is worth
    caching, and leaves the length of the shortest tour that it knows in `counts[BEST]`.
    """

    kernel: int
    record: Record
    is_searched: bool


class Kernels(NamedTuple):
    query: Query
    length: Measure
    floor: Measure
    """At most the length, and never falls when an order is added."""


def measure_by(function: Callable[..., int], record: Record, is_searched: bool = False) -> Measure:
    return Measure(address_of(function, record, ints(1), 0, 0), record, is_searched)


@inlined
def ask(measure: Measure, batch: Ints, floor: int, cutoff: int) -> int:
    return call_at(measure.kernel, (measure.record, batch, int(floor), int(cutoff)))


@inlined
def load_fixed_spots(query: Query, batch: Ints) -> None:
    for word in range(len(query.spots)):
        query.spots[word] = 0
    for word in range(len(batch)):
        bits = batch[word]
        while bits:
            unite(query.spots, query.fixed[64 * word + lowest_bit(bits)], query.spots)
            bits &= bits - 1


@kernel
def measure_batches(query: Query, measure: Measure, batches: Ints, cutoffs: Ints) -> None:
    """Replace each batch's cutoff by its measure."""
    for row in range(len(batches)):
        load_fixed_spots(query, batches[row])
        cutoffs[row] = ask(measure, batches[row], 0, cutoffs[row])


@kernel
def no_floor(query: Query, batch: Ints, floor: int, cutoff: int) -> int:
    return 0


@inlined
def search_work(query: Query) -> int:
    return int(query.counts[NODES] * query.node_work + query.counts[OTHER_WORK])


@inlined
def effort(query: Query) -> int:
    """It rises by more than one in a search that was hard."""
    return int(query.counts[NODES] + 2 * query.counts[OTHER_WORK])
