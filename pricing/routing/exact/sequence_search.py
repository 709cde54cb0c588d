"""Branch and bound over sequences of stops. It needs only distances, and suits short pick lists.

A node is a tour through some stops, and no stop that is added makes it shorter. Its children insert
the article that needs the longest detour: each of its spots, at each place.
"""

import numpy as np

from pricing.kernels.arrays import INFINITE, Floats, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.lanes import WIDTH, lesser, load, padded, spread, store
from pricing.kernels.records import Record
from pricing.routing.exact.held_karp import Trees, build_trees, tree_bound
from pricing.routing.measure import OTHER_WORK
from pricing.routing.wants import PROVEN, Wants, gather_articles
from pricing.routing.ways import FINISH, START, Ways, leg

MOST_SOURCES = 2048
"""Articles beyond so many spots are left out, so that the search gives only a lower bound."""

_ARTICLES, _SOURCES, _FIXED, _IS_WHOLE, _IS_ROUND, STOPS = range(6)  # entries of `Sequences.counts`
_SPOT, _SUPPLY, _FROM_HERE = range(3)  # columns of `Sequences.sources`
_FIRST, _END, _LACKING = range(3)  # columns of `Sequences.articles`
_ARTICLE, _FORMER_FIRST, _SOURCE, _EDGE = range(4)  # columns of `Sequences.steps`
_FEWEST_SPANNED, _TREE_ROUNDS = 9, 25  # fixed spots; beyond one for each
_FIRST_DEPTH = 4
_MOST_CHARGED, _HOPELESS = 8, 5  # articles; times the longest detour


class Sequences(Record):
    """A source is a spot of one article. A fixed spot counts as an article of its own."""

    floor: Ways
    wants: Wants
    trees: Trees
    usual_prices: Floats  # by point: from the last trees that held it
    counts: Ints
    sources: Ints  # their supply is also summed up from each to its article's last
    points: Ints  # by source
    articles: Ints  # sources are taken in rising order, so that none before the first is left
    # A row for each source, then for both ends of the tour; filled when needed. On a directed
    # floor, rows of the ways that lead there follow those of the ways that lead away.
    ways: Floats
    has_ways: Ints
    sequence: Ints  # of rows
    detours: Floats  # by source
    shortest: Floats  # by article: its detour
    edges: Floats  # their lengths
    charges: Floats
    needs: Floats  # [charge, edge]: its article's detour there
    slack: Floats  # by how much that exceeds the charges that it serves
    # By depth.
    steps: Ints
    lengths: Floats  # of the node, and its bound
    best: Ints  # the spots of the shortest tour


def build_sequences(ways: Ways, wants: Wants) -> Sequences:
    most = min(MOST_SOURCES, len(ways.rank) + len(wants.demand.sources))  # no batch has more
    return Sequences(
        ways,
        wants,
        build_trees(most),
        usual_prices=np.zeros(len(ways.rank)),
        counts=ints(6),
        sources=ints(most, 3),
        points=ints(most),
        articles=ints(most, 3),
        ways=np.zeros((1 + ways.is_directed) * (most + 2) * padded(most)),
        has_ways=ints(most),
        sequence=ints(most + 2),
        detours=np.zeros(padded(most)),
        shortest=np.zeros(most),
        edges=np.zeros(most + 1),
        charges=np.zeros(_MOST_CHARGED),
        needs=np.zeros((_MOST_CHARGED, most + 1)),
        slack=np.zeros((_MOST_CHARGED, most + 1)),
        steps=ints(most + 1, 4),
        lengths=np.zeros((most + 1, 2)),
        best=ints(most),
    )


@kernel
def search_sequences(search: Sequences, batch: Ints, floor: int, best: int, work: int) -> int:
    """As `search_priced`, but the tour is left in `search.best`.

    If half of the work does not finish it, the rest goes to ever deeper searches for a bound.
    """
    _list_sources(search, batch)
    end, depth = search.wants.counts[OTHER_WORK] + work, INFINITE
    is_spanned = 2 * search.counts[_FIXED] >= max(search.counts[_ARTICLES], 2 * _FEWEST_SPANNED)
    is_spanned &= not search.floor.is_directed
    if is_spanned:
        floor = max(floor, _bound_fixed_spots(search, best, work))
    while floor < best:
        until = end - (work >> 1) * (depth == INFINITE and not is_spanned)
        best, bound = _descend(search, floor, best, depth, until)
        floor = max(floor, bound)
        if is_spanned or (depth < INFINITE and (bound < 0 or depth > len(search.best))):
            break
        depth = _FIRST_DEPTH if depth == INFINITE else depth + 2
    search.wants.counts[PROVEN] = floor
    return best


@inlined
def _list_sources(search: Sequences, batch: Ints) -> None:
    counts, demand, sources = search.counts, search.wants.demand, search.sources
    counts[_ARTICLES], counts[_SOURCES], counts[_IS_WHOLE] = 0, 0, 1
    counts[_IS_ROUND] = not search.floor.is_directed
    for word in range(len(search.wants.spots)):
        bits = search.wants.spots[word]
        while bits and _add_article(search, 1, 1):
            _add_source(search, 64 * word + lowest_bit(bits), 1)
            bits &= bits - 1
    counts[_FIXED] = counts[_SOURCES]
    for index in range(gather_articles(search.wants, batch)):
        article = search.wants.wanted[index]
        first, end = demand.first_source[article], demand.first_source[article + 1]
        if _add_article(search, end - first, search.wants.quantity[article]):
            for source in range(first, end):
                _add_source(search, demand.sources[source, 0], demand.sources[source, 1])
            for source in range(counts[_SOURCES] - 2, counts[_SOURCES] - 1 - end + first, -1):
                sources[source, _FROM_HERE] += sources[source + 1, _FROM_HERE]
    count, width = counts[_SOURCES], _width(search)
    for source in range(count):
        point = search.points[source]
        from_depot, to_end = leg(search.floor, START, point), leg(search.floor, point, FINISH)
        search.ways[count * width + source] = from_depot
        search.ways[_inward(search, count + 1) + source] = to_end
        counts[_IS_ROUND] &= from_depot == to_end
    search.wants.counts[OTHER_WORK] += 20 + len(search.wants.spots) // 2 + 4 * count


@inlined
def _bound_fixed_spots(search: Sequences, best: int, work: int) -> int:
    stops, trees, step = search.counts[_FIXED], search.trees, search.floor.step
    for stop in range(stops):
        _measure_ways(search, stop)
        trees.prices[stop] = search.usual_prices[search.points[stop]]
    round_work = stops * (stops + 16) // 3
    rounds, enough = min(_TREE_ROUNDS + stops, 1 + work // round_work), (best - 1) // step * step
    width, ends = _width(search), search.counts[_SOURCES]
    bound, rounds = tree_bound(trees, search.ways, width, ends, stops, float(enough), rounds)
    for stop in range(stops):
        search.usual_prices[search.points[stop]] = trees.prices[stop]
    search.wants.counts[OTHER_WORK] += (rounds + 2) * round_work
    return int(np.ceil(bound / step)) * step


@inlined
def _add_article(search: Sequences, sources: int, quantity: int) -> bool:
    first, article = search.counts[_SOURCES], search.counts[_ARTICLES]
    if first + sources > len(search.sources):
        search.counts[_IS_WHOLE] = 0
        return False
    entry = search.articles[article]
    entry[_FIRST], entry[_END], entry[_LACKING] = first, first + sources, quantity
    search.counts[_ARTICLES] += 1
    return True


@inlined
def _add_source(search: Sequences, spot: int, supply: int) -> None:
    source = search.counts[_SOURCES]
    search.counts[_SOURCES] += 1
    entry, search.has_ways[source] = search.sources[source], 0
    entry[_SPOT], entry[_SUPPLY], entry[_FROM_HERE] = spot, supply, supply
    search.points[source] = search.floor.number[spot]


@inlined
def _width(search: Sequences) -> int:
    return int((search.counts[_SOURCES] + WIDTH - 1) & -WIDTH)


@inlined
def _inward(search: Sequences, row: int) -> int:
    """Where the ways begin that lead to this source."""
    return int((row + search.floor.is_directed * (search.counts[_SOURCES] + 2)) * _width(search))


@inlined
def _descend(
    search: Sequences, floor: int, best: int, most_depth: int, end: int
) -> tuple[int, int]:
    """The best tour, and a bound from the nodes down to `most_depth`: -1 if the work ran out."""
    sequence, steps, lengths = search.sequence, search.steps, search.lengths
    sequence[0], sequence[1] = search.counts[_SOURCES], search.counts[_SOURCES] + 1
    depth, least, limit, is_cut_short = 0, float(INFINITE), float(best), False
    lengths[0, 0] = 0.0
    while True:
        search.wants.counts[OTHER_WORK] += 20 + (depth + 8) * _width(search) // 8
        article, detour = _dearest_article(search, depth)
        room = limit - lengths[depth, 0]
        if depth > 2 and room < _HOPELESS * detour and detour < room:
            search.wants.counts[OTHER_WORK] += 20 + (depth + 8) * search.counts[_ARTICLES]
            detour = _added_detours(search, depth, room)
        bound = lengths[depth, 1] = lengths[depth, 0] + detour
        if article < 0 and search.counts[_IS_WHOLE] and bound < best:
            best, search.counts[STOPS] = int(bound), depth
            for stop in range(depth):
                search.best[stop] = search.sources[sequence[stop + 1], _SPOT]
        if article < 0 or depth >= most_depth:
            limit = min(limit, bound)
        steps[depth, _ARTICLE], steps[depth, _SOURCE] = article, -1
        is_cut_short = search.wants.counts[OTHER_WORK] > end or (
            search.wants.stop[0] and best < INFINITE
        )
        while True:
            if limit > floor and not is_cut_short:
                bound = lengths[depth, 1]
                bound = bound if bound >= limit else _next_child(search, depth)
                if bound < limit:
                    break
                least = min(least, bound)
            depth -= 1
            if depth < 0:
                return best, -1 if is_cut_short else floor if limit <= floor else int(least)
            _take_back(search, depth)
        _insert(search, depth)
        depth += 1


@inlined
def _edge(search: Sequences, depth: int, edge: int) -> float:
    """The length from that stop of the sequence to the next."""
    one, other = search.sequence[edge], search.sequence[edge + 1]
    if depth == 0:
        return 0.0
    return float(
        search.ways[_inward(search, other) + one if edge else one * _width(search) + other]
    )


@inlined
def _dearest_article(search: Sequences, depth: int) -> tuple[int, float]:
    """The one whose shortest detour is longest, and that detour. -1 if none is lacking."""
    ways, detours, width = search.ways, search.detours, _width(search)
    for source in range(0, width, WIDTH):
        store(detours, source, spread(np.inf))
    for edge in range(depth + 1):
        one, other = search.sequence[edge] * width, _inward(search, search.sequence[edge + 1])
        search.edges[edge] = _edge(search, depth, edge)
        direct = spread(search.edges[edge])
        for source in range(0, width, WIDTH):
            around = load(ways, one + source) + load(ways, other + source) - direct
            store(detours, source, lesser(load(detours, source), around))
    dearest, longest = -1, -1.0
    for article in range(search.counts[_ARTICLES]):
        entry, shortest = search.articles[article], np.inf
        for source in range(entry[_FIRST], entry[_END]):
            is_enough = search.sources[source, _FROM_HERE] >= entry[_LACKING]
            shortest = min(shortest, detours[source] if is_enough else np.inf)
        shortest = search.shortest[article] = shortest if entry[_LACKING] > 0 else -1.0
        if shortest > longest:
            dearest, longest = article, shortest
    return dearest, max(0.0, longest)


@inlined
def _added_detours(search: Sequences, depth: int, room: float) -> float:
    """A bound on all detours together, as far as they stay below `room`.

    Between two stops, the longest detour may serve the shorter ones too. So the dearest articles
    are charged in turn, each as much as keeps every detour worth the charges that it would serve.
    """
    ways, width, needs, slack = search.ways, _width(search), search.needs, search.slack
    total, charged = 0.0, 0
    while charged < len(needs) and total < room:
        article, charge = -1, 0.0
        for other in range(search.counts[_ARTICLES]):
            if search.shortest[other] > charge:
                article, charge = other, search.shortest[other]
        if article < 0:
            break
        entry, search.shortest[article] = search.articles[article], 0.0
        charge = room
        for edge in range(depth + 1):
            one, other = search.sequence[edge] * width, _inward(search, search.sequence[edge + 1])
            need = np.inf
            for source in range(entry[_FIRST], entry[_END]):
                need = min(need, ways[one + source] + ways[other + source])
            need = needs[charged, edge] = need - search.edges[edge]
            if need < room:
                own = need
                for earlier in range(charged):
                    own -= search.charges[earlier] * (needs[earlier, edge] <= need)
                    is_served = need < needs[earlier, edge] < room
                    charge = min(charge, slack[earlier, edge] if is_served else room)
                slack[charged, edge], charge = own, min(charge, own)
                if charge <= 0:
                    break
        if charge > 0:
            search.charges[charged], total = charge, total + charge
            for earlier in range(charged + 1):
                for edge in range(depth + 1):
                    slack[earlier, edge] -= charge * (needs[earlier, edge] >= needs[charged, edge])
            charged += 1
    return min(total, room)


@inlined
def _next_child(search: Sequences, depth: int) -> float:
    """Choose the shortest that has not been tried, and return its length."""
    step, ways, width = search.steps[depth], search.ways, _width(search)
    entry, length = search.articles[step[_ARTICLE]], search.lengths[depth, 0]
    tried = search.lengths[depth + 1, 0] if step[_SOURCE] >= 0 else -1.0
    last, shortest = step[_EDGE] * width + step[_SOURCE], np.inf
    # Both places next to the only stop of a round trip give the same tour.
    for edge in range(depth + 1 - (depth == 1) * search.counts[_IS_ROUND]):
        one, other = search.sequence[edge] * width, _inward(search, search.sequence[edge + 1])
        without = length - _edge(search, depth, edge)
        for source in range(entry[_FIRST], entry[_END]):
            child = without + ways[one + source] + ways[other + source]
            is_new = (child > tried) | ((child == tried) & (edge * width + source > last))
            is_enough = search.sources[source, _FROM_HERE] >= entry[_LACKING]
            if is_new & is_enough & (child < shortest):
                shortest, step[_SOURCE], step[_EDGE] = child, source, edge
    search.lengths[depth + 1, 0] = shortest
    return float(shortest)


@inlined
def _insert(search: Sequences, depth: int) -> None:
    step, sequence = search.steps[depth], search.sequence
    entry, source = search.articles[step[_ARTICLE]], step[_SOURCE]
    step[_FORMER_FIRST], entry[_FIRST] = entry[_FIRST], source + 1
    entry[_LACKING] -= search.sources[source, _SUPPLY]
    for place in range(depth + 1, step[_EDGE], -1):
        sequence[place + 1] = sequence[place]
    sequence[step[_EDGE] + 1] = source
    _measure_ways(search, source)


@inlined
def _measure_ways(search: Sequences, source: int) -> None:
    if not search.has_ways[source]:
        search.has_ways[source], row = 1, source * _width(search)
        points, inward = search.points, _inward(search, source)
        for other in range(search.counts[_SOURCES]):
            search.ways[row + other] = leg(search.floor, points[source], points[other])
        for other in range(search.counts[_SOURCES] * search.floor.is_directed):
            search.ways[inward + other] = leg(search.floor, points[other], points[source])


@inlined
def _take_back(search: Sequences, depth: int) -> None:
    step, sequence = search.steps[depth], search.sequence
    entry = search.articles[step[_ARTICLE]]
    entry[_FIRST] = step[_FORMER_FIRST]
    entry[_LACKING] += search.sources[step[_SOURCE], _SUPPLY]
    for place in range(step[_EDGE] + 1, depth + 2):
        sequence[place] = sequence[place + 1]
