"""Small waves with boxes, and their optimum over all packings by exhaustion."""

import math
from functools import cache
from itertools import pairwise, permutations, product
from random import Random

import networkx

import bpc
from instances.floors.walkways import Walkways


def boxed_wave(seed, orders=2, units=3, points=5, one_way=True, bins=1, spare=None):
    """On a row of points with shortcuts. `spare` boxes are allowed beyond a simple packing's."""
    rng, end = Random(seed), points + 1
    pairs = [*pairwise(range(end + 1))]
    pairs += [(a, b) for a in range(end) for b in range(a + 2, end + 1) if rng.random() < 0.4]
    ways = [(str(a), str(b), rng.randint(0, 12) / 2, one_way) for a, b in pairs]
    sizes = {f"s{sku}": (rng.randint(0, 10) / 2, rng.randint(1, 7)) for sku in range(points + 1)}
    locations = [
        bpc.Location(sku, node=str(node), sequence=node)
        for sku in sizes
        for node in rng.sample(range(1, end), bins)
    ]
    wanted = {str(order): rng.choices([*sizes], k=units) for order in range(orders)}
    most = {
        name: _boxes_in_turn(sorted(map(sizes.get, skus), reverse=True))
        + (rng.randint(0, 1) if spare is None else spare)
        for name, skus in wanted.items()
    }
    return bpc.Instance(
        Walkways(ways, (), "0", str(end)),
        locations,
        [bpc.Order(name, skus) for name, skus in wanted.items()],
        max_orders=rng.choice([1, 2, 2, 3, None]),
        boxes=bpc.Boxes(sizes, max_weight=7.5, max_volume=10, most=most),
    )


def _fits(sizes):
    return sum(weight for weight, _ in sizes) <= 7.5 and sum(volume for _, volume in sizes) <= 10


def _boxes_in_turn(sizes):
    count, box = 1, []
    for size in sizes:
        count, box = (count, [*box, size]) if _fits([*box, size]) else (count + 1, [size])
    return count


def _partitions(things):
    if not things:
        yield []
        return
    for rest in _partitions(things[1:]):
        yield [[things[0]], *rest]
        for index, part in enumerate(rest):
            yield [*rest[:index], [things[0], *part], *rest[index + 1 :]]


def optimum_over_packings(instance, in_sequence=False, tour_cost=0):
    floor, boxes, graph = instance.layout, instance.boxes, networkx.DiGraph()
    for start, end, length, one_way in floor.walkways:
        graph.add_weighted_edges_from([(start, end, length), (end, start, length)][: 2 - one_way])
    between = networkx.floyd_warshall(graph)

    @cache
    def tour(skus):
        return min(
            sum(between[a][b] for a, b in pairwise([floor.depot, *stops, floor.end]))
            for bins in product(*(instance.locations_of[sku] for sku in skus))
            for nodes in [{at.node for at in bins}]
            for stops in ([sorted(nodes, key=int)] if in_sequence else permutations(nodes))
        )

    def packings(order):
        for parts in _partitions([sku for sku, units in order.lines for _ in range(units)]):
            fit = all(_fits([boxes.sizes[sku] for sku in part]) for part in parts)
            if fit and len(parts) <= boxes.most[order.id]:
                yield parts

    return min(
        sum(tour_cost + tour(frozenset(sku for box in cart for sku in box)) for cart in carts)
        for packing in product(*map(packings, instance.orders))
        for carts in _partitions([box for parts in packing for box in parts])
        if max(map(len, carts)) <= (instance.max_orders or math.inf)
    )
