import numpy as np
import pytest

import bpc
from pricing.oracle import Oracle

MASK = np.array([1, 0, 1, 0, 0, 0])


@pytest.fixture(scope="module")
def problem():
    return bpc.PricingProblem(Oracle(bpc.generate(orders=6, seed=1)), np.arange(6.0))


@pytest.mark.parametrize(
    "batch",
    [MASK, MASK > 0, MASK * 1.0, [*MASK], [*(MASK > 0)], 0 * MASK, MASK[:5], [True], [0.5], [-1]],
)
def test_what_would_give_wrong_numbers_is_refused(problem, batch):
    oracle = problem.oracle
    for ask in problem.reduced_cost, problem.allows, oracle.cost, oracle.fits:
        with pytest.raises(bpc.InputError, match="indices"):
            ask(batch)
    for ask in problem.reduced_costs, oracle.costs:
        with pytest.raises(bpc.InputError, match="indices"):
            ask(np.array([batch]))


def test_a_cut_reads_no_mask_either():
    with pytest.raises(bpc.InputError, match="not a mask"):
        bpc.Cut((0, 1), (1, 1), (2,)).coefficient(MASK)


@pytest.mark.parametrize(
    "batch", [{0, 2}, range(0, 3, 2), np.array([2, 0], np.uint8), [np.int32(0), 2.0], (0, 2, 2)]
)
def test_indices_may_come_in_any_collection(problem, batch):
    assert problem.reduced_costs([batch])[0] == problem.oracle.cost((0, 2)) - 2
    assert problem.allows(batch) == problem.allows((0, 2))


def test_so_may_batches(problem):
    keyed = dict.fromkeys([(0, 2), (1,)])
    assert problem.reduced_costs(keyed).tolist() == [*map(problem.reduced_cost, keyed)]
