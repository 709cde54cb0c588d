"""The routing MIPs by method name, and how one is fed and solved."""

import math
from collections.abc import Mapping

from instances.demand import PickList
from instances.errors import InputError
from instances.model import Layout
from pricing.deadline import Deadline
from pricing.routing.models.goeke_schneider import GoekeSchneiderModel
from pricing.routing.models.path import cutoff_below, round_up
from pricing.routing.models.scholz.model import ScholzModel
from pricing.routing.models.steiner.model import SteinerModel
from pricing.routing.models.tour_model import TourModel
from pricing.routing.tour import Tour
from pricing.scip import optimize, solutions_below

MODELS: Mapping[str, type[TourModel]] = {
    "steiner": SteinerModel,
    "scholz": ScholzModel,
    "goeke-schneider": GoekeSchneiderModel,
}

_ERROR = 1e-6  # relative; a binary may be off by SCIP's feasibility tolerance


def require_support(method: str, layout: Layout, picks: PickList) -> None:
    if obstacle := MODELS[method].obstacle(layout, picks):
        able = [name for name, model in MODELS.items() if not model.obstacle(layout, picks)]
        raise InputError(
            f"the method {method} does not support {obstacle}. Use {' or '.join(able)}."
        )


def solve_tour_model(
    model: TourModel, deadline: Deadline, start: Tour | None = None
) -> tuple[Tour | None, float]:
    """`best_tour` for a model without side constraints, whose first tour may replace `start`.

    The SCIP model is freed.
    """
    try:
        starts = filter(None, (start, model.first_tour(deadline)))
        return best_tour(model, deadline, min(starts, key=lambda tour: tour.units, default=None))
    finally:
        model.model.free()


def best_tour(
    model: TourModel, deadline: Deadline, start: Tour | None = None
) -> tuple[Tour | None, float]:
    """The best tour found by the deadline, or else `start`, and a bound in the user's unit.

    The bound is infinite if there is no tour.
    """
    scip, grid, tour = model.model, model.grid, start
    cutoff = math.inf if start is None else cutoff_below(grid.step, start.units)
    bound = optimize(scip, deadline, cutoff)
    if scip.getStageName() != "PROBLEM":  # or else SCIP has not begun
        for best in solutions_below(scip, cutoff)[:1]:
            found = model.tour(best)
            # A solution may have idle loops on the side, but then it is above the bound.
            least, most = bound, scip.getSolObjVal(best)
            if not least * (1 - _ERROR) - 0.5 <= found.units <= most * (1 + _ERROR) + 0.5:
                raise ArithmeticError(f"a tour of {found.units} units has the objective {most}")
            tour = found if start is None or found.units < start.units else start
    if bound == math.inf:
        return None, bound
    units = round_up(grid.step, bound)
    return tour, grid.to_length(units if tour is None else min(units, tour.units))
