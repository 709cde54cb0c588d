"""A walker's choice among the positions of scattered articles. It is good, but proves nothing."""

from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import contains, copy_words, toggle
from pricing.kernels.compilation import call_at, kernel, routine
from pricing.routing.stops import FROM_DEPOT, distance
from pricing.routing.walkers.walker import NO_RULE, Walker, describe, list_stops
from pricing.routing.wants import gather_articles


@kernel
def walked_length(walker: Walker, batch: Ints, floor: int, cutoff: int) -> int:
    # Insertion is too slow to try other positions for every batch that a search looks at.
    return walk_for(walker, batch, walker.rule != NO_RULE)


@kernel
def walk_for(walker: Walker, batch: Ints, exchange: bool) -> int:
    """Add spots to the fixed ones until they supply the batch, and return the tour's length."""
    articles = gather_articles(walker.router, batch) if len(walker.router.wanted) else 0
    if articles:
        _take_nearest(walker, articles)
    length = call_at(walker.kernel, (walker,))
    improved = exchange
    while improved:
        before = length
        for index in range(articles):
            length = _exchange(walker, walker.router.wanted[index], length)
        improved = length < before
    first_source = walker.router.demand.first_source
    for index in range(articles):
        article = walker.router.wanted[index]
        for source in range(first_source[article], first_source[article + 1]):
            walker.taken[source] = walker.users[walker.router.demand.sources[source, 0]] = 0
    return length


@routine
def _take_nearest(walker: Walker, articles: int) -> None:
    """Each article takes the sources that lie nearest to the stops so far, for what they give."""
    demand, stops = walker.router.demand, walker.stops
    copy_words(walker.router.spots, walker.fixed)
    count = list_stops(walker)
    for index in range(articles):
        article = walker.router.wanted[index]
        lacking = walker.router.quantity[article]
        while lacking > 0:
            least, nearest = float(INFINITE), 0
            for source in range(demand.first_source[article], demand.first_source[article + 1]):
                if not walker.taken[source]:
                    describe(walker, demand.sources[source, 0], stops[count])
                    away = stops[count, FROM_DEPOT]
                    for stop in range(count):
                        away = min(away, distance(stops[stop], stops[count]))
                    if away / min(lacking, demand.sources[source, 1]) < least:
                        least, nearest = away / min(lacking, demand.sources[source, 1]), source
            if not contains(walker.router.spots, demand.sources[nearest, 0]):
                describe(walker, demand.sources[nearest, 0], stops[count])
                count += 1
            _flip(walker, nearest)
            lacking -= demand.sources[nearest, 1]


@routine
def _exchange(walker: Walker, article: int, length: int) -> int:
    """Give up each source of the article for any other that makes the tour shorter."""
    sources, first_source = walker.router.demand.sources, walker.router.demand.first_source
    surplus = -walker.router.quantity[article]
    for source in range(first_source[article], first_source[article + 1]):
        surplus += walker.taken[source] * sources[source, 1]
    for old in range(first_source[article], first_source[article + 1]):
        for new in range(first_source[article], first_source[article + 1]):
            if walker.router.stop[0] or not walker.taken[old]:
                break
            if walker.taken[new] or surplus + sources[new, 1] < sources[old, 1]:
                continue
            _flip(walker, old)
            _flip(walker, new)
            trial = call_at(walker.kernel, (walker,))
            if trial < length:
                length, surplus = trial, surplus + sources[new, 1] - sources[old, 1]
            else:
                _flip(walker, old)
                _flip(walker, new)
    return length


@routine
def _flip(walker: Walker, source: int) -> None:
    spot = walker.router.demand.sources[source, 0]
    walker.taken[source] ^= 1
    walker.users[spot] += 2 * walker.taken[source] - 1
    if contains(walker.router.spots, spot) != (
        walker.users[spot] > 0 or contains(walker.fixed, spot)
    ):
        toggle(walker.router.spots, spot)
