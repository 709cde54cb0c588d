"""Lists, values, measures and ranks the items that a node of the search may add."""

from pricing.carts import has_room
from pricing.cut import completes
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import intersect, unite
from pricing.kernels.compilation import inlined
from pricing.lengths.oracle_kernels import CompiledOracle
from pricing.routing.measure import ask
from pricing.search.items import Items, worth
from pricing.search.knapsack import add_measured, clear_measured, extend, most_beside, most_profit
from pricing.search.path import Path

_DETOUR_WEIGHT = 0.2  # of a candidate's tour length in its rank, against its surplus


@inlined
def gather(items: Items, path: Path, depth: int, threshold: float) -> None:
    """The parent's candidates below this child, but for those that its table rules out."""
    parent, count = depth - 1, 0
    rank = path.child[parent]
    budget = threshold + path.profit[parent] + path.hope[parent, rank]
    for earlier in range(rank):
        item = path.item[parent, earlier]
        spare = path.spare[depth] - items.weight[item]
        most = path.hope[parent, earlier] + most_profit(path.knapsack, parent, rank, max(0, spare))
        least = max(path.floor[depth], path.length[parent, earlier])
        path.length[depth, count], path.item[depth, count] = least, item
        allowed = (spare >= 0) & (not intersect(items.apart[item], path.batch[depth]))
        allowed &= has_room(path.room[depth], items.load[item])
        count += allowed & (least < budget + most)
    path.count[depth] = count


@inlined
def value(items: Items, path: Path, depth: int, skip_dominated: bool) -> None:
    """Each candidate's gain and hope, given the cuts' loads."""
    steps, count = items.steps, path.count[depth]
    for step in range(len(path.rivals)):
        path.rivals[step] = 0
    for rank in range(count):
        item = path.item[depth, rank]
        for share in range(steps.first[item], steps.first[item + 1]):
            path.rivals[steps.shares[share, 0]] += completes(steps, share)
    if path.spare[depth] > items.filled_within:
        skip_dominated = False  # any item may be needed to fill the cart
    kept = 0
    for rank in range(count):
        item = path.item[depth, rank]
        gain, most, charge = worth(items, item, path.rivals)
        path.item[depth, kept], path.length[depth, kept] = item, path.length[depth, rank]
        path.gain[depth, kept], path.hope[depth, kept] = gain, most + charge
        kept += (most > 0) | (depth == 0) | (not skip_dominated)
    path.count[depth] = kept


@inlined
def tabulate(items: Items, path: Path, depth: int) -> None:
    for rank in range(path.count[depth] - 1):
        weight = items.weight[path.item[depth, rank]]
        extend(path.knapsack, depth, rank, path.spare[depth], weight, path.hope[depth, rank])


@inlined
def measure(oracle: CompiledOracle, items: Items, path: Path, depth: int, threshold: float) -> int:
    """Find the candidates' tour lengths, and drop those that no good batch below can hold.

    The most promising come first. Each that turns out dear lowers what the others can afford, so
    most nodes end after a few. Returns the number of tours evaluated.
    """
    sack, spare, floor = path.knapsack, path.spare[depth], path.floor[depth]
    clear_measured(sack, spare)
    evaluations = 0
    for rank in range(path.count[depth] - 1, -1, -1):
        item, least = path.item[depth, rank], path.length[depth, rank]
        path.length[depth, rank] = INFINITE
        gross, net = most_beside(sack, depth, rank, spare, items.weight[item])
        budget = threshold + path.profit[depth] + path.hope[depth, rank]
        if floor >= budget + net or least >= budget + gross:
            continue
        length, cutoff = 0, int(min(budget + gross, INFINITE / 2)) + 1
        evaluations += 1
        if not items.free_tours:
            unite(path.batch[depth], items.orders[item], path.trial)
            unite(path.spots[depth], items.spots[item], oracle.query.spots)
            length = ask(oracle.floor, path.trial, least, cutoff)
        if length < cutoff:
            path.length[depth, rank] = length
            add_measured(sack, spare, items.weight[item], path.hope[depth, rank], length - floor)
    kept = 0
    for rank in range(path.count[depth]):
        length = path.length[depth, rank]
        path.item[depth, kept], path.length[depth, kept] = path.item[depth, rank], length
        kept += length < INFINITE
    path.count[depth] = kept
    return evaluations


@inlined
def rank_candidates(items: Items, path: Path, depth: int) -> None:
    """Sort by surplus: the hope beyond the average for that weight.

    The first children then take the candidates that matter most, and their siblings, which must
    do without, are soon pruned. Among equals the dearer tour is paid for first.
    """
    names, lengths, keys = path.item[depth], path.length[depth], path.bound[depth]
    gains, hopes = path.gain[depth], path.hope[depth]
    total_hope, total_weight = 0.0, 1e-9
    for rank in range(path.count[depth]):
        total_hope += hopes[rank]
        total_weight += items.weight[names[rank]]
    for rank in range(path.count[depth]):
        item, length, gain, hope = names[rank], lengths[rank], gains[rank], hopes[rank]
        key = hope - total_hope / total_weight * items.weight[item] + _DETOUR_WEIGHT * length
        place = rank
        while place > 0 and keys[place - 1] > key:
            place -= 1
            names[place + 1], lengths[place + 1] = names[place], lengths[place]
            gains[place + 1], hopes[place + 1] = gains[place], hopes[place]
            keys[place + 1] = keys[place]
        names[place], lengths[place], keys[place] = item, length, key
        gains[place], hopes[place] = gain, hope
