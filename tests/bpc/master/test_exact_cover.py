from random import Random

import numpy as np
import pytest

from bpc.master.exact_cover import best_cover
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from tests.support.brute_force import BruteForce, cheapest_partition
from tests.support.strategies import cases, random_instance


def covering_problem(seed):
    """Some of an instance's batches, and duals under which none has a negative reduced cost."""
    rng = Random(seed)
    brute = BruteForce(random_instance(rng, 9, decimals=1, per_cart=3))
    batches = [batch for batch in brute.batches() if len(batch) == 1 or rng.random() < 0.7]
    costs = {batch: brute.length(batch) for batch in batches}
    duals = np.array([min(costs[b] / len(b) for b in batches if order in b) for order in range(9)])
    pool = Pool(pack(batches, 9), np.array([*costs.values()], float))
    return pool, PricingProblem(Oracle(brute.instance), duals), costs


@cases(40)
def test_finds_the_cheapest_cover_below_the_cutoff_and_none_above(seed):
    pool, problem, costs = covering_problem(seed)
    best = cheapest_partition(9, costs)
    for cutoff in best + 0.01, 2 * best + 1, best - 0.01:
        cover = best_cover(pool, problem, cutoff - problem.duals.sum(), cutoff, 10**9)
        assert cover.finished
        if cutoff < best:
            assert cover.batches == []
        else:
            assert sorted(order for batch in cover.batches for order in batch) == list(range(9))
            assert sum(costs[batch] for batch in cover.batches) == pytest.approx(best)


def test_running_out_of_steps_proves_nothing():
    pool, problem, _ = covering_problem(1)
    assert not best_cover(pool, problem, 1e9, 1e9, 50).finished
