from itertools import product
from random import Random

import numpy as np

from bpc.operations.tardiness.sequencing import share_out
from tests.support.strategies import cases


def is_on_time(queue, minutes, deadlines):
    return (minutes[queue].cumsum() <= deadlines[queue]).all()


def can_be_shared(batches, minutes, deadlines, pickers):
    urgent_first = np.array(sorted(batches, key=deadlines.__getitem__))
    return any(
        all(is_on_time(urgent_first[np.equal(who, one)], minutes, deadlines) for one in set(who))
        for who in product(range(pickers), repeat=len(batches))
    )


@cases(150)
def test_batches_are_shared_out_whenever_they_can_be(seed):
    rng = Random(seed)
    count, pickers = rng.randint(1, 7), rng.randint(2, 3)
    minutes = np.array([rng.randint(rng.choice([0, 3]), 9) for _ in range(count)], float)
    last = max(minutes.sum() // pickers + rng.randint(0, 2), minutes.max())
    deadlines = np.array([max(own, last - rng.choice([0, 0, 0, 4])) for own in minutes])
    queues, culprits, is_certain = share_out(minutes, deadlines, pickers)
    assert is_certain
    if queues is None:
        assert not can_be_shared(culprits, minutes, deadlines, pickers)
    else:
        assert sorted(batch for queue in queues for batch in queue) == [*range(count)]
        assert len(queues) <= pickers
        assert all(is_on_time(queue, minutes, deadlines) for queue in queues)
