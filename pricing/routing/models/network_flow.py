"""The network-flow model of Heßler & Irnich: a shortest path whose supply covers the demand."""

import math
from collections.abc import Collection

from pyscipopt import SCIP_PARAMSETTING, quicksum

from instances.demand import pick_list_of
from pricing.routing.engine import TourEngine
from pricing.routing.models.path import Path, cutoff_below, minimize_length, round_up
from pricing.routing.models.tour_model import stops_among
from pricing.routing.space.extended import Visit, extend
from pricing.routing.states import ACTION_NAMES
from pricing.routing.support import grid_of
from pricing.routing.tour import Tour
from pricing.scip import Linear, new_model, optimize, solutions_below


class NetworkFlowModel:
    """One tour for a batch that has the whole stock to itself.

    `model` is the PySCIPOpt model, whose objective counts in the grid's unit. `solve` frees it.
    """

    def __init__(self, engine: TourEngine, batch: Collection[int], dominance: bool = True) -> None:
        self._engine, self._grid = engine, (grid := grid_of(engine))
        self._picks = pick_list_of(engine.instance, batch)
        space = extend(engine.instance, grid, engine.policy, batch, dominance)
        self.model = model = new_model("network-flow")
        path = Path(model, grid, space.moves)
        self._visits: list[tuple[Visit, Linear]] = []
        supplies: dict[str, list[Linear]] = {sku: [] for sku in space.wanted}
        for (subaisle, action), visits in space.visits.items():
            name = f"subaisle{subaisle}_{ACTION_NAMES[action]}"
            made = [
                model.addVar(f"{name}_{len(visit.from_front)}_{len(visit.from_back)}", "B")
                for visit in visits
            ]
            model.addCons(quicksum(made) == path.takes(subaisle, action))
            self._visits += zip(visits, made, strict=True)
        for visit, variable in self._visits:
            for sku, units in visit.supply.items():
                supplies[sku].append(units * variable)
        for sku, supply in supplies.items():
            model.addCons(quicksum(supply) >= space.wanted[sku])
        in_aisles = quicksum(visit.units * made for visit, made in self._visits)
        minimize_length(model, grid.step, path.units + in_aisles)
        model.setPresolve(SCIP_PARAMSETTING.FAST)

    def solve(self, start: Tour | None = None) -> tuple[Tour | None, float]:
        """The best tour found by the deadline, or else `start`, and a bound in the user's unit."""
        grid, model, tour = self._grid, self.model, start
        cutoff = math.inf if start is None else cutoff_below(grid.step, start.units)
        try:
            bound = optimize(model, self._engine.deadline, cutoff)
            for best in solutions_below(model, cutoff)[:1]:
                tour = self._tour([visit for visit, made in self._visits if best[made] > 0.5])
        finally:
            del self.model, self._visits
            model.free()
        if bound == math.inf:  # only rows that the caller added can do this
            return None, bound
        units = round_up(grid.step, bound)
        return tour, grid.to_length(units if tour is None else min(units, tour.units))

    def _tour(self, visits: list[Visit]) -> Tour:
        passed = {spot for visit in visits for spot in (*visit.from_front, *visit.from_back)}
        points = {self._grid.point_of[spot] for spot in passed}
        return self._engine.tour_through(stops_among(self._picks, points.__contains__))
