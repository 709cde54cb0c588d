import numba
import numpy as np
import pytest

import bpc
from pricing.oracle import Oracle


@numba.njit
def length_of(lengths, batch):
    return bpc.tour_length(lengths, batch)


@pytest.fixture(scope="module")
def problem():
    return bpc.PricingProblem(Oracle(bpc.generate(orders=70, seed=1)), np.zeros(70))


def test_compiled_code_gets_the_oracle_s_lengths(problem):
    batches, lengths = np.array([[0, 1], [69, 63], [64, 5], [7, 7]]), problem.lengths
    found = [length_of(lengths, batch) for batch in batches]
    assert found == Oracle(problem.oracle.instance).costs(batches).tolist()
    assert found == [bpc.tour_length(lengths, batch) for batch in batches]


@pytest.mark.parametrize("batch", [[70], [-1], [], [1, 0, 1] + [0] * 67])
def test_it_checks_the_indices(problem, batch):
    with pytest.raises(bpc.InputError, match="a batch"):
        length_of(problem.lengths, np.array(batch, np.int64))


def test_a_mask_does_not_compile(problem):
    with pytest.raises(numba.TypingError, match="not a mask"):
        length_of(problem.lengths, np.ones(70, np.bool_))
