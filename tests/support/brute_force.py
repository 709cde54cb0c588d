"""Answers by exhaustion, for small cases. Nothing here comes from the solver.

Lengths and weights are whole ticks, so that they compare exactly. A batch is an ascending tuple
of order indices.
"""

import math
from collections import Counter
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, product

import networkx
import numpy as np

from instances.graph import walkable_graph
from instances.model import from_ticks, to_ticks

_FAR = 1 << 61


class BruteForce:
    toll, apart, together = 0, (), ()

    def __init__(self, instance):
        self.instance = instance
        self.count = len(instance.orders)
        self.weights = [to_ticks(order.weight) for order in instance.orders]
        self.capacity = math.inf if instance.capacity is None else to_ticks(instance.capacity)
        self.graph, self.start, self.ends = self._floor()
        self._points_of = {
            sku: tuple(sorted({at.place for at in bins}))
            for sku, bins in instance.locations_of.items()
        }
        self._has_stock = any(at.stock is not None for at in instance.locations)
        for name in "batches", "_ticks", "ticks_through", "_distances_from", "_subset_tours":
            setattr(self, name, cache(getattr(self, name)))

    def _floor(self):
        layout = self.instance.layout
        graph = walkable_graph(layout, [at.place for at in self.instance.locations])
        for _, _, edge in graph.edges(data=True):
            edge["ticks"] = to_ticks(edge["length"])
        return graph, layout.depot, [layout.depot, *layout.end_depots]

    def fits(self, batch):
        instance, orders = self.instance, [self.instance.orders[order] for order in batch]
        further = (
            (instance.max_items, sum(units for order in orders for _, units in order.lines)),
            (instance.max_orders, len(orders)),
            (instance.max_volume, from_ticks(sum(to_ticks(order.volume) for order in orders))),
        )
        within = all(most is None or load <= most for most, load in further)
        return within and sum(self.weights[order] for order in batch) <= self.capacity

    def batches(self):
        """Every batch that fits the cart."""
        found = [()]
        for order in range(self.count):
            found += [(*batch, order) for batch in found if self.fits((*batch, order))]
        return tuple(batch for batch in found[1:] if respects(self, batch))

    def under(self, tour_cost=0, apart=(), together=()):
        """With these arguments of `solve`."""
        index = {order.id: number for number, order in enumerate(self.instance.orders)}
        self.toll = to_ticks(tour_cost)
        self.apart, self.together = (
            [pair for ids in rules for pair in combinations(map(index.get, ids), 2)]
            for rules in (apart, together)
        )
        return self

    def demand(self, batch):
        demand = Counter()
        for order in batch:
            demand.update(dict(self.instance.orders[order].lines))
        return demand

    def supply(self, sku, points):
        """The units of `sku` at these points."""
        return sum(
            math.inf if at.stock is None else at.stock
            for at in self.instance.locations_of[sku]
            if at.place in points
        )

    def ticks(self, batch):
        """The length of the shortest tour for a batch that has the whole stock to itself."""
        return self._ticks(frozenset(batch))

    def length(self, batch):
        """`ticks` in the instance's unit."""
        return from_ticks(self.ticks(batch))

    def optimum(self):
        """The length of the best plan in the instance's unit, for up to about 14 orders."""
        costs = {batch: self.toll + self.ticks(batch) for batch in self.batches()}
        return from_ticks(cheapest_partition(self.count, costs))

    def ticks_through(self, points):
        """The length of the shortest tour that stops at all of these."""
        everywhere = sorted({at.place for at in self.instance.locations})
        tours = self._subset_tours(tuple((point,) for point in everywhere))
        return int(tours[sum(1 << everywhere.index(point) for point in points)])

    def optimum_unit_by_unit(self):
        """As `optimum`, with shared stock: tries every bin for every unit. None if none will do."""
        ways_by_sku = [self._ways_to_take(sku) for sku in self.demand(range(self.count))]
        lengths = []
        for ways in product(*ways_by_sku):
            stops = [frozenset().union(*of_order) for of_order in zip(*ways, strict=True)]
            costs = {
                batch: self.toll
                + self.ticks_through(frozenset().union(*(stops[order] for order in batch)))
                for batch in self.batches()
            }
            lengths.append(cheapest_partition(self.count, costs))
        return from_ticks(min(lengths)) if lengths else None

    def _ways_to_take(self, sku):
        """Each way gives the points at which each order takes `sku`."""
        points = self._points_of[sku]
        wanted = [dict(order.lines).get(sku, 0) for order in self.instance.orders]
        return {
            tuple(map(frozenset, taken))
            for taken in product(*(combinations_with_replacement(points, n) for n in wanted))
            if all(n <= self.supply(sku, [at]) for at, n in Counter(sum(taken, ())).items())
        }

    def plans(self):
        """Every plan, for up to about 9 orders."""
        plans = [[]]
        for order in range(self.count):
            plans = [[*plan, (order,)] for plan in plans] + [
                [*plan[:index], (*batch, order), *plan[index + 1 :]]
                for plan in plans
                for index, batch in enumerate(plan)
                if self.fits((*batch, order))
            ]
        return plans

    def _ticks(self, batch):
        demand = self.demand(batch)
        # With few SKUs, one table serves every batch.
        skus = sorted(self._points_of if len(self._points_of) <= 9 else demand)
        if not self._has_stock:
            tours = self._subset_tours(tuple(self._points_of[sku] for sku in skus))
            return int(tours[sum(1 << skus.index(sku) for sku in demand)])
        points = sorted({point for sku in skus for point in self._points_of[sku]})
        tours = self._subset_tours(tuple((point,) for point in points))
        chosen = (np.arange(len(tours))[:, None] >> np.arange(len(points))) & 1
        enough = [
            chosen @ [min(wanted, self.supply(sku, [point])) for point in points] >= wanted
            for sku, wanted in demand.items()
        ]
        return int(tours[np.all(enough, axis=0)].min())

    def _distances_from(self, point):
        return networkx.single_source_dijkstra_path_length(self.graph, point, weight="ticks")

    def _subset_tours(self, choices):
        """Held-Karp: for each subset of `choices`, the shortest tour with a point of each."""
        points = [self.start, *(point for choice in choices for point in choice)]
        distance = np.array(
            [[self._distances_from(a).get(b, _FAR) for b in points] for a in points]
        )
        columns = list(pairwise(np.cumsum([1, *map(len, choices)])))
        subsets = np.arange(1 << len(choices))
        ending_at = np.full((len(subsets), len(points)), _FAR)
        ending_at[0, 0] = 0
        for size in range(len(choices)):
            layer = subsets[np.bitwise_count(subsets) == size]
            for bit, (start, end) in enumerate(columns):
                without = layer[(layer >> bit) & 1 == 0]
                ways = ending_at[without][:, :, None] + distance[:, start:end]
                ending_at[without | 1 << bit, start:end] = ways.min(axis=1).clip(max=_FAR)
        home = [min(self._distances_from(point)[end] for end in self.ends) for point in points]
        return (ending_at + home).min(axis=1)


def optimum(instance):
    """The length of the best plan of an instance without stock."""
    return BruteForce(instance).optimum()


def cheapest_partition(count, costs):
    """The least cost of covering each of `count` orders once with batches from `costs`."""
    by_first = [[] for _ in range(count)]
    for batch, cost in costs.items():
        by_first[min(batch)].append((sum(1 << order for order in batch), cost))

    @cache
    def cover(left):
        if not left:
            return 0
        options = by_first[(left & -left).bit_length() - 1]
        return min(
            (cost + cover(left ^ mask) for mask, cost in options if mask & left == mask),
            default=math.inf,
        )

    return cover((1 << count) - 1)


def optimum_by_matching(instance):
    """The length of the best plan, for any number of orders if no cart takes three."""
    brute = BruteForce(instance)
    alone = [brute.ticks((order,)) for order in range(brute.count)]
    savings = networkx.Graph()
    for first, second in (batch for batch in brute.batches() if len(batch) > 1):
        saving = alone[first] + alone[second] - brute.ticks((first, second))
        savings.add_edge(first, second, weight=saving)
    pairs = networkx.max_weight_matching(savings)
    return from_ticks(sum(alone) - sum(savings.edges[pair]["weight"] for pair in pairs))


def optimum_by_mip(instance, **rules):
    """The length of the best plan, by set partitioning over all batches. Needs short decimals."""
    brute = BruteForce(instance).under(**rules)
    ticks = {batch: brute.toll + brute.ticks(batch) for batch in brute.batches()}
    costs = {batch: from_ticks(cost) for batch, cost in ticks.items()}
    return from_ticks(sum(map(ticks.get, set_partitioning(brute.count, costs, whole=True))))


def set_partitioning(count, costs, whole):
    """The positive values, by batch, in a best solution of the model or of its relaxation."""
    from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

    model = Model()
    model.hideOutput()
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    uses = {
        batch: model.addVar(vtype="B" if whole else "C", obj=cost) for batch, cost in costs.items()
    }
    for order in range(count):
        model.addCons(quicksum(use for batch, use in uses.items() if order in batch) == 1)
    if whole:  # without branching on their number, proofs can take minutes
        model.addCons(quicksum(uses.values()) == (carts := model.addVar(vtype="I")))
        model.chgVarBranchPriority(carts, 1)
    model.optimize()
    assert model.getStatus() == "optimal"
    return {batch: model.getVal(use) for batch, use in uses.items() if model.getVal(use) > 1e-7}


def coefficient(cut, batch):
    load = sum(cut.weights[cut.orders.index(order)] for order in batch if order in cut.orders)
    return len([threshold for threshold in cut.thresholds if threshold <= load])


def respects(decisions, batch):
    """Whether a batch agrees with the decisions on pairs."""
    held = set(batch)
    return all(len(held & set(pair)) != 1 for pair in decisions.together) and not any(
        held >= set(pair) for pair in decisions.apart
    )


def reduced_costs(brute, problem):
    """The reduced cost of every batch that a pricing problem allows."""
    cuts = list(zip(problem.cuts, problem.cut_duals.tolist(), strict=True))
    duals = problem.duals.tolist()
    return {
        batch: (0 if problem.farkas else brute.length(batch))
        - problem.batch_dual
        - sum(duals[order] for order in batch)
        - sum(dual * coefficient(cut, batch) for cut, dual in cuts)
        for batch in brute.batches()
        if respects(problem.decisions, batch)
    }
