"""Capacity cuts (Baldacci et al. 2008): a set of orders needs the carts that its weight fills."""

from collections.abc import Iterator

import numpy as np

from bpc.master.solution import FractionalSolution
from pricing.cut import Cut
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.kernels.compilation import kernel

_LEAST_VIOLATION = 0.05
_MOST_CUTS = 10


class CapacityCuts:
    name = "capacity"

    def separate(self, solution: FractionalSolution) -> Iterator[Cut]:
        oracle, count = solution.oracle, solution.oracle.order_count
        grown, sizes, violations = ints(count, count), ints(count), np.zeros(count)
        _grow_sets(
            np.ascontiguousarray(solution.members),
            solution.values,
            oracle.weights,
            oracle.capacity,
            np.zeros(count),
            np.zeros(len(solution.values), np.bool_),
            oracle.deadline.flag,
            grown,
            sizes,
            violations,
        )
        ranking = np.argsort(-violations, kind="stable")
        sets = dict.fromkeys(
            tuple(sorted(grown[seed, : sizes[seed]].tolist()))
            for seed in ranking[violations[ranking] > _LEAST_VIOLATION]
        )
        for orders in list(sets)[:_MOST_CUTS]:
            carts = -(-int(oracle.weights[list(orders)].sum()) // oracle.capacity)
            yield Cut(orders, (1,) * len(orders), (1,), lower=carts)


@kernel
def _grow_sets(
    members: Flags,
    values: Floats,
    weights: Ints,
    capacity: int,
    increase: Floats,
    touched: Flags,
    stop: Ints,
    grown: Ints,
    sizes: Ints,
    violations: Floats,
) -> None:
    """From each order, add the order that brings the most weight for the least left side.

    The most violated set from a seed is `grown[seed, :sizes[seed]]`.
    """
    count = len(weights)
    for seed in range(count):
        if stop[0]:
            return
        for order in range(count):
            increase[order] = 1.0
        for batch in range(len(values)):
            touched[batch] = False
        left, weight, added = 0.0, 0, seed
        for size in range(1, count):
            grown[seed, size - 1] = added
            weight += weights[added]
            for batch in range(len(values)):
                if members[batch, added] and not touched[batch]:
                    touched[batch] = True
                    left += values[batch]
                    for order in range(count):
                        increase[order] -= values[batch] * members[batch, order]
            increase[added] = np.inf
            violation = (weight + capacity - 1) // capacity - left
            if violation > violations[seed] + 1e-9:
                violations[seed], sizes[seed] = violation, size
            least = np.inf
            for order in range(count):
                if increase[order] - weights[order] / capacity < least:
                    least, added = increase[order] - weights[order] / capacity, order
