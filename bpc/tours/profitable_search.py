"""One supervised round of exact pricing, with the user's profits as duals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bpc.checker.check import check
from bpc.plans.picks import list_picks
from bpc.plans.result import Batch, BestBatch, Result
from bpc.plans.stock import share_stock
from bpc.running.supervisor import supervise
from bpc.running.warm_up import warm_up
from instances.demand import short_skus
from instances.errors import InputError, shown
from instances.model import Instance
from pricing.deadline import Deadline
from pricing.exercises import exercise_pricers, exercise_prizes
from pricing.mip import ExactMip
from pricing.oracle import Oracle
from pricing.problem import Pricer, PricingProblem
from pricing.routing.policies import Policy
from pricing.routing.support import require_flow_model
from pricing.searches import ExactSearch

_PRECISION = 1e-9  # of the largest profit, or of the farthest round trip if that is more


def find_best_batch(
    instance: Instance,
    profits: Sequence[float],
    method: str,
    policy: Policy,
    time_limit: float | None,
) -> BestBatch:
    if short := short_skus(instance):
        raise InputError(
            f"the orders with a profit want more of SKU {shown(short[0])} than is in stock. "
            "Raise its stock, or give some of them no profit."
        )
    if method == "mip":
        require_flow_model(instance.layout, policy, "the method mip", "Use the method search.")
    warm_up(instance, policy, [exercise_pricers, exercise_prizes])
    deadline = Deadline(time_limit)
    oracle = Oracle(instance, deadline, policy)
    around = oracle.sites.to_length(2 * max(oracle.sites.from_depot().values()))
    tolerance = _PRECISION * max(around, *profits) / 4
    problem = PricingProblem(oracle, np.array(profits), tolerance=tolerance)
    pricer = ExactMip(to_the_end=True) if method == "mip" else ExactSearch()
    answers = [BestBatch("feasible", None, 0.0, None)]  # in case time runs out
    interrupted = supervise(
        lambda: answers.append(_answer(problem, pricer)),
        deadline,
        has_plan=lambda: True,
        on_heartbeat=lambda: None,
    )
    return replace(answers[-1], interrupted=interrupted)


def _answer(problem: PricingProblem, pricer: Pricer) -> BestBatch:
    priced, batch, profit = pricer.price(problem), None, 0.0
    if priced.batches:
        orders = sorted(priced.batches[int(problem.reduced_costs(priced.batches).argmin())])
        batch = _checked_batch(problem.oracle, orders)
        profit = float(problem.duals[orders].sum()) - batch.length
    if profit <= 0:  # after the deadline, a tour may be longer than the shortest
        batch, profit = None, 0.0
    if not problem.oracle.card.is_exact:
        return BestBatch("feasible", batch, profit, None)
    if priced.bound is not None and -priced.bound <= profit + 4 * problem.tolerance:
        return BestBatch("optimal", batch, profit, profit)
    return BestBatch("feasible", batch, profit, None if priced.bound is None else -priced.bound)


def _checked_batch(oracle: Oracle, orders: Sequence[int]) -> Batch:
    instance = oracle.instance
    plan = share_stock(oracle, {tuple(orders): oracle.tour(orders)})
    (batch,) = list_picks(instance, oracle.sites, plan)
    alone = replace(instance, orders=tuple(instance.orders[order] for order in orders))
    check(alone, Result("feasible", oracle.policy.name, batch.length, None, 0.0, (batch,)))
    return batch
