"""Instances with so few batches that listing them all is quicker than starting SCIP."""

import math

import numpy as np

from bpc.enumeration.exact_cover import best_cover
from bpc.linear.start import Start, cold_start
from bpc.master.node import Node
from bpc.standing import Standing
from pricing.arrays import INFINITE
from pricing.bitsets import to_flags, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.search.pricers import enumerate_batches
from pricing.tally import Tally

_MOST_BATCHES = 3000
_COVER_STEPS = 500_000


def settle_if_few(root: Node, oracle: Oracle, standing: Standing, tally: Tally) -> Start | None:
    """List all batches if they are few, and prove the best plan if that is quick."""
    count = oracle.order_count
    with tally.account("enumeration") as account:
        no_tours = PricingProblem(oracle, np.zeros(count), farkas=True)
        listed = enumerate_batches(no_tours, 1.0, _MOST_BATCHES, INFINITE, all_or_none=True)
        if not listed.complete:
            return None
        pool = Pool(listed.pool.batches, oracle.costs(unpack(listed.pool.batches)))
        account.found += len(pool)
    if oracle.deadline.expired:
        return None
    with tally.account("backtracking") as account:
        # If each order pays its least share of any batch, no reduced cost is negative.
        members = to_flags(pool.batches, count)
        shares = (pool.costs / members.sum(axis=1))[:, np.newaxis]
        duals = np.where(members, shares, np.inf).min(axis=0)
        problem = PricingProblem(oracle, duals, decisions=root.decisions)
        cutoff = standing.cutoff
        cover = best_cover(pool, problem, cutoff - duals.sum(), cutoff, _COVER_STEPS)
        if cover.batches:
            standing.offer(cover.batches)
        if cover.finished and not oracle.deadline.expired:
            standing.raise_bound(math.inf)
            root.bound = math.inf
            account.found += 1
            return None
    return cold_start(pool, problem)
