"""Instances with so few batches that listing them all is quicker than starting SCIP."""

import math

import numpy as np

from bpc.master.exact_cover import Cover, best_cover
from bpc.relaxation.dense.start import Start, cold_start
from bpc.relaxation.node import Node
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.bitsets import to_flags, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.searches import enumerate_batches

_MOST_BATCHES = 3000
_COVER_STEPS = 500_000


def settle_if_few(root: Node, oracle: Oracle, standing: Standing) -> Start | None:
    """List all batches if they are few, and prove the best plan if that is quick."""
    with standing.tally.account("enumeration") as account:
        if (batches := list_if_few(oracle, _MOST_BATCHES)) is None:
            return None
        pool = Pool(batches, oracle.costs(unpack(batches)))
        account.found += len(pool)
    if oracle.deadline.expired:
        return None
    with standing.tally.account("backtracking") as account:
        cover, problem = cheapest_cover(pool, oracle, root.decisions, standing.cutoff)
        if cover.batches:
            standing.offer(cover.batches)
        if cover.finished and not oracle.deadline.expired:
            standing.raise_bound(math.inf)
            root.bound = math.inf
            account.found += 1
            return None
    return cold_start(pool, problem)


def list_if_few(oracle: Oracle, most: int) -> Ints | None:
    """All batches that fit the cart, as bit sets."""
    if oracle.order_count > most:
        return None
    no_tours = PricingProblem(oracle, np.zeros(oracle.order_count), farkas=True)
    listed = enumerate_batches(no_tours, 1.0, most, INFINITE, all_or_none=True)
    return listed.pool.batches if listed.complete else None


def cheapest_cover(
    pool: Pool, oracle: Oracle, decisions: Decisions, cutoff: float
) -> tuple[Cover, PricingProblem]:
    """The search for a plan below `cutoff`, and the duals that guided it."""
    # If each order pays its least share of any batch, no reduced cost is negative.
    members = to_flags(pool.batches, oracle.order_count)
    shares = ((pool.costs + oracle.tour_cost) / members.sum(axis=1))[:, np.newaxis]
    duals = np.where(members, shares, np.inf).min(axis=0)
    problem = PricingProblem(oracle, duals, -float(oracle.tour_cost), decisions=decisions)
    return best_cover(pool, problem, cutoff - duals.sum(), cutoff, _COVER_STEPS), problem
