import math
from random import Random

import numpy as np

from bpc.master import listing
from bpc.master.listing import Lister
from bpc.relaxation.node import DualBound, Node
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from tests.support.brute_force import BruteForce
from tests.support.strategies import random_instance


def test_every_plan_below_the_horizon_is_listed(monkeypatch):
    partial = 0
    for seed in range(40):
        rng = Random(seed)
        monkeypatch.setattr(listing, "_FIRST_SIZE", rng.choice([10, 20, 40]))
        brute = BruteForce(random_instance(rng, 7, per_cart=4))
        oracle = Oracle(brute.instance, threads=rng.choice([1, 2]))
        costs = {batch: brute.length(batch) for batch in brute.batches()}
        duals = np.array([min(costs[b] / len(b) for b in costs if o in b) for o in range(7)])
        standing, limits = Standing(oracle), Decisions(min_batches=1, max_batches=7)
        standing.offer([(order,) for order in range(7)])
        bound = DualBound(PricingProblem(oracle, duals, decisions=limits), duals.sum())
        found = Lister(oracle, standing).try_listing(
            Node(limits, 1, bound.value, duals=bound), False
        )
        if found is not None:
            listed = set(unpack(found.start.pool.batches))
            below = min(found.horizon, standing.cutoff)
            plans = [plan for plan in brute.plans() if sum(map(costs.get, plan)) < below]
            assert all(listed >= set(plan) for plan in plans)
            partial += bool(plans) and found.horizon < math.inf
    assert partial >= 3
