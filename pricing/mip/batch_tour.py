"""The block that pricing and the compact model share: a choice of orders, and their tour."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby, pairwise

from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from instances.demand import demand_by_sku
from pricing.kernels.arrays import INFINITE
from pricing.oracle import Oracle
from pricing.routing.demand import sources_of
from pricing.routing.models.path import Path
from pricing.routing.space.extended import Move, spots_by_subaisle
from pricing.routing.states import BACK, DOUBLE, FRONT, GAP, PASS
from pricing.routing.support import grid_of
from pricing.scip import Linear, add_knapsack, new_model


def batching_model(name: str) -> Model:
    """The LP bound is weak until the orders are fixed, so quick nodes beat careful ones."""
    model = new_model(name)
    model.setPresolve(SCIP_PARAMSETTING.FAST)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setParams(
        {
            "branching/mostinf/priority": 100_000,
            "conflict/enable": False,
            "misc/usesymmetry": 0,
            "presolving/maxrestarts": 0,
        }
    )
    return model


def choose_orders(model: Model, oracle: Oracle, orders: Collection[int]) -> dict[int, Linear]:
    """A binary for each order, such that the chosen ones fit the cart."""
    chosen = {order: model.addVar(f"order{order}", "B") for order in orders}
    for loads, limit in zip(oracle.carts.loads.T, oracle.carts.limits.tolist(), strict=True):
        if limit < INFINITE:
            add_knapsack(model, [(int(loads[order]), z) for order, z in chosen.items()], limit)
    if oracle.carts.has_groups:
        groups = {order: int(oracle.carts.group[order]) for order in chosen}
        is_used = {group: model.addVar(vtype="B") for group in set(groups.values())}
        model.addCons(quicksum(is_used.values()) <= 1)
        for order, group in groups.items():
            model.addCons(chosen[order] <= is_used[group])
    for order, variable in chosen.items():
        # Orders settle most of the tour, and long ones settle more.
        model.chgVarBranchPriority(variable, len(oracle.instance.orders[order].lines))
    return chosen


class BatchTour:
    """A path through the extended state space that supplies the `chosen` orders.

    Any article may go unpicked here, so dominance removes few pairs of turning points. Instead
    of a variable for each pair, each spot has two: whether the trip from the front gets that
    far, and whether the one from the back does.
    """

    def __init__(
        self,
        model: Model,
        oracle: Oracle,
        moves: Sequence[Move],
        chosen: Mapping[int, Linear],
        used: Linear = 1,
    ) -> None:
        self._model, self._oracle, self._chosen = model, oracle, chosen
        self._grid = grid_of(oracle.engine)
        self._path = Path(model, self._grid, moves, used)
        wanted = demand_by_sku(oracle.instance, chosen)
        self.sources = sources_of(oracle.instance, self._grid, chosen)
        self._through: dict[int, Linear] = {}
        self._from_front: dict[int, Linear] = {}
        self._from_back: dict[int, Linear] = {}
        self._reaches: dict[int, Linear] = {}
        self.units: Linear = self._path.units + quicksum(
            self._add_subaisle(subaisle, spots)
            for subaisle, spots in spots_by_subaisle(self._grid, self.sources).items()
        )
        """The tour's length."""

        self.lines: dict[str, dict[int, int]] = {sku: {} for sku in wanted}
        """By SKU: the quantity that each order asks for."""
        for order in chosen:
            for sku, quantity in oracle.instance.orders[order].lines:
                self.lines[sku][order] = quantity
        needing: dict[tuple[int, ...], set[int]] = {}
        for sku, units in self.sources.items():
            needing.setdefault(tuple(sorted(units)), set()).update(self.lines[sku])
            if min(units.values()) < wanted[sku]:
                self._count_stock(sku)
        for spots, orders in needing.items():
            picked = self._article(spots)
            for order in sorted(orders):
                model.addCons(chosen[order] <= picked)

    def passes(self, spot: int) -> Linear:
        """At least one if the tour passes this spot, else zero."""
        return self._passes_any([spot])

    def demand(self, sku: str) -> Linear:
        return quicksum(units * self._chosen[order] for order, units in self.lines[sku].items())

    def _add_subaisle(self, subaisle: int, spots: Sequence[int]) -> Linear:
        """Returns the length walked in the subaisle."""
        model, path, grid = self._model, self._path, self._grid
        length, aisle, depot = int(grid.length[subaisle]), subaisle // grid.blocks, grid.depot_aisle
        units = length * path.takes(subaisle, PASS) + 2 * length * path.takes(subaisle, DOUBLE)
        if not spots:
            return units
        self._through[subaisle] = self._named(path.takes(subaisle, PASS, DOUBLE))
        if aisle != depot and depot >= 0 and aisle not in self._reaches:
            self._reaches[aisle] = self._named(path.crosses(aisle - (aisle > depot)))
        depths = {spot: int(grid.depth[spot]) for spot in spots}
        heights = {spot: length - depths[spot] for spot in reversed(spots)}
        for action, trip, walks in (
            (FRONT, self._from_front, depths),
            (BACK, self._from_back, heights),
        ):
            trip.update({spot: model.addVar(vtype="B") for spot in walks})
            limits = [path.takes(subaisle, action, GAP), *(trip[spot] for spot in walks)]
            for nearer, farther in pairwise(limits):
                model.addCons(farther <= nearer)
            stretches = zip(walks, pairwise([0, *walks.values()]), strict=True)
            units += quicksum(2 * (end - start) * trip[spot] for spot, (start, end) in stretches)
            if self._oracle.policy.splits_at_midpoint:
                beyond = [s for s in walks if (2 * depths[s] <= length) == (action == BACK)]
                for spot in beyond[:1]:
                    model.addCons(trip[spot] <= path.takes(subaisle, action))
        return units

    def _named(self, binary: Linear) -> Linear:
        """A variable for a sum that many rows hold."""
        variable = self._model.addVar(vtype="B")
        self._model.addCons(variable == binary)
        return variable

    def _passes_any(self, spots: Sequence[int]) -> Linear:
        """For ascending spots of one subaisle."""
        through = self._through[self._grid.subaisle_of(spots[0])]
        return through + self._from_front[spots[0]] + self._from_back[spots[-1]]

    def _article(self, spots: Sequence[int]) -> Linear:
        """At most zero unless the tour passes one of these spots."""
        model, grid = self._model, self._grid
        passed = {a: self._passes_any(list(group)) for a, group in groupby(spots, grid.subaisle_of)}
        picked = model.addVar(ub=1)
        model.addCons(picked <= quicksum(passed.values()))
        # A fraction of a tour would otherwise count once for each spot that it passes.
        aisles = {subaisle // grid.blocks for subaisle in passed} & self._reaches.keys()
        for aisle in sorted(aisles) if len(spots) > 1 else ():
            outward = 1 if aisle > grid.depot_aisle else -1
            nearer = [passed[at] for at in passed if outward * (at // grid.blocks - aisle) < 0]
            model.addCons(picked <= quicksum(nearer) + self._reaches[aisle])
        return picked

    def _count_stock(self, sku: str) -> None:
        units = self.sources[sku]
        for spot in units:  # two trips that overlap must not collect it twice
            self._model.addCons(self.passes(spot) <= 1)
        supply = quicksum(units[spot] * self.passes(spot) for spot in units)
        self._model.addCons(self.demand(sku) <= supply)
