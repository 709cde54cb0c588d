import copy
import pickle
from random import Random

import pytest

from pricing.kernels.arrays import INFINITE, ints
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.routing.measure import measure_batches
from tests.support.strategies import random_instance


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_kernel_given_a_copy_writes_to_the_copy(clone):
    oracle = Oracle(random_instance(Random(1), storage="scattered"))
    oracle.cost([0])  # the original now knows the addresses of its arrays
    original, lengths = oracle.compiled(), ints(1) + INFINITE
    copied, stored = clone(original), int(original.length.record.stored[0])
    measure_batches(copied.query, copied.length, pack([range(6)], 6), lengths)
    assert [one.length.record.stored[0] for one in (original, copied)] == [stored, stored + 1]
    assert lengths[0] == oracle.units([range(6)])[0]
