from random import Random

from pricing.cut import coefficients
from pricing.kernels.bitsets import pack
from tests.support.brute_force import coefficient
from tests.support.problems import random_cut
from tests.support.strategies import cases


@cases(40)
def test_coefficients_count_the_thresholds_reached(seed):
    rng = Random(seed)
    orders = sorted({63, 64, *rng.sample(range(140), 6)})
    cuts = [random_cut(rng, orders) for _ in range(rng.randint(0, 6))]
    batches = [rng.sample(orders, rng.randint(1, 6)) for _ in range(20)]
    expected = [[coefficient(cut, batch) for cut in cuts] for batch in batches]
    assert coefficients(cuts, pack(batches, 140), 140).tolist() == expected
    assert [[cut.coefficient(batch) for cut in cuts] for batch in batches] == expected
