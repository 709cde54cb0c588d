"""What stands in for `cached_length` where a walker makes the tours."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import kernel
from pricing.lengths.oracle_kernels import CompiledOracle
from pricing.routing.positions import PROVEN, gather_articles
from pricing.routing.walkers.bins import walk_for
from pricing.routing.walkers.stops import AISLE, HEIGHT, describe, list_stops
from pricing.routing.walkers.walker import NO_RULE


@kernel
def walked_length(oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, route: bool) -> int:
    # Insertion is too slow to try other positions for every batch that a search looks at.
    return walk_for(oracle.router, oracle.walker, batch, route or oracle.walker.rule != NO_RULE)


@kernel
def spanned_length(
    oracle: CompiledOracle, batch: Ints, floor: int, cutoff: int, route: bool
) -> int:
    """What any tour walks to span the fixed spots and to reach each scattered article.

    This floor needs no state space.
    """
    router, walker = oracle.router, oracle.walker
    ways, count = 1 + walker.ends_at_depot, list_stops(router, walker)
    left, right, height, across = INFINITE, 0, 0, 0
    for stop in range(count):
        left, right = min(left, walker.stops[stop, AISLE]), max(right, walker.stops[stop, AISLE])
        height = max(height, walker.stops[stop, HEIGHT])
    if count:
        doors = walker.way_in[left], walker.way_in[right]
        across = walker.across[right] - walker.across[left] + min(doors) + (ways - 1) * max(doors)
    first_source, place = router.demand.first_source, walker.stops[0]
    for index in range(gather_articles(router, batch)):
        article, nearest, lowest = router.wanted[index], INFINITE, INFINITE
        for source in range(first_source[article], first_source[article + 1]):
            describe(router, walker, router.demand.sources[source, 0], place)
            nearest, lowest = min(nearest, walker.way_in[place[AISLE]]), min(lowest, place[HEIGHT])
        across, height = max(across, ways * nearest), max(height, lowest)
    router.counts[PROVEN] = across + ways * height
    return int(router.counts[PROVEN])
