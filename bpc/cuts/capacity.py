"""Capacity cuts (Baldacci et al. 2008): a set of orders needs the carts that its weight fills."""

from collections.abc import Iterator

import numpy as np

from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import kernel
from pricing.kernels.records import Record

_LEAST_VIOLATION = 0.05
_MOST_CUTS, _MOST_SEEDS = 10, 128


class CapacityCuts:
    name = "capacity"

    def separate(self, solution: FractionalSolution) -> Iterator[Cut]:
        oracle, count = solution.oracle, solution.oracle.order_count
        # The seeds change with the LP. Each takes time by the square of the number of orders.
        seeds = np.random.default_rng(len(solution.batches)).permutation(count)[:_MOST_SEEDS]
        grown, sizes, violations = ints(len(seeds), count), ints(len(seeds)), np.zeros(len(seeds))
        batches, orders = np.nonzero(solution.members)
        by_order = np.argsort(orders, kind="stable")
        support = _Support(
            solution.values,
            np.searchsorted(batches, np.arange(len(solution.values) + 1)).astype(np.int64),
            np.ascontiguousarray(orders, np.int64),
            np.searchsorted(orders[by_order], np.arange(count + 1)).astype(np.int64),
            batches[by_order].astype(np.int64),
            touched=ints(len(solution.values)),
            increase=np.zeros(count),
        )
        grown[:, 0] = np.sort(seeds)
        _grow_sets(
            support, oracle.weights, oracle.capacity, oracle.deadline.flag, grown, sizes, violations
        )
        ranking = np.argsort(-violations, kind="stable")
        sets = dict.fromkeys(
            tuple(sorted(grown[seed, : sizes[seed]].tolist()))
            for seed in ranking[violations[ranking] > _LEAST_VIOLATION]
        )
        for chosen in list(sets)[:_MOST_CUTS]:
            carts = -(-int(oracle.weights[list(chosen)].sum()) // oracle.capacity)
            yield Cut(chosen, (1,) * len(chosen), (1,), lower=carts)


class _Support(Record):
    """The batches that the solution uses."""

    values: Floats
    first_order: Ints  # by batch
    orders: Ints
    first_batch: Ints  # by order
    batches: Ints
    touched: Ints  # by batch: whether it holds an order of the set
    increase: Floats  # by order: what it would add to the left side, less its share of a cart


@kernel
def _grow_sets(
    support: _Support,
    weights: Ints,
    capacity: int,
    stop: Ints,
    grown: Ints,
    sizes: Ints,
    violations: Floats,
) -> None:
    """From each `grown[seed, 0]`, add the order with the most weight for the least left side.

    The most violated set from a seed is `grown[seed, :sizes[seed]]`.
    """
    count, increase = len(weights), support.increase
    for seed in range(len(grown)):
        if stop[0]:
            return
        for order in range(count):
            increase[order] = 1 - weights[order] / capacity
        for batch in range(len(support.values)):
            support.touched[batch] = 0
        left, weight = 0.0, 0
        for size in range(1, count):
            added = grown[seed, size - 1]
            weight += weights[added]
            for batch in support.batches[
                support.first_batch[added] : support.first_batch[added + 1]
            ]:
                if not support.touched[batch]:
                    support.touched[batch] = 1
                    left += support.values[batch]
                    for entry in range(support.first_order[batch], support.first_order[batch + 1]):
                        increase[support.orders[entry]] -= support.values[batch]
            increase[added] = np.inf
            violation = (weight + capacity - 1) // capacity - left
            if violation > violations[seed] + 1e-9:
                violations[seed], sizes[seed] = violation, size
            least = np.inf
            for order in range(count):
                if increase[order] < least:
                    least, added = increase[order], order
            grown[seed, size] = added
