"""The compiled side of the oracle, for the kernels that search over batches."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import lowest_bit, unite
from pricing.kernels.compilation import call_at, inlined, kernel
from pricing.kernels.records import Record
from pricing.lengths.cache import EXACT, FLAGS, GIVEN_UP, find_row, store
from pricing.routing.exact.positions import NODES, OTHER_WORK, PROVEN, Router
from pricing.routing.exact.recent_tours import RecentTours, remember, shortest_recent
from pricing.routing.exact.tour_searches import (
    TourSearches,
    commit_tour,
    has_reach,
    search_tour,
    search_work,
)
from pricing.routing.space.recurrence import forward, trace
from pricing.routing.space.subaisle import measure_subaisle
from pricing.routing.space.unrolled import unrolled_length
from pricing.routing.states import PASS, SKIP
from pricing.routing.stock import NO_TERMS, StockTerms
from pricing.routing.walkers.walker import Walker

LENGTH, FLOOR, ROUTE = range(3)  # what is asked of a kernel that measures a batch


class CompiledOracle(Record):
    router: Router
    recent: RecentTours
    cache: Ints
    stored: Ints  # the first number counts this thread's entries in the cache
    alone: bool  # no other thread uses the cache
    walker: Walker
    searches: TourSearches
    call_work: int
    budget: int = INFINITE  # of work, for one floor
    # Addresses of `cached_length`, or of kernels that stand in for it.
    length: int = 0
    floor: int = 0  # at most the length, and never falls when an order is added
    # If those are `cost_with_stock`:
    stock: StockTerms = NO_TERMS
    plain_length: int = 0


@inlined
def load_fixed_spots(router: Router, batch: Ints) -> None:
    for word in range(len(router.spots)):
        router.spots[word] = 0
    for word in range(len(batch)):
        bits = batch[word]
        while bits:
            unite(router.spots, router.demand.fixed[64 * word + lowest_bit(bits)], router.spots)
            bits &= bits - 1


@inlined
def loaded_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int) -> int:
    """The tour length of `batch`, whose fixed spots are loaded. See `search_positions`."""
    return _measure_at(oracle.length, oracle, batch, floor, cutoff, LENGTH)


@inlined
def loaded_floor(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int) -> int:
    """Likewise, a length that no batch with these orders undercuts. Mostly it is the same."""
    return _measure_at(oracle.floor, oracle, batch, floor, cutoff, FLOOR)


@inlined
def needs_only_spots(router: Router) -> bool:
    """Whether a length follows from the loaded spots, without a look at the batch."""
    return router.space.unrolled and len(router.wanted) == 0


@inlined
def work_of(oracle: CompiledOracle, evaluations: int) -> int:
    """This thread's searches so far, and so many calls for a length. See `Oracle.work`."""
    return search_work(oracle.searches, oracle.router) + evaluations * oracle.call_work


@inlined
def _measure_at(
    address: int, oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, asked: int
) -> int:
    router = oracle.router
    if needs_only_spots(router):
        return unrolled_length(router.space, router.spots)  # quicker than a look-up
    return call_at(address, (oracle, batch, int(floor), int(cutoff), int(asked)))


@kernel
def cached_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, asked: int) -> int:
    """For a ROUTE it searches in any case, and leaves the tour's stops in `router.spots`.

    For a FLOOR it gives up after the oracle's budget, and returns the bound that it has reached.
    """
    router, searches = oracle.router, oracle.searches
    row, entry = find_row(oracle.cache, batch) if len(oracle.cache) else (0, 0)
    floor, known, nodes = max(floor, entry >> FLAGS), INFINITE, router.counts[NODES]
    budget = oracle.budget if asked == FLOOR else INFINITE
    if asked != ROUTE:
        if entry & (EXACT | GIVEN_UP * (asked == FLOOR)) or floor >= cutoff:
            return floor
        known = shortest_recent(oracle.recent, batch)
    length, is_hard, flags = known, False, 0
    if known > floor:
        other_work = router.counts[OTHER_WORK]
        length = search_tour(searches, router, batch, floor, min(known, cutoff), budget)
        is_hard = router.counts[NODES] > nodes + 1 or router.counts[OTHER_WORK] > other_work
        if asked == ROUTE:
            commit_tour(searches, router, batch)
            return length
        if asked == FLOOR and router.counts[PROVEN] < min(length, known, cutoff):
            length, flags = router.counts[PROVEN], GIVEN_UP
        elif length < min(known, cutoff) and is_hard and has_reach(searches):
            remember(oracle.recent, router, length)
        length = min(known, length)
    if (length < cutoff or is_hard) and len(oracle.cache) and not router.stop[0]:
        flags = flags or EXACT * (length < cutoff or length == known)
        store(oracle.cache[row], batch, length << FLAGS | flags, entry != 0, oracle.alone)
        oracle.stored[0] += 1
    return length


@kernel
def measure_batches(oracle: CompiledOracle, batches: Ints, lengths: Ints, asked: int) -> None:
    """Fill in `lengths`. For a ROUTE, leave the last batch's stops in `router.spots` instead."""
    router = oracle.router
    for index in range(len(batches)):
        batch = batches[index]
        load_fixed_spots(router, batch)
        if asked == ROUTE:
            call_at(oracle.length, (oracle, batch, 0, INFINITE, asked))
        else:
            address = oracle.floor if asked == FLOOR else oracle.length
            lengths[index] = _measure_at(address, oracle, batch, 0, INFINITE, asked)


@kernel
def trace_spots(router: Router, pass_empty_aisles: bool) -> int:
    """The length of the tour through `router.spots`. Its arcs are left in `router.path`."""
    for subaisle in range(len(router.profile)):
        measure_subaisle(router.space, router.spots, subaisle, router.profile)
        if router.profile[subaisle, SKIP] == 0 and not pass_empty_aisles:
            router.profile[subaisle, PASS] = INFINITE  # never shorter, but it could tie
    length = forward(router.space, router.profile, router.before)
    trace(router.space, router.profile, router.before, router.path)
    return length
