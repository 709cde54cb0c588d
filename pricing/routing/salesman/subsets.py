"""The best order by dynamic programming over subsets (Held & Karp 1962), one rank after another."""

from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.routing.ways import Ways, leg

MOST_STOPS = 12  # of one rank


class Subsets(Record):
    shortest: Ints  # [set, last]: the way from the start through the ranks before and that set
    legs: Ints  # [to, from], within the rank
    ending_at: Ints  # by place in the tour: the way through its rank that ends there
    points: Ints  # of the rank


def build_subsets(stops: int) -> Subsets:
    size = MOST_STOPS
    return Subsets(ints(1 << size, size), ints(size, size), ints(stops + 2), ints(size))


@routine
def subsets_work(ways: Ways, tour: Ints) -> int:
    """What `order_by_subsets` takes; infinite if a rank has too many stops."""
    work, first = 0, 1
    while first < len(tour) - 1:
        size = _rank_end(ways, tour, first) - first
        if size > MOST_STOPS:
            return INFINITE
        work, first = work + 4 + (size * size << size) // 12, first + size
    return work


@routine
def order_by_subsets(subsets: Subsets, ways: Ways, tour: Ints) -> None:
    subsets.ending_at[0], earlier, first = 0, 0, 1
    while first < len(tour) - 1:
        end = _rank_end(ways, tour, first)
        _fill(subsets, ways, tour, earlier, first, end)
        earlier, first = first, end
    end = len(tour) - 1
    while end > 1:
        first = _rank_start(ways, tour, end - 1)
        if first + 1 < end < len(tour) - 1:  # the table is still that of the last rank
            _fill(subsets, ways, tour, _rank_start(ways, tour, first - 1), first, end)
        left = (1 << end - first) - 1
        for place in range(end - 1, first - 1 if first + 1 < end else end, -1):
            last, least = 0, INFINITE
            for stop in range(end - first):
                if left >> stop & 1:
                    onward = leg(ways, subsets.points[stop], tour[place + 1])
                    if subsets.shortest[left, stop] + onward < least:
                        last, least = stop, subsets.shortest[left, stop] + onward
            tour[place], left = subsets.points[last], left ^ 1 << last
        end = first


@inlined
def _rank_end(ways: Ways, tour: Ints, first: int) -> int:
    end = first + 1
    while end < len(tour) - 1 and ways.rank[tour[end]] == ways.rank[tour[first]]:
        end += 1
    return end


@inlined
def _rank_start(ways: Ways, tour: Ints, last: int) -> int:
    first = last
    while first > 1 and ways.rank[tour[first - 1]] == ways.rank[tour[last]]:
        first -= 1
    return first


@routine
def _fill(subsets: Subsets, ways: Ways, tour: Ints, earlier: int, first: int, end: int) -> None:
    """For the rank from `first` to `end`. The one before it begins at `earlier`."""
    shortest, legs, size = subsets.shortest, subsets.legs, end - first
    for stop in range(size):
        point, least = tour[first + stop], INFINITE
        for place in range(earlier, first):
            least = min(least, subsets.ending_at[place] + leg(ways, tour[place], point))
        subsets.points[stop], shortest[1 << stop, stop] = point, least
        for other in range(size):
            legs[stop, other] = leg(ways, tour[first + other], point)
    for subset in range(3, 1 << size):
        lasts = subset if subset & (subset - 1) else 0
        while lasts:
            last, lasts = lowest_bit(lasts), lasts & (lasts - 1)
            rest = others = subset ^ 1 << last
            least = INFINITE
            while others:
                other, others = lowest_bit(others), others & (others - 1)
                least = min(least, shortest[rest, other] + legs[last, other])
            shortest[subset, last] = least
    for stop in range(size):
        subsets.ending_at[first + stop] = shortest[(1 << size) - 1, stop]
