"""Runs the search on prizes for a pricing problem."""

from dataclasses import replace

from pricing.finds import END, build_finds
from pricing.harvest import Harvest, harvest_of, joined
from pricing.kernels.bitsets import unpack
from pricing.pool import Pool
from pricing.prizes.tree import build_prize_tree, search_prizes
from pricing.problem import PricingProblem
from pricing.routing.exact.offers import undo
from pricing.routing.exact.relaxation import Relaxing
from pricing.search.items import Items, with_own_loads
from pricing.search.tree import Limits


def suits_prizes(problem: PricingProblem, items: Items) -> bool:
    """Its bound knows nothing of stock prices or cuts on the load."""
    oracle = problem.oracle
    is_plain = (
        isinstance(oracle.engine, Relaxing) and oracle.card.is_exact and not len(problem.prices)
    )
    return is_plain and not (problem.farkas or len(items.full_within))


def harvest_on_prizes(problem: PricingProblem, items: Items, limits: Limits, quota: int) -> Harvest:
    """If it finishes, its best batch is the best of all. It does not list the others."""
    oracle, items = problem.oracle, with_own_loads(items)
    assert isinstance(oracle.engine, Relaxing)
    undo(oracle.engine.relaxation.offers, 0)
    tree = build_prize_tree(oracle.engine.relaxation, items, oracle.engine.pass_work)
    finds = build_finds(quota, quota, items.orders.shape[1])
    in_units = replace(limits, threshold=limits.threshold / oracle.unit)
    finished = search_prizes(oracle.compiled(), items, tree, in_units, finds)[0]
    finished &= limits.repair or finds.counts[END] < quota
    harvest = replace(harvest_of(problem, finds, bool(finished), 0), complete=False)
    if problem.batch_dual <= 0:
        return harvest
    # An item that earns nothing may still be worth a cart of its own.
    alone = Pool.of(unpack(items.orders[items.names]), oracle).within(problem, limits.threshold)
    reduced = problem.reduce(alone.batches, alone.costs)
    return joined([harvest, Harvest(alone, reduced, not problem.deadline.expired, False, 0)])
