"""The compiled side of the oracle, for the kernels that search over batches."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import lowest_bit, unite
from pricing.kernels.compilation import call_at, inlined, kernel
from pricing.kernels.records import Record
from pricing.lengths.cache import find_row, store
from pricing.lengths.recent_tours import RecentTours, remember, shortest_recent
from pricing.routing.positions import NODES, Router, commit_best_tour, search_positions
from pricing.routing.recurrence import forward, trace
from pricing.routing.states import PASS, SKIP
from pricing.routing.subaisle import measure_subaisle
from pricing.routing.unrolled import unrolled_length
from pricing.routing.walkers.walker import Walker


class CompiledOracle(Record):
    router: Router
    recent: RecentTours
    cache: Ints
    stored: Ints  # the first number counts this thread's entries in the cache
    alone: bool  # no other thread uses the cache
    walker: Walker
    # Addresses of `cached_length`, or of kernels that stand in for it.
    length: int = 0
    floor: int = 0  # at most the length, and never falls when an order is added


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
    return _measure_at(oracle.length, oracle, batch, floor, cutoff)


@inlined
def loaded_floor(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int) -> int:
    """Likewise, a length that no batch with these orders undercuts. Mostly it is the same."""
    return _measure_at(oracle.floor, oracle, batch, floor, cutoff)


@inlined
def needs_only_spots(router: Router) -> bool:
    """Whether a length follows from the loaded spots, without a look at the batch."""
    return router.space.unrolled and len(router.wanted) == 0


@inlined
def _measure_at(address: int, oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int) -> int:
    router = oracle.router
    if needs_only_spots(router):
        return unrolled_length(router.space, router.spots)  # quicker than a look-up
    return call_at(address, (oracle, batch, int(floor), int(cutoff), False))


@kernel
def cached_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, route: bool) -> int:
    """With `route` it searches in any case, and leaves the tour's stops in `router.spots`."""
    router = oracle.router
    row, entry = find_row(oracle.cache, batch) if len(oracle.cache) else (0, 0)
    floor = max(floor, entry >> 1)
    if route:
        length = search_positions(router, batch, floor, cutoff)
        commit_best_tour(router)
        return length
    if entry & 1 or floor >= cutoff:
        return floor
    nodes, known = router.counts[NODES], shortest_recent(oracle.recent, batch)
    length = known
    if known > floor:
        length = min(known, search_positions(router, batch, floor, min(known, cutoff)))
        if length < min(known, cutoff) and router.counts[NODES] > nodes + 2:
            remember(oracle.recent, router, length)
    worth_keeping = length < cutoff or router.counts[NODES] > nodes + 1
    if worth_keeping and len(oracle.cache) and not router.stop[0]:
        exact = length < cutoff or length == known
        store(oracle.cache[row], batch, 2 * length + exact, entry != 0, oracle.alone)
        oracle.stored[0] += 1
    return length


@kernel
def measure_batches(oracle: CompiledOracle, batches: Ints, lengths: Ints, route: bool) -> None:
    """Fill in `lengths`. With `route`, leave the last batch's stops in `router.spots` instead."""
    router = oracle.router
    for index in range(len(batches)):
        batch = batches[index]
        load_fixed_spots(router, batch)
        if route:
            call_at(oracle.length, (oracle, batch, 0, INFINITE, route))
        else:
            lengths[index] = loaded_length(oracle, batch, 0, INFINITE)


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
