"""A cutting plane of the master, in the one form that every pricer understands."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

import numpy as np

from pricing.batches import as_batch
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record


@dataclass(frozen=True)
class Cut:
    """The inequality `lower <= sum of coefficient(batch) * x[batch] <= upper`.

    A batch's load is the sum of the `weights` of the `orders` that it holds. Its coefficient is
    the number of `thresholds` that the load reaches.
    """

    orders: tuple[int, ...]
    weights: tuple[int, ...]
    thresholds: tuple[int, ...]
    lower: float = -math.inf
    upper: float = math.inf

    def coefficient(self, batch: Collection[int]) -> int:
        batch = as_batch(batch, INFINITE, may_be_empty=True)
        pairs = zip(self.orders, self.weights, strict=True)
        load = sum(weight for order, weight in pairs if order in batch)
        return sum(load >= threshold for threshold in self.thresholds)

    def without_sides(self) -> "Cut":
        return replace(self, lower=-math.inf, upper=math.inf)


class Steps(Record):
    """Cuts as kernels read them: one step for each threshold of each cut."""

    first: Ints  # by order
    shares: Ints  # (step, weight): what an order adds to the loads
    threshold: Ints
    cut: Ints
    load: Ints  # scratch, zero between uses


def build_steps(cuts: Sequence[Cut], order_count: int, group_of: Ints | None = None) -> Steps:
    """With `group_of`, a group's first order stands for all of it."""
    if not cuts:
        return _no_steps(order_count)
    owners = [cut for cut in cuts for _ in cut.thresholds]
    orders = np.fromiter(chain.from_iterable(cut.orders for cut in owners), np.int64)
    weights = np.fromiter(chain.from_iterable(cut.weights for cut in owners), np.int64)
    steps = np.repeat(np.arange(len(owners)), [len(cut.orders) for cut in owners])
    if group_of is not None:
        orders = group_of[orders]
    pairs, pair_of = np.unique(orders * len(owners) + steps, return_inverse=True)
    shares = ints(len(pairs), 2)
    order_of, shares[:, 0] = np.divmod(pairs, len(owners))
    shares[:, 1] = np.bincount(pair_of, weights, len(pairs))
    return Steps(
        first=np.searchsorted(order_of, np.arange(order_count + 1)).astype(np.int64),
        shares=shares,
        threshold=np.array([step for cut in cuts for step in cut.thresholds], np.int64),
        cut=np.array([index for index, cut in enumerate(cuts) for _ in cut.thresholds], np.int64),
        load=ints(len(owners)),
    )


@lru_cache(maxsize=4)
def _no_steps(order_count: int) -> Steps:
    return Steps(ints(order_count + 1), ints(0, 2), ints(0), ints(0), ints(0))


def coefficients(cuts: Sequence[Cut], batches: Ints, order_count: int) -> Ints:
    """A matrix with a row for each batch, given as a bit set, and a column for each cut."""
    return count_steps(build_steps(cuts, order_count), batches)


def count_steps(steps: Steps, batches: Ints) -> Ints:
    """`coefficients` for cuts whose steps are at hand."""
    result = ints(len(batches), int(steps.cut.max(initial=-1)) + 1)
    _count_steps(steps, batches, result)
    return result


@kernel
def _count_steps(steps: Steps, batches: Ints, result: Ints) -> None:
    for index in range(len(batches)):
        for word in range(batches.shape[1]):
            bits = batches[index, word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                for share in range(steps.first[order], steps.first[order + 1]):
                    result[index, steps.cut[steps.shares[share, 0]]] += completes(steps, share)
                    steps.load[steps.shares[share, 0]] += steps.shares[share, 1]
        clear_loads(steps)


@inlined
def completes(steps: Steps, share: int) -> bool:
    """Whether adding this share takes its step's load to the threshold."""
    step = steps.shares[share, 0]
    lacking = steps.threshold[step] - steps.load[step]
    return bool((lacking > 0) & (lacking <= steps.shares[share, 1]))


@inlined
def clear_loads(steps: Steps) -> None:
    for step in range(len(steps.load)):
        steps.load[step] = 0
