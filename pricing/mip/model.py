"""The profitable single-picker routing problem as a MIP, and one solve of it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from pyscipopt import Model, quicksum

from pricing.mip.batch_tour import BatchTour, batching_model, choose_orders
from pricing.mip.cuts import add_coefficient
from pricing.problem import PricingProblem
from pricing.routing.space.extended import live_moves
from pricing.routing.support import grid_of, require_flow_model
from pricing.scip import Linear, optimize, solutions_below

_LARGEST_TERM = 1e4  # the objective is scaled to this, far above SCIP's absolute tolerances
_NOISE = 1e-6  # by which a bound on the scaled objective is distrusted, at least


@dataclass(frozen=True)
class Outcome:
    batches: list[tuple[int, ...]]
    """All that SCIP met, improving or not."""
    claimed: bool
    """Whether SCIP took one of them to be improving."""
    bound: float
    """On the reduced cost of the batches that the model held; minus infinity if there is none."""


def solve_mip(
    problem: PricingProblem,
    orders: Collection[int],
    limits: Mapping[str, int],
    excluded: Sequence[Collection[int]] = (),
) -> Outcome:
    """Look for improving batches of these `orders`, within SCIP's `limits`."""
    oracle = problem.oracle
    require_flow_model(
        oracle.instance.layout, oracle.policy, "MIP pricing", "Use the pricing search."
    )
    model = batching_model("pricing")
    try:
        chosen = _add_batch(model, problem, orders, excluded)
        reduced_cost = _add_reduced_cost(model, problem, chosen)
        scale = _LARGEST_TERM / (max(map(abs, reduced_cost.terms.values()), default=0) or 1)
        model.setObjective(scale * reduced_cost)
        model.setParams(dict(limits))
        cutoff = -scale * problem.tolerance
        bound = optimize(model, problem.deadline, cutoff)
        claimed = bool(solutions_below(model, cutoff))
        batches = [
            tuple(sorted(order for order in chosen if found[chosen[order]] > 0.5))
            for found in model.getSols()
        ]
    finally:
        model.free()
    margin = max(problem.tolerance / 2, _NOISE / scale)
    return Outcome(list(dict.fromkeys(batches)), claimed, bound / scale - margin)


def _add_batch(
    model: Model,
    problem: PricingProblem,
    orders: Collection[int],
    excluded: Sequence[Collection[int]],
) -> dict[int, Linear]:
    chosen = choose_orders(model, problem.oracle, orders)
    model.addCons(quicksum(chosen.values()) >= 1)
    for first, second in problem.decisions.together:
        if first in chosen or second in chosen:
            model.addCons(chosen.get(first, 0) - chosen.get(second, 0) == 0)
    for first, second in problem.decisions.apart:
        if first in chosen and second in chosen:
            model.addCons(chosen[first] + chosen[second] <= 1)
    for batch in excluded:
        model.addCons(quicksum(1 - z if order in batch else z for order, z in chosen.items()) >= 1)
    return chosen


def _add_reduced_cost(
    model: Model, problem: PricingProblem, chosen: Mapping[int, Linear]
) -> Linear:
    oracle = problem.oracle
    profits = [float(problem.duals[order]) * variable for order, variable in chosen.items()]
    for cut, dual in zip(problem.cuts, problem.cut_duals.tolist(), strict=True):
        if dual:
            profits.append(dual * add_coefficient(model, cut, chosen, pays=dual > 0))
    reduced_cost = -quicksum(profits) - problem.batch_dual
    if problem.farkas:  # every batch has a tour, and its length does not count
        return reduced_cost
    tour = BatchTour(model, oracle, live_moves(grid_of(oracle.engine), oracle.policy), chosen)
    return reduced_cost + float(oracle.sites.unit) * tour.units
