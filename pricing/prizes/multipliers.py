"""The Lagrangian bound of a node, and the steps that raise it.

The cart's capacity has a rent. What an open item earns beyond its rent, it splits into prizes for
its lines and a part that it keeps. The bound is the shortest path less its prizes, less all that is
kept, less the rent for the spare capacity. What the items taken want has prices, as for one tour.
"""

import numpy as np

from pricing.kernels.arrays import Floats
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record
from pricing.prizes.node import ARTICLE, CANDIDATES, CHOICES, LINE, SPARE, Node
from pricing.routing.exact.offers import ACTIVE, Offers
from pricing.routing.exact.relaxation import Relaxation, shortest_path
from pricing.search.items import Items

RENT = 0  # the first multiplier
_STIFFNESS = 3.0  # of the rent, against the shares


class Multipliers(Record):
    """Both rows hold the rent, the prices by article, and the shares by line and by item."""

    best: Floats
    trial: Floats
    prices: int  # where they begin
    shares: int
    kept: int
    supplied: Floats  # by active article: the average of the paths
    # By candidate.
    surplus: Floats  # beyond its rent
    left: Floats  # what it keeps of that
    taken: Floats  # how much of its surplus the average path collects
    middle: Floats


def build_multipliers(items: Items, offers: Offers) -> Multipliers:
    orders, articles, lines = len(items.orders), len(offers.quantity), len(offers.demand.lines)
    values = np.concatenate([np.zeros(1 + articles), np.ones(lines), np.zeros(orders)])
    places = 1, 1 + articles, 1 + articles + lines
    return Multipliers(values, values.copy(), *places, np.zeros(articles), *np.zeros((4, orders)))


@inlined
def copy_values(source: Floats, target: Floats) -> None:
    for index in range(len(target)):
        target[index] = source[index]


@routine
def bound_at(
    values: Floats, multipliers: Multipliers, node: Node, items: Items, relaxation: Relaxation
) -> tuple[int, float]:
    """The shortest path, and what is to be added to it for a bound on the scaled reduced cost."""
    offers, prices = relaxation.offers, relaxation.prices
    rest = -values[RENT] * node.counts[SPARE] - offers.scale * node.profit[node.counts[CHOICES]]
    for index in range(offers.counts[ACTIVE]):
        article = offers.active[index]
        prices[index] = int(values[multipliers.prices + article]) * (offers.quantity[article] > 0)
        rest += prices[index]
    for candidate in range(node.counts[CANDIDATES]):
        item, claims = node.item[candidate], _claims(node, candidate)
        surplus = node.hope[candidate] - values[RENT] * items.weight[item]
        left, total = max(0.0, surplus), values[multipliers.kept + item] + 1e-12
        for claim in claims:
            total += values[multipliers.shares + node.claims[claim, LINE]]
        whole = left / total
        for claim in claims:
            index = node.claims[claim, ARTICLE]
            prize = whole * values[multipliers.shares + node.claims[claim, LINE]]
            prize = int(min(prize, relaxation.dearest - prices[index]))
            prices[index] += prize
            left -= prize
        multipliers.surplus[candidate], multipliers.left[candidate] = surplus, max(0.0, left)
        rest -= max(0.0, left)
    return shortest_path(relaxation), rest


@inlined
def _claims(node: Node, candidate: int) -> range:
    return range(node.first_claim[candidate], node.first_claim[candidate + 1])


@routine
def step(
    multipliers: Multipliers, node: Node, items: Items, relaxation: Relaxation, rise: float
) -> None:
    """From the best multipliers to a trial that would `rise` so much on the average path."""
    best, trial, supplied = multipliers.best, multipliers.trial, multipliers.supplied
    offers, dearest = relaxation.offers, relaxation.dearest
    norm, load, weights = 1e-6, -float(node.counts[SPARE]), 1e-6
    for index in range(offers.counts[ACTIVE]):
        article = offers.active[index]
        is_free = (best[multipliers.prices + article] > 0) | (supplied[index] < 1)
        norm += (is_free & (offers.quantity[article] > 0)) * (1 - supplied[index]) ** 2
    for candidate in range(node.counts[CANDIDATES]):
        multipliers.taken[candidate] = 0.0
        if multipliers.surplus[candidate] > 0:
            norm += _weigh_shares(multipliers, node, candidate)
            load += items.weight[node.item[candidate]] * multipliers.taken[candidate]
        weights += _STIFFNESS * float(items.weight[node.item[candidate]]) ** 2
    load *= (best[RENT] > 0) | (load > 0)
    stride = rise / (norm + load**2 / weights)

    trial[RENT] = min(max(0.0, best[RENT] + stride * load / weights), dearest)
    for index in range(offers.counts[ACTIVE]):
        place = multipliers.prices + offers.active[index]
        trial[place] = min(max(0.0, best[place] + stride * (1 - supplied[index])), dearest)
    for candidate in range(node.counts[CANDIDATES]):
        if multipliers.surplus[candidate] > 0:
            pace, middle = stride / multipliers.surplus[candidate], multipliers.middle[candidate]
            place = multipliers.kept + node.item[candidate]
            trial[place] = max(0.0, best[place] + pace * (middle - 1))
            for claim in _claims(node, candidate):
                place = multipliers.shares + node.claims[claim, LINE]
                change = middle - supplied[node.claims[claim, ARTICLE]]
                trial[place] = max(0.0, best[place] + pace * change)


@inlined
def _weigh_shares(multipliers: Multipliers, node: Node, candidate: int) -> float:
    """Scale them to a sum of one. Returns the squared length of the direction that keeps that sum.

    Shares move from the lines that are supplied most to the others. The kept part is always lost.
    """
    best, kept = multipliers.best, multipliers.kept + node.item[candidate]
    best[kept] += 1e-12
    total = taken = best[kept]
    for claim in _claims(node, candidate):
        share = best[multipliers.shares + node.claims[claim, LINE]]
        total += share
        taken += share * multipliers.supplied[node.claims[claim, ARTICLE]]
    scale = 1 / total
    taken = multipliers.taken[candidate] = taken * scale
    best[kept] *= scale
    count = sums = squares = 1.0 * ((best[kept] > 1e-6) | (taken > 1))
    for claim in _claims(node, candidate):
        place = multipliers.shares + node.claims[claim, LINE]
        best[place] *= scale
        supplied = multipliers.supplied[node.claims[claim, ARTICLE]]
        moves = (best[place] > 0) | (supplied < taken)
        count, sums, squares = count + moves, sums + moves * supplied, squares + moves * supplied**2
    middle = multipliers.middle[candidate] = sums / count
    return max(0.0, squares - sums * middle)


@inlined
def price_claimed_articles(multipliers: Multipliers, relaxation: Relaxation) -> None:
    """After `bound_at` the best: an item that is taken begins with the prizes that it gave."""
    for index in range(relaxation.offers.counts[ACTIVE]):
        place = multipliers.prices + relaxation.offers.active[index]
        multipliers.best[place] = relaxation.prices[index]
