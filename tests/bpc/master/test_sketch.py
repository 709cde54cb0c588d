from itertools import combinations

import numpy as np
import pytest

import bpc
from bpc.master.batch_limits import batch_limits
from bpc.master.linear import LinearMaster
from bpc.master.sketch import Sketch
from pricing.oracle import Oracle
from pricing.search.pricers import enumerate_batches


@pytest.mark.parametrize("seed", range(4))
def test_estimates_equal_the_lp_s_own_rise(seed):
    oracle = Oracle(bpc.generate(orders=12, capacity=15, seed=seed))
    cuts = tuple(bpc.Cut(orders, (1, 1, 1), (2,), upper=1) for orders in combinations(range(6), 3))
    like = bpc.PricingProblem(oracle, np.zeros(12), 0.0, cuts, np.zeros(20), batch_limits(oracle))
    pool = enumerate_batches(like, 1e9, 10_000, 10**9, True).pool
    whole = LinearMaster(like, pool)
    duals = whole.solve(pool)
    sketch = Sketch(duals, pool, gap=100.0)
    rises = []
    for pair in combinations(range(0, 12, 2), 2):
        allowed = bpc.Decisions(apart=(pair,)).allow(pool.batches)
        child = LinearMaster(like, pool.select(allowed))
        child.solve(pool.select(allowed))
        rises.append(child.value - whole.value)
        assert 100 * sketch.rise(~allowed, 1000) == pytest.approx(rises[-1], abs=0.1)
    assert max(rises) > 0.5
