"""The columns of a master with shared stock: batches, each with its choice of bins.

A bin that may run out has a row, whose dual is a price for each unit. Once the batches are settled,
the tree branches on whether the tour of some order passes a spot, or takes nothing there.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from bpc.plans.stock import Orders, Plan, tours_for, withdraw
from bpc.running.standing import Standing
from instances.counting import origin_of, spare_units
from instances.demand import demand_by_sku
from instances.model import Point
from pricing.decisions import Decisions, SpotDecisions, SpotRule, rules_on_spots
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.routing.demand import scattered_sources
from pricing.routing.stock import Routes, StockRouting
from pricing.stock_oracle import StockOracle

Used = Mapping[int, float]
"""The routes of an LP's solution, with their values."""


def _rivals_of_owed(
    oracle: Oracle, sources: Sequence[tuple[str, int, int]], wanted: Mapping[str, int]
) -> tuple[Ints, list[int]]:
    """Stock that must leave a spot limits what all others give. That keeps prices above zero.

    Returns pairs of a source and such a row, and each row's limit.
    """
    instance, owed = oracle.instance, Counter[tuple[str, int]]()
    for sku in spare_units(instance):
        for at in instance.locations_of[sku]:
            if origin_of(instance, at).is_owed:
                owed[sku, oracle.sites.spot_at[at.place]] += at.stock or 0
    of_sku = defaultdict(list)
    for source, (sku, spot, _) in enumerate(sources):
        of_sku[sku].append((source, spot))
    pairs = [
        (source, row)
        for row, (sku, own) in enumerate(owed)
        for source, spot in of_sku[sku]
        if spot != own
    ]
    most = [wanted[sku] - units for (sku, _), units in owed.items()]
    return np.array(pairs, np.int64).reshape(-1, 2), most


class RouteBook:
    """All routes met so far. They are named by their rows in `pool`, which has their lengths."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle, self.pool = oracle, Pool.of([], oracle)
        self._sources = scattered_sources(oracle.instance, oracle.sites)
        self._spots = np.array([spot for _, spot, _ in self._sources], np.int64)
        wanted = demand_by_sku(oracle.instance)
        self._contested = np.flatnonzero([units < wanted[sku] for sku, _, units in self._sources])
        self.stock = np.array([self._sources[source][2] for source in self._contested], np.float64)
        self._rivals, most = _rivals_of_owed(oracle, self._sources, wanted)
        self._rivals[:, 1] += len(self.stock)
        self.stock = np.append(self.stock, most)
        """By stock row."""
        self._stock_row = ints(len(self._sources)) - 1
        self._stock_row[self._contested] = np.arange(len(self._contested))
        assert isinstance(oracle.engine, StockRouting)
        self._engine, self._reach = oracle.engine, ints(0, oracle.engine.reach_size)
        self._taken, self._units = ints(0, 0), ints(0, 0)
        self._row_of: dict[bytes, int] = {}

    def priced(self, prices: Floats, decisions: Decisions, walks: bool = True) -> StockOracle:
        """`prices` are by stock row."""
        return StockOracle(self.oracle, self._by_source(prices), decisions, walks)

    def add(self, routes: Routes) -> Ints:
        """Returns the rows of those that exist."""
        exists, known = routes.length >= 0, len(self.pool)
        keys = np.hstack([routes.batches, routes.taken, routes.units, routes.reach])
        rows = [self._row_of.setdefault(key.tobytes(), len(self._row_of)) for key in keys[exists]]
        distinct, first = np.unique(np.array(rows, np.int64), return_index=True)
        new = np.flatnonzero(exists)[first[distinct >= known]]
        if len(new):
            self.pool = self.pool.joined(
                Pool(routes.batches[new], routes.length[new].astype(np.float64) * self.oracle.unit)
            )
            width = max(
                self._units.shape[1], int(np.count_nonzero(routes.units[new], axis=1).max())
            )
            self._taken, self._units = (
                np.vstack([np.pad(old, ((0, 0), (0, width - old.shape[1]))), more[new, :width]])
                for old, more in ((self._taken, routes.taken), (self._units, routes.units))
            )
            self._reach = np.concatenate([self._reach, routes.reach[new]])
        return np.array(rows, np.int64)

    def add_plan(self, plan: Plan) -> Ints:
        number = {(sku, spot): source for source, (sku, spot, _) in enumerate(self._sources)}
        stops = {batch: set(tour.stops) for batch, tour in plan.items()}
        takes: dict[Orders, Counter[int]] = {batch: Counter() for batch in plan}
        for batch, bins in withdraw(self.oracle.instance, stops)[0].items():
            for at, units in bins.items():
                if (key := (at.sku, self.oracle.sites.spot_at[at.place])) in number:
                    takes[batch][number[key]] += units
        return self.add(self.priced(0 * self.stock, Decisions()).routes_taking(takes))

    def entries(self, rows: Ints) -> tuple[Ints, Ints, Ints]:
        """Of the stock rows: the place among these routes, the stock row, and the units."""
        stock_rows, units = self._stock_row[self._taken[rows]], self._units[rows]
        counts = (stock_rows >= 0) & (units > 0)
        if not len(self._rivals):
            return np.nonzero(counts)[0], stock_rows[counts], units[counts]
        taken, table = self._taken[rows], ints(len(rows), len(self.stock))
        table[np.nonzero(counts)[0], stock_rows[counts]] = units[counts]
        for source, stock_row in self._rivals.tolist():
            table[:, stock_row] += (units * (taken == source)).sum(axis=1)
        places, stock_rows = np.nonzero(table)
        return places.copy(), stock_rows.copy(), table[places, stock_rows]

    def payments(self, rows: Ints, prices: Floats) -> Floats:
        taken, units = self._taken.take(rows, axis=0), self._units.take(rows, axis=0)
        return np.asarray(np.einsum("ij,ij->i", self._by_source(prices).take(taken), units))

    def most_savings(self, former: Floats, prices: Floats) -> Floats:
        """By order: how much less its units may cost now than at the `former` prices."""
        demand, count = self.oracle.demand, self.oracle.order_count
        by_article = np.maximum.reduceat(self._by_source(former - prices), demand.first_source[:-1])
        orders = np.repeat(np.arange(count), np.diff(demand.first_line))
        return np.asarray(
            np.bincount(orders, by_article[demand.lines[:, 0]] * demand.lines[:, 1], count),
            np.float64,
        )

    def allow(self, rows: Ints, decisions: Decisions) -> Flags:
        """Which of these routes respect the decisions on spots."""
        allowed = np.ones(len(rows), np.bool_)
        for order, spot, passes in rules_on_spots(decisions):
            takes = (self._spots[self._taken[rows]] == spot) & (self._units[rows] > 0)
            complies = self._pass(rows, spot) if passes else ~takes.any(axis=1)
            allowed &= complies | ~self._hold(rows, order)
        return allowed

    def offer(self, used: Used, standing: Standing) -> None:
        """For integral batches. Each may stop wherever one of its routes takes something."""
        sites, fixed = self.oracle.sites, self.oracle.demand.fixed
        stops: dict[Orders, set[Point]] = {}
        for batch, rows in self._by_batch(used).items():
            spots = unpack(np.bitwise_or.reduce(fixed[list(batch)], keepdims=True))[0]
            taken = self._spots[self._taken[rows][self._units[rows] > 0]].tolist()
            stops[batch] = {sites.point_of[spot] for spot in (*spots, *taken)}
        withdrawals, unserved = withdraw(self.oracle.instance, stops)
        if unserved:  # only by the LP's tolerance
            standing.offer(list(stops))
        else:
            standing.offer_plan(tours_for(self.oracle, withdrawals))

    def branch(self, used: Used) -> tuple[Decisions, ...]:
        """On a spot where one route of a batch takes something and another does not even pass.

        Without such a spot, the plan that `offer` makes is no longer than the LP's value.
        """
        doubts = []
        for batch, rows in self._by_batch(used).items():
            values = np.array([used[row] for row in rows.tolist()])
            for source in np.unique(self._taken[rows][self._units[rows] > 0]).tolist():
                taking = ((self._taken[rows] == source) & (self._units[rows] > 0)).any(axis=1)
                missing = ~self._pass(rows, int(self._spots[source]))
                doubts.append((min(values[taking].sum(), values[missing].sum()), batch, source))
        doubt, batch, source = max(doubts, default=(0, (), 0))
        if doubt == 0:
            return ()
        sku, spot, _ = self._sources[source]
        order = next(one for one in batch if sku in dict(self.oracle.instance.orders[one].lines))
        return tuple(SpotDecisions(rules=(SpotRule(order, spot, one),)) for one in (True, False))

    def _by_batch(self, used: Used) -> dict[Orders, Ints]:
        rows: dict[Orders, list[int]] = defaultdict(list)
        for row, batch in zip(used, unpack(self.pool.batches[list(used)]), strict=True):
            rows[batch].append(row)
        return {batch: np.array(some, np.int64) for batch, some in rows.items()}

    def _by_source(self, prices: Floats) -> Floats:
        by_source = np.zeros(len(self._sources))
        by_source[self._contested] = prices[: len(self._contested)]
        np.add.at(by_source, self._rivals[:, 0], prices[self._rivals[:, 1]])
        return by_source

    def _hold(self, rows: Ints, order: int) -> Flags:
        return np.asarray(self.pool.batches[rows, order >> 6] >> (order & 63) & 1 == 1)

    def _pass(self, rows: Ints, spot: int) -> Flags:
        return self._engine.passes(self._reach[rows], spot)
