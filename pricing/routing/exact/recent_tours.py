"""The last tours that the search over positions found, each with all the orders that it serves.

With scattered storage a tour passes much that nobody asked for. So a batch is often served by the
tour of a similar one, which gives its search a first solution, and often the answer.
"""

from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import contains, word_count
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.exact.positions import Router

_TOURS = 64
_MOST_ORDERS = 256  # beyond that, listing a tour's orders costs more than it saves


class RecentTours(Record):
    unserved: Ints  # [word, tour]: bit sets of orders
    length: Ints
    passed: Ints  # scratch: bit set of spots
    written: Ints  # one number


def build_recent_tours(router: Router, scarce_stock: bool) -> RecentTours:
    """Scarce stock rules them out: a tour may then serve two orders alone, but not both."""
    orders = len(router.demand.fixed)
    tours = 0 if scarce_stock or orders > _MOST_ORDERS or len(router.wanted) == 0 else _TOURS
    length = ints(tours) + INFINITE
    return RecentTours(ints(word_count(orders), tours), length, ints(len(router.spots)), ints(1))


@routine
def shortest_recent(recent: RecentTours, batch: Ints) -> int:
    """The length of the shortest recent tour that serves the batch."""
    shortest, first = INFINITE, batch[0]
    for tour in range(len(recent.length)):
        if recent.unserved[0, tour] & first == 0:
            missing = 0
            for word in range(1, len(batch)):
                missing |= recent.unserved[word, tour] & batch[word]
            if missing == 0:
                shortest = min(shortest, recent.length[tour])
    return shortest


@routine
def remember(recent: RecentTours, router: Router, length: int) -> None:
    """Keep the best tour of the search that has just ended."""
    if len(recent.length) == 0:
        return
    space, passed = router.space, recent.passed
    for word in range(len(passed)):
        subaisle = space.subaisle_of[word]
        passed[word] = _first_bits(space.depth, word, router.best_reach[subaisle, 0] + 1)
        passed[word] |= ~_first_bits(space.depth, word, router.best_reach[subaisle, 1])
    tour = recent.written[0] & (_TOURS - 1)
    recent.written[0] += 1
    recent.length[tour] = length
    for word in range(len(recent.unserved)):
        recent.unserved[word, tour] = 0
    for order in range(len(router.demand.fixed)):
        recent.unserved[order >> 6, tour] |= _misses(router, passed, order) << (order & 63)


@inlined
def _first_bits(depth: Ints, word: int, below: int) -> int:
    """The spots of a word whose depth is below a limit, by bisection."""
    count = 0
    for power in range(5, -1, -1):
        count += (depth[64 * word + count + (1 << power) - 1] < below) << power
    return -1 if depth[64 * word + 63] < below else (1 << count) - 1


@inlined
def _misses(router: Router, passed: Ints, order: int) -> bool:
    demand, missed = router.demand, 0
    for word in range(len(passed)):
        missed |= demand.fixed[order, word] & ~passed[word]
    if missed:
        return True
    for line in range(demand.first_line[order], demand.first_line[order + 1]):
        article, found = demand.lines[line, 0], False
        for source in range(demand.first_source[article], demand.first_source[article + 1]):
            found |= contains(passed, demand.sources[source, 0])
        if not found:
            return True
    return False
