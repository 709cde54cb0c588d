"""Seeded random floors of every form, and their answers by exhaustion."""

import math
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, permutations, product

import networkx

import bpc
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.floors.open_floor import OpenFloor, straight_ticks
from instances.floors.walkways import Walkways
from instances.graph import walkable_graph
from instances.model import Instance, Layout, Location, Order, to_ticks
from tests.support.brute_force import BruteForce

FORMS = ("directed", "two-way", "table", "aisles", "obstacles", "downhill")


def random_floor(rng, form, nodes=12):
    """A layout, and the keywords of each place for a bin."""
    if form == "aisles":
        return _random_aisles(rng)
    if form == "obstacles":
        return _random_obstacles(rng, nodes)
    names = [f"n{number}" for number in range(nodes)]
    decimals, places = rng.choice([0, 0, 1, 6]), [{"node": name} for name in names]

    def length():
        return round(rng.uniform(0, 20), decimals)

    depot, end = rng.choice(names), rng.choice([None, rng.choice(names)])
    if form == "table":
        rows = [[length() for _ in names] for _ in names]
        return bpc.floor_plan(rows, names=names, depot=depot, end=end), places
    if form == "two-way":  # a tree, and some further walkways
        pairs = [(name, rng.choice(names[:at])) for at, name in enumerate(names) if at]
        pairs += [rng.choices(names, k=2) for _ in range(rng.randint(0, nodes // 2))]
        return Walkways([(*pair, length(), False) for pair in pairs], (), depot, end), places
    ways = [(*pair, length(), rng.random() < 0.7) for pair in pairwise(names)]
    further = [rng.sample(names, 2) for _ in range(nodes)]
    if form == "downhill":  # most nodes leave no way back
        ways += [(*sorted(pair, key=names.index), length(), True) for pair in further]
        return Walkways(ways, (), names[0], names[-1]), places
    ways += [(*pair, length(), rng.random() < 0.7) for pair in [*further, (names[-1], names[0])]]
    return Walkways(ways, (), depot, end), places


def _random_aisles(rng):
    aisles, rows = [0, 3, 6, 10], rng.choice([[0], [0, 10], [0, 7, 12]])
    one_way = ["up", "down", *rng.choices(["up", "down", "both"], k=2)]
    rng.shuffle(one_way)
    doors = [(0, 0), (-2, rows[-1]), (3, 4), (5, -3), (6, 14)]
    layout = Layout(
        aisles,
        rows,
        rng.choice(doors),
        one_way=one_way if len(rows) > 1 and rng.random() < 0.6 else (),
        aisle_ends=(-2, 15),
        **rng.choice([{}, {"end": rng.choice(doors)}, {"end_depots": [(10, 0)]}]),
    )
    return layout, [{"x": x, "y": y} for x in aisles for y in range(-2, 16)]


def _random_obstacles(rng, count):
    """Rectangles, which may overlap but shut nothing in."""
    boxes = [
        (x, y, x + rng.randint(1, 6), y + rng.randint(1, 3))
        for x, y in product((0, 8), (0, 5, 10))
        if rng.random() < 0.7
    ]
    free = [
        (x, y)
        for x, y in product(range(-1, 16), repeat=2)
        if not any(a < x < c and b < y < d for a, b, c, d in boxes)
    ]
    polygons = [[(a, b), (c, b), (c, d), (a, d)] for a, b, c, d in boxes]
    floor = OpenFloor(polygons, rng.choice(free), rng.choice([None, rng.choice(free)]))
    return floor, [{"x": x, "y": y} for x, y in rng.sample(free, count)]


def random_wave(rng, form, orders=6, storage="scattered", skus=5, per_cart=3, sequence=False):
    """With `storage` "stock", the bins hold little more than is ordered."""
    layout, places = random_floor(rng, form)
    places = rng.sample(places, 9)
    names, most = [f"s{number}" for number in range(skus)], 2 if storage == "stock" else 3
    wanted = [
        {sku: rng.choice([1, 1, 2]) for sku in rng.sample(names, rng.randint(1, most))}
        for _ in range(orders)
    ]
    locations = []
    for sku in names:
        bins = rng.sample(places, 1 if storage == "dedicated" else rng.randint(2, 3))
        units = sum(lines.get(sku, 0) for lines in wanted) + rng.randint(0, 1)
        stock = Counter(rng.choices(range(len(bins)), k=units))
        for shelf, place in enumerate(bins):
            held = stock[shelf] if storage == "stock" else None
            locations.append(Location(sku, **place, stock=held))
    if sequence:
        numbers = [0, *rng.choices([None, *range(rng.choice([2, 4, 30]))], k=len(locations) - 1)]
        locations = [replace(at, sequence=n) for at, n in zip(locations, numbers, strict=True)]
    named = [Order(str(number), lines) for number, lines in enumerate(wanted)]
    return Instance(layout, locations, named, max_orders=per_cart)


def as_walkways(instance):
    """The same rectangle and bins, as a graph that says nothing of aisles."""
    graph = walkable_graph(instance.layout, [at.place for at in instance.locations])
    locations = [replace(at, x=None, y=None, node=at.place) for at in instance.locations]
    layout = bpc.floor_plan(graph, depot=instance.layout.depot)
    return replace(instance, layout=layout, locations=locations)


class FloorBruteForce(BruteForce):
    def _floor(self):
        floor, graph = self.instance.layout, networkx.MultiDiGraph()
        places = [at.place for at in self.instance.locations]
        if isinstance(floor, Layout):
            for a, b, edge in walkable_graph(floor, places).edges(data=True):
                for tail, head in (a, b), (b, a):
                    if edge.get("entry", tail) == tail:
                        graph.add_edge(tail, head, ticks=to_ticks(edge["length"]))
            return (
                graph,
                floor.depot,
                [floor.end] if floor.end else [floor.depot, *floor.end_depots],
            )
        if isinstance(floor, OpenFloor):
            corners = [corner for polygon in floor.obstacles for corner in polygon]
            for a, b in permutations({floor.depot, floor.end, *places, *corners}, 2):
                if not any(_crosses(a, b, polygon) for polygon in floor.obstacles):
                    graph.add_edge(a, b, ticks=straight_ticks(a, b))
            return graph, floor.depot, [floor.end]
        if isinstance(floor, DistanceTable):
            for (one, a), (other, b) in permutations(enumerate(floor.names), 2):
                if floor.ticks[one, other] != NO_WAY:
                    graph.add_edge((a,), (b,), ticks=int(floor.ticks[one, other]))
        else:
            for a, b, length, one_way in floor.walkways:
                for tail, head in [(a, b), (b, a)][: 2 - one_way]:
                    graph.add_edge((tail,), (head,), ticks=to_ticks(length))
        return graph, (floor.depot,), [(floor.end,)]

    def ticks_in_sequence(self, batch):
        """Tries every choice of bins, in every order that the sequence numbers allow."""
        choices = product(*(self.instance.locations_of[sku] for sku in self.demand(batch)))
        return min(self._walk_in_sequence(bins) for bins in choices)

    def _walk_in_sequence(self, bins):
        stops = {(math.inf if at.sequence is None else at.sequence, at.place) for at in bins}
        lengths = []
        for order in permutations(stops):
            if all(a[0] <= b[0] for a, b in combinations(order, 2)):
                places = [self.start, *(place for _, place in order)]
                there = sum(self._distances_from(a)[b] for a, b in pairwise(places))
                lengths += (there + self._distances_from(places[-1])[end] for end in self.ends)
        return min(lengths)


def _crosses(a, b, rectangle):
    """Whether some share of the way lies strictly between its sides in both directions."""
    low, high = 0, 1
    for axis in 0, 1:
        sides, run = (rectangle[0][axis], rectangle[2][axis]), b[axis] - a[axis]
        if run == 0 and not sides[0] < a[axis] < sides[1]:
            return False
        if run:
            shares = sorted((side - a[axis]) / run for side in sides)
            low, high = max(low, shares[0]), min(high, shares[1])
    return low < high
