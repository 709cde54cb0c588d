"""The compiled side of the oracle, for the kernels that search over batches."""

from pricing.kernels.arrays import Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record
from pricing.routing.measure import Measure, Query, ask, search_work


class CompiledOracle(Record):
    """An engine's `Kernels`, behind the cache."""

    query: Query
    length: Measure
    floor: Measure
    call_work: int
    needs_only_spots: bool
    floors_are_lengths: bool


@inlined
def loaded_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int) -> int:
    """The tour length of `batch`, whose fixed spots are loaded. See `Measure`."""
    return ask(oracle.length, batch, floor, cutoff)


@inlined
def work_of(oracle: CompiledOracle, evaluations: int) -> int:
    """This thread's searches so far, and so many calls for a length. See `Oracle.work`."""
    return search_work(oracle.query) + evaluations * oracle.call_work
