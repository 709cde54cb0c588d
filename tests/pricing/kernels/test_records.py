import copy
import pickle
from random import Random

import pytest

from pricing.kernels.arrays import ints
from pricing.kernels.bitsets import pack
from pricing.lengths.oracle_kernels import measure_batches
from pricing.oracle import Oracle
from tests.support.strategies import random_instance


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_kernel_given_a_copy_writes_to_the_copy(clone):
    oracle = Oracle(random_instance(Random(1), storage="scattered"))
    oracle.cost([0])  # the original now knows the addresses of its arrays
    original, lengths = oracle.compiled(), ints(1)
    copied, stored = clone(original), int(original.stored[0])
    measure_batches(copied, pack([range(6)], 6), lengths, False)
    assert (original.stored[0], copied.stored[0]) == (stored, stored + 1)
    assert lengths[0] == oracle.units([range(6)])[0]
