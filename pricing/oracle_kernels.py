"""The compiled side of the oracle, for the kernels that search over batches."""

from pricing.arrays import INFINITE, Ints
from pricing.bitsets import lowest_bit, unite
from pricing.cache import find_row, store
from pricing.compilation import call_at, inlined, kernel
from pricing.recent_tours import RecentTours, remember, shortest_recent
from pricing.records import Record
from pricing.routing.aisle import measure_aisle
from pricing.routing.positions import NODES, Router, commit_best_tour, search_positions
from pricing.routing.recurrence import forward, trace
from pricing.routing.states import PASS, SKIP
from pricing.routing.unrolled import unrolled_length


class CompiledOracle(Record):
    router: Router
    recent: RecentTours
    cache: Ints
    stored: Ints  # the first number counts this thread's entries in the cache
    alone: bool  # no other thread uses the cache
    cached_length: int = 0  # the address of that kernel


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
    router = oracle.router
    if router.space.unrolled and len(router.wanted) == 0:
        return unrolled_length(router.space, router.spots)  # quicker than a look-up
    return call_at(oracle.cached_length, (oracle, batch, int(floor), int(cutoff), False))


@kernel
def cached_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, route: bool) -> int:
    """With `route` it searches in any case, so that the router is left with the tour."""
    router = oracle.router
    row, entry = find_row(oracle.cache, batch)
    floor = max(floor, entry >> 1)
    if route:
        return search_positions(router, batch, floor, cutoff)
    if entry & 1 or floor >= cutoff:
        return floor
    nodes, known = router.counts[NODES], shortest_recent(oracle.recent, batch)
    length = known
    if known > floor:
        length = min(known, search_positions(router, batch, floor, min(known, cutoff)))
        if length < min(known, cutoff) and router.counts[NODES] > nodes + 2:
            remember(oracle.recent, router, length)
    worth_keeping = length < cutoff or router.counts[NODES] > nodes + 1
    if worth_keeping and not router.stop[0]:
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
        if not route:
            lengths[index] = loaded_length(oracle, batch, 0, INFINITE)
            continue
        call_at(oracle.cached_length, (oracle, batch, 0, INFINITE, route))
        commit_best_tour(router)


@kernel
def trace_spots(router: Router, pass_empty_aisles: bool) -> int:
    """The length of the tour through `router.spots`. Its arcs are left in `router.path`."""
    for aisle in range(len(router.profile)):
        measure_aisle(router.space, router.spots, aisle, router.profile)
        if router.profile[aisle, SKIP] == 0 and not pass_empty_aisles:
            router.profile[aisle, PASS] = INFINITE  # never shorter, but it could tie
    length = forward(router.space, router.profile, router.before)
    trace(router.space, router.profile, router.before, router.path)
    return length
