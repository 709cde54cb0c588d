"""Shares scarce stock exactly where batches are few, by branching on who may take what.

A node limits how many units an order takes from a bin: at least some, which the others then cannot
have, or at most some. Within that, each batch still sees all the stock, so its cheapest cover is a
bound. Once every range is a single number, no bin can be overdrawn.
"""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from bpc.enumeration.few_batches import cheapest_cover, list_if_few
from bpc.plans.stock import Orders, withdraw
from bpc.running.standing import Standing
from instances.demand import short_skus
from instances.model import Instance, Location
from pricing.decisions import Decisions
from pricing.kernels.arrays import Floats, Ints
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.routing.tour import Tour
from pricing.tally import Tally

_MOST_BATCHES = 1023  # all those of ten orders

_Ranges = Mapping[tuple[int, Location], tuple[int, int]]
"""The least and the most that an order takes from a bin."""


@dataclass(frozen=True)
class _Routed:
    tour: Tour
    takes: Counter[Location]


class _UndecidedError(Exception):
    """The deadline or a budget has cut a node short."""


def branch_on_reservations(oracle: Oracle, standing: Standing, tally: Tally, work: int) -> None:
    """Improve the plan and the bound, with about so many covers and tours."""
    if oracle.is_monotone and (listed := list_if_few(oracle, _MOST_BATCHES)) is not None:
        with tally.account("reservations") as account:
            cost = standing.cost
            _Tree(oracle, standing, listed, work).search()
            account.found += standing.cost != cost


class _Tree:
    def __init__(self, oracle: Oracle, standing: Standing, listed: Ints, work: int) -> None:
        self._oracle, self._standing, self._listed, self._work = oracle, standing, listed, work
        self._place = {batch: place for place, batch in enumerate(unpack(listed))}
        self._wanted = [Counter(dict(order.lines)) for order in oracle.instance.orders]
        self._routed: dict[tuple[Orders, tuple[int | None, ...]], _Routed | None] = {}

    def search(self) -> None:
        """Best bound first, and among equals the newest node."""
        standing, age = self._standing, 0
        nodes: list[tuple[float, int, _Ranges, Floats]]
        nodes = [(0.0, age, {}, self._oracle.costs(list(self._place)))]
        while nodes and not standing.proven:
            bound, _, ranges, costs = heapq.heappop(nodes)
            if self._oracle.deadline.expired:
                return
            standing.raise_bound(bound, shares_stock=True)
            try:
                plan = self._cheapest_plan(ranges, costs := costs.copy())
            except _UndecidedError:
                return
            standing.nodes += 1
            if plan and not self._offer(plan):
                bound = sum(costs[self._place[batch]] for batch in plan)
                for child in self._children(ranges, plan):
                    heapq.heappush(nodes, (bound, age := age - 1, child, costs))
        standing.raise_bound(np.inf, shares_stock=True)

    def _cheapest_plan(self, ranges: _Ranges, costs: Floats) -> dict[Orders, _Routed] | None:
        """None if none beats the best plan. `costs` are lower bounds, and rise as need be."""
        oracle, standing = self._oracle, self._standing
        cutoff = standing.cutoff_below(standing.cost or 0)
        while True:
            cover, _ = cheapest_cover(Pool(self._listed, costs), oracle, Decisions(), cutoff)
            self._spend(cover.finished)
            plan, has_risen = {}, False
            for batch in cover.batches:
                if (routed := self._route(batch, ranges)) is None:
                    return None  # in no other batch would these orders get more
                length, place = oracle.grid.to_length(routed.tour.units), self._place[batch]
                has_risen |= length > costs[place] + standing.step / 2
                plan[batch], costs[place] = routed, length
            if not has_risen:
                return plan or None

    def _route(self, batch: Orders, ranges: _Ranges) -> _Routed | None:
        """None if what the batch may take is too little."""
        oracle, instance = self._oracle, self._oracle.instance
        skus = dict.fromkeys(sku for order in batch for sku in self._wanted[order])
        bins = [at for sku in skus for at in instance.locations_of[sku]]
        key = batch, tuple(self._available(batch, at, ranges) for at in bins)
        if key not in self._routed:
            seen = {replace(at, stock=units): at for at, units in zip(bins, key[1], strict=True)}
            part = Instance(
                instance.layout, list(seen), [instance.orders[order] for order in batch]
            )
            self._routed[key], whole = None, tuple(range(len(batch)))
            if not short_skus(part):
                stops = Oracle(part, oracle.deadline, oracle.policy).tour(whole).stops
                taken = withdraw(part, {whole: set(stops)})[0][whole]
                tour = oracle.tour_through((at.x, at.y) for at in taken)
                self._routed[key] = _Routed(tour, Counter({seen[at]: taken[at] for at in taken}))
                self._spend(True)
        return self._routed[key]

    def _available(self, batch: Orders, at: Location, ranges: _Ranges) -> int | None:
        if at.stock is None:
            return None
        others = (order for order in range(len(self._wanted)) if order not in batch)
        reserved = sum(self._range(order, at, ranges)[0] for order in others)
        return min(at.stock - reserved, sum(self._range(order, at, ranges)[1] for order in batch))

    def _range(self, order: int, at: Location, ranges: _Ranges) -> tuple[int, int]:
        return ranges.get((order, at), (0, self._wanted[order][at.sku]))

    def _spend(self, finished: bool) -> None:
        self._work -= 1
        if self._work < 0 or not finished or self._oracle.deadline.expired:
            raise _UndecidedError

    def _offer(self, plan: Mapping[Orders, _Routed]) -> bool:
        """Returns whether the stock at these tours' stops serves them all."""
        stops = {batch: set(routed.tour.stops) for batch, routed in plan.items()}
        if withdraw(self._oracle.instance, stops)[1]:
            return False
        self._standing.offer_plan({batch: routed.tour for batch, routed in plan.items()})
        return True

    def _children(self, ranges: _Ranges, plan: Mapping[Orders, _Routed]) -> Iterator[_Ranges]:
        """Splits the range of an order whose batch takes over its due from an overdrawn bin."""
        taken = sum((routed.takes for routed in plan.values()), Counter[Location]())
        at = next(at for at, units in taken.items() if at.stock is not None and units > at.stock)
        least = [self._range(order, at, ranges)[0] for order in range(len(self._wanted))]
        doubt, order = max(
            (min(beyond, self._range(order, at, ranges)[1] - least[order]), order)
            for batch, routed in plan.items()
            if (beyond := routed.takes[at] - sum(least[order] for order in batch)) > 0
            for order in batch
        )
        more, split = (doubt + 1) // 2, least[order] + (doubt + 1) // 2
        yield {**ranges, (order, at): (least[order], split - 1)}
        bins = self._oracle.instance.locations_of[at.sku]
        unbound = self._wanted[order][at.sku] - sum(self._range(order, b, ranges)[0] for b in bins)
        if more <= min(unbound, (at.stock or 0) - sum(least)):
            yield {**ranges, (order, at): (split, self._range(order, at, ranges)[1])}
