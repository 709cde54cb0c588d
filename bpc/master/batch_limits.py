"""How many batches a best plan can have."""

import numpy as np

from pricing.decisions import Decisions
from pricing.oracle import Oracle


def batch_limits(oracle: Oracle) -> Decisions:
    most = oracle.order_count
    if oracle.is_subadditive:
        # Two batches that fit one cart are never shorter apart, so some best plan has at most
        # one cart that is half empty.
        most = min(most, 2 * int(oracle.weights.sum()) // oracle.capacity + 1)
    return Decisions(min_batches=_fewest_carts(oracle), max_batches=most)


def _fewest_carts(oracle: Oracle) -> int:
    """The bin-packing bound L2 of Martello & Toth (1990)."""
    weights, capacity = oracle.weights, oracle.capacity
    large, small = weights[2 * weights > capacity], weights[2 * weights <= capacity]
    fewest = 1
    for least in [0, *np.unique(small).tolist()]:
        room = capacity - large
        left_over = int(small[small >= least].sum()) - int(room[room >= least].sum())
        fewest = max(fewest, len(large) + max(0, -(-left_over // capacity)))
    return fewest
