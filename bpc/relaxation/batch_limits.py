"""How many batches a best plan can have."""

import numpy as np

from pricing.decisions import Decisions
from pricing.kernels.arrays import INFINITE, Ints
from pricing.oracle import Oracle


def batch_limits(oracle: Oracle) -> Decisions:
    most, carts = oracle.order_count, oracle.carts
    limits = [
        each
        for each in zip(carts.loads.T, carts.limits.tolist(), strict=True)
        if each[1] < INFINITE
    ]
    if oracle.is_subadditive:
        # Two batches that fit one cart are never shorter apart, so some best plan has at most
        # one cart that is half empty by every limit.
        most = min(most, 1 + sum(2 * int(loads.sum()) // limit for loads, limit in limits))
    fewest = sum(
        max(_fewest_carts(loads[carts.group == group], limit) for loads, limit in limits)
        for group in range(int(carts.group.max()) + 1)
    )
    return Decisions(min_batches=fewest, max_batches=most)


def can_count_loads(oracle: Oracle) -> bool:
    """The loads of cuts pass through floating point."""
    return bool(oracle.weights.sum() < 2**53)


def _fewest_carts(weights: Ints, capacity: int) -> int:
    """The bin-packing bound L2 of Martello & Toth (1990)."""
    large, small = weights[2 * weights > capacity], weights[2 * weights <= capacity]
    fewest = 1
    for least in [0, *np.unique(small).tolist()]:
        room = capacity - large
        left_over = int(small[small >= least].sum()) - int(room[room >= least].sum())
        fewest = max(fewest, len(large) + max(0, -(-left_over // capacity)))
    return fewest
