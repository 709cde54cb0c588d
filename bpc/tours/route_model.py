"""A routing MIP that is handed over unsolved, for side constraints."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, Any

from bpc.checker.check import check
from bpc.plans.result import Result, Statistics
from instances.arguments import as_flag, check_run_arguments, require_instance, require_plain_stock
from instances.counting import on_one_cart
from instances.errors import InputError, shown
from instances.floors.forms import require_plain
from instances.graph import walkable_graph
from instances.model import Instance, Point
from instances.values import as_coordinate, as_tuple

if TYPE_CHECKING:
    from pyscipopt import Model

    from pricing.routing.models.tour_model import TourModel


def route_model(
    instance: Instance, *, method: str = "steiner", reduced: bool = False
) -> RouteModel:
    """The MIP of one tour that picks all lines of all orders, whatever they weigh.

    `method` is "steiner", "scholz" or "goeke-schneider". `reduced` adds the published reductions.
    They keep a shortest tour, but may drop the best one that meets your side constraints.
    """
    require_instance(instance)
    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from pyscipopt import quicksum

    from instances.demand import pick_list_of
    from pricing.routing.grid import Grid
    from pricing.routing.models.catalogue import MODELS, require_support

    if not isinstance(method, str) or method not in MODELS:
        raise InputError(
            f"the method {shown(method)} has no model to hand over. Use one of {', '.join(MODELS)}."
        )
    reduced = as_flag("reduced", reduced)
    require_plain_stock(instance := on_one_cart(instance), "route_model")
    picks = pick_list_of(instance)
    if is_short := any(sum(units.values()) < wanted for wanted, units in picks.values()):
        picks = {}
    layout = require_plain(instance.layout, "route_model", "Use route.")
    require_support(method, layout, picks)
    grid = Grid(layout, [point for _, units in picks.values() for point in units])
    routing = MODELS[method](grid, picks, reduced)
    if is_short:
        routing.model.addCons(quicksum([]) >= 1, "stock")
    return RouteModel(instance, routing)


class RouteModel:
    """Made by `route_model`. Add variables and constraints to `model`, then call `solve`."""

    def __init__(self, instance: Instance, routing: TourModel) -> None:
        self._instance, self._routing = instance, routing
        self._junctions = walkable_graph(routing.grid.layout)
        self._units = self.model.getObjective() + self.model.getObjoffset()
        self._objective, self._solved = self._present_objective(), False

    @property
    def model(self) -> Model:
        """The PySCIPOpt model. Its objective is a multiple of `length`, and must stay."""
        return self._routing.model

    @property
    def length(self) -> Any:
        """The length of the tour in the instance's unit, as a linear expression."""
        return self._routing.grid.to_length(1) * self._units

    def walks(self, start: Point, end: Point) -> Any:
        """How often the tour walks all the way between two neighbouring junctions.

        A linear expression that counts both directions. A trip that turns on the way is no walk.
        """
        self._require_unsolved()
        start, end = self._junction(start), self._junction(end)
        if not self._junctions.has_edge(start, end):
            neighbours = " or ".join(map(str, sorted(self._junctions[start])))
            raise InputError(
                f"the junctions {start} and {end} are not neighbours. "
                f"Ask for one stretch at a time: from {start} to {neighbours}."
            )
        return self._routing.walks(start, end)

    def solve(self, *, time_limit: float | None = None) -> Result:
        """The tour of the best solution, as a checked plan of one batch. Call it once.

        Status and bound speak of the model with its side constraints. Stops with a proof, after
        `time_limit` seconds, or at Ctrl-C. Raises `TimeoutError` if it has no tour by the limit.
        """
        from bpc.plans.picks import list_picks
        from bpc.running.supervisor import supervise
        from pricing.deadline import Deadline
        from pricing.routing.models.catalogue import best_tour

        check_run_arguments(self._instance, time_limit)
        self._require_unsolved()
        if self._present_objective() != self._objective:
            raise InputError(
                "the objective is no longer the tour's length, which solve reports. "
                "Leave it as it was, or call model.optimize() yourself."
            )
        self._solved = True
        start, deadline, routing = time.perf_counter(), Deadline(time_limit), self._routing
        outcome = []

        def search() -> None:
            routing.suggest_tour(deadline)
            outcome.append(best_tour(routing, deadline))

        # SCIP is never left to wind down alone, since the caller may go on to use the model.
        interrupted = supervise(search, deadline, lambda: bool(outcome), lambda: None)
        (tour, bound), seconds = outcome[0], time.perf_counter() - start
        if bound == math.inf:
            return Result("infeasible", "optimal", None, None, seconds, ())
        if tour is None and interrupted:
            raise KeyboardInterrupt
        if tour is None:
            raise TimeoutError(
                f"no tour was found within the limits; none is shorter than {bound}. "
                "Build the model again and allow more time."
            )
        orders = tuple(range(len(self._instance.orders)))
        cost = routing.grid.to_length(tour.units)
        result = Result(
            "optimal" if bound == cost else "feasible",
            "optimal",
            cost,
            bound,
            seconds,
            list_picks(self._instance, routing.grid, {orders: tour}),
            Statistics(nodes=self.model.getNTotalNodes()),
            interrupted,
        )
        check(self._instance, result)
        return result

    def _junction(self, given: object) -> Point:
        point = tuple(as_coordinate(at, "a coordinate") for at in as_tuple(given, "a junction"))
        if len(point) != 2:
            raise InputError(f"{shown(given)} is not a point. Give its x and y.")
        x, y = point
        if (x, y) not in self._junctions:
            nearest = min(self._junctions, key=lambda junction: math.dist(junction, point))
            raise InputError(
                f"the point {point} is no junction. Give one where an aisle or the depot's way "
                f"meets a cross aisle, or the depot; the nearest is {nearest}."
            )
        return x, y

    def _present_objective(self) -> tuple[object, ...]:
        model = self.model
        costs = {each.ptr(): each.getObj() for each in model.getVars() if each.getObj()}
        return model.getObjectiveSense(), model.getObjoffset(), costs

    def _require_unsolved(self) -> None:
        if self._solved or self.model.getStageName() != "PROBLEM":
            raise InputError("the model has been solved. Build a new one with bpc.route_model.")
