from random import Random

import numpy as np
import pytest

from pricing.counters import build_counters, subtract_profits
from pricing.cut import Cut, build_steps
from pricing.kernels.bitsets import pack
from tests.support.brute_force import coefficient
from tests.support.problems import random_cut
from tests.support.strategies import cases


@cases(40)
def test_profits_equal_the_duals_times_the_coefficients(seed):
    rng = Random(seed)
    orders = sorted({63, 64, *rng.sample(range(140), 8)})
    cuts = [random_cut(rng, orders) for _ in range(rng.choice([0, 1, 30, 200]))]
    for _ in range(rng.choice([0, 9])):
        # Fields of any width, with thresholds at and beside what a batch can reach.
        weights = tuple(rng.randint(0, 2 ** rng.randint(0, 48)) for _ in orders)
        loads = (sum(rng.sample(weights, rng.randint(1, 8))) for _ in range(rng.choice([1, 1, 7])))
        thresholds = tuple(max(1, load + rng.choice([0, 1])) for load in loads)
        cuts.append(Cut(tuple(orders), weights, thresholds, upper=1))
    rng.shuffle(cuts)
    batches = [orders, *(rng.sample(orders, rng.randint(1, 8)) for _ in range(30))]
    duals, cut_duals = (np.array([rng.uniform(-9, 9) for _ in range(n)]) for n in (140, len(cuts)))
    reduced = np.zeros(len(batches))
    counters = build_counters(cuts, build_steps(cuts, 140))
    subtract_profits(pack(batches, 140), duals, counters, cut_duals, reduced)
    expected = [duals[b].sum() + cut_duals @ [coefficient(cut, b) for cut in cuts] for b in batches]
    assert -reduced == pytest.approx(expected, abs=1e-9)
