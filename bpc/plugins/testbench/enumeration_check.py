"""Checks a pricer on random pricing problems, against a list of all batches."""

from dataclasses import replace
from random import Random

import numpy as np

from bpc.plugins import catalogue
from bpc.plugins.routing import AnyPolicy, policy_of
from bpc.plugins.testbench.report import Best, PricerReport, measure
from bpc.running.warm_up import warm_up
from instances.arguments import as_flag, as_seed, as_whole, require_whole_orders
from instances.demand import short_skus
from instances.errors import InputError, shown
from instances.generators import generate
from instances.model import Instance
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.exercises import exercise_pricers, exercise_prizes
from pricing.oracle import Oracle
from pricing.problem import PricingProblem

_MOST_BATCHES = 100_000


def check_pricer(
    pricer: object,
    instance: Instance | None = None,
    *,
    exact: bool = False,
    policy: AnyPolicy = "optimal",
    problems: int = 100,
    seed: int = 0,
) -> PricerReport:
    """Raise `PluginError` if the pricer returns an infeasible batch or an unsound bound.

    With `exact`, also if it finds nothing where an improving batch exists. The problems have
    random duals, cuts and branching decisions, and some are Farkas problems. Without `instance`,
    a generated one with ten orders is used.
    """
    listed = catalogue.pricers(pricer)
    if len(listed) != 1:
        raise InputError(f"{shown(pricer)} lists {len(listed)} pricers. Check one at a time.")
    exact, problems = as_flag("exact", exact), as_whole("problems", problems, 0)
    routing, seed = policy_of(policy), as_seed(abs(seed) if isinstance(seed, int) else seed)
    instance = generate(orders=10, capacity=20, seed=seed) if instance is None else instance
    require_whole_orders(instance, "check_pricer")
    if short_skus(instance):
        raise InputError("the instance has too little stock for its orders. Give a feasible one.")
    warm_up(instance, routing, [exercise_pricers, exercise_prizes])
    oracle, random = Oracle(instance, policy=routing), Random(seed)
    batches = _all_batches(oracle)
    lengths = dict(zip(batches, oracle.costs(batches).tolist(), strict=True))
    cases = [_random_problem(random, oracle, lengths) for _ in range(problems)]
    return measure(listed[0], cases, [_best(case, lengths) for case in cases], exact)


def _all_batches(oracle: Oracle) -> list[tuple[int, ...]]:
    batches: list[tuple[int, ...]] = [()]
    for order in range(oracle.order_count):
        batches += [(*batch, order) for batch in batches if oracle.fits((*batch, order))]
        if len(batches) > _MOST_BATCHES:
            raise InputError(
                f"the instance has more than {_MOST_BATCHES:,} batches, too many to list. "
                "Give one with fewer orders or a smaller capacity."
            )
    return batches[1:]


def _best(problem: PricingProblem, lengths: dict[tuple[int, ...], float]) -> Best:
    best = Best(reduced_cost=-problem.tolerance)
    for batch in filter(problem.allows, lengths):
        profit = problem.batch_dual + problem.duals[list(batch)].sum()
        for cut, dual in zip(problem.cuts, problem.cut_duals, strict=True):
            profit += dual * cut.coefficient(batch)
        reduced = float((0 if problem.farkas else lengths[batch]) - profit)
        if reduced < best.reduced_cost:
            best = Best(batch, reduced)
    return best if best.batch else Best()


def _random_problem(
    random: Random, oracle: Oracle, lengths: dict[tuple[int, ...], float]
) -> PricingProblem:
    """Duals are near what an order pays in its cheapest batch, so that few batches improve."""
    orders, farkas = range(oracle.order_count), random.random() < 0.1
    fair = np.full(len(orders), np.inf)
    for batch, length in lengths.items():
        fair[list(batch)] = np.minimum(fair[list(batch)], length / len(batch))
    level = 0.0 if farkas else random.uniform(0.8, 1.2)
    duals = fair * [random.gauss(level, 0.3) for _ in orders]
    cuts = [
        _random_cut(random, oracle) for _ in range(random.randrange(5) if len(orders) > 3 else 0)
    ]
    cut_duals = [
        random.uniform(0, 0.5) * fair.mean() * (1 if cut.lower > 0 else -1) for cut in cuts
    ]
    pairs = [random.sample(orders, 2) for _ in range(random.randrange(4) if len(orders) > 1 else 0)]
    split = random.randint(0, len(pairs))
    decided = tuple((first, second) for first, second in pairs)
    decisions = Decisions(decided[:split], decided[split:], 1, len(orders))
    batch_dual = random.uniform(-0.2, 0.2) * float(fair.mean())
    problem = PricingProblem(
        oracle, duals, batch_dual, tuple(cuts), np.array(cut_duals), decisions, farkas
    )
    allowed = list(filter(problem.allows, lengths))
    support = () if farkas else tuple(random.sample(allowed, min(len(orders), len(allowed))))
    return replace(problem, support=support)


def _random_cut(random: Random, oracle: Oracle) -> Cut:
    orders = tuple(random.sample(range(oracle.order_count), 4))
    carts = max(1, -(-int(oracle.weights[list(orders)].sum()) // oracle.capacity))
    return random.choice(
        [
            Cut(orders[:3], (1, 1, 1), (2,), upper=1),
            Cut(orders, (2, 1, 1, 1), (3,), upper=1),
            Cut(orders, (1, 1, 1, 1), (1,), lower=carts),
        ]
    )
