"""Waves whose orders compete for bins, and their optimum from all routes."""

import math
from collections import Counter
from functools import cache
from itertools import product
from operator import itemgetter

from instances.model import Instance, Location, Order, from_ticks
from tests.support.strategies import random_layout


def thin_wave(rng, orders, per_cart=3, skus="abc", **shape):
    """Three bins for each SKU, which hold little more than is ordered."""
    layout = random_layout(rng, 0, **shape)
    wanted = [
        {sku: rng.choice([1, 1, 2]) for sku in rng.sample(skus, rng.choice([1, 1, 2]))}
        for _ in range(orders)
    ]
    locations = []
    for sku in skus:
        units = sum(lines.get(sku, 0) for lines in wanted) + rng.randint(0, 2)
        stock = Counter(rng.choices(range(3), k=units))
        for shelf in range(3):
            y = min(max(round(rng.uniform(layout.front, layout.back)), layout.front), layout.back)
            locations.append(Location(sku, rng.choice(layout.aisles), y, stock=stock[shelf]))
    named = [Order(str(number), lines, weight=1) for number, lines in enumerate(wanted)]
    return Instance(layout, locations, named, capacity=per_cart)


def routes_of(brute, batch):
    """Each way for the batch to take its units, by SKU and point."""
    by_sku = []
    for sku, wanted in brute.demand(batch).items():
        points = sorted({at.place for at in brute.instance.locations_of[sku]})
        ranges = [range(min(wanted, brute.supply(sku, [point])) + 1) for point in points]
        shares = [units for units in product(*ranges) if sum(units) == wanted]
        by_sku.append(
            [
                {(sku, point): n for point, n in zip(points, units, strict=True) if n}
                for units in shares
            ]
        )
    return [{key: n for one in ways for key, n in one.items()} for ways in product(*by_sku)]


def optimum_by_routes(brute):
    """Tries every route of every batch, depth first, unless even ample stock would not help."""
    routes = [[] for _ in range(brute.count)]  # by first order
    for batch in brute.batches():
        for takes in routes_of(brute, batch):
            ticks = brute.ticks_through(frozenset(point for _, point in takes))
            routes[batch[0]].append((ticks, frozenset(batch), Counter(takes)))
    stock = Counter({(at.sku, at.place): 0 for at in brute.instance.locations})
    stock.update({(sku, point): brute.supply(sku, [point]) for sku, point in stock})

    @cache
    def ranked(orders):
        """The routes for the first of them, each with a bound on all."""
        options = (one for one in routes[min(orders)] if one[1] <= orders)
        return sorted(
            ((one[0] + least(orders - one[1]), one) for one in options), key=itemgetter(0)
        )

    def least(orders):
        return ranked(orders)[0][0] if orders else 0

    best, seen = math.inf, {}

    def search(orders, left, length):
        nonlocal best
        if length >= seen.get(key := (orders, frozenset(left.items())), math.inf):
            return
        seen[key], best = length, best if orders else length
        for bound, (ticks, batch, takes) in ranked(orders) if orders else ():
            if length + bound >= best:
                break
            if takes <= left:
                search(orders - batch, left - takes, length + ticks)

    search(frozenset(range(brute.count)), +stock, 0)
    return from_ticks(best)
