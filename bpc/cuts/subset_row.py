"""Subset-row cuts on three and four orders (Jepsen et al. 2008).

Of three orders, at most one batch holds two. Of four orders that weigh 2, 1, 1 and 1, at most
one batch holds a weight of three.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.finds import END, Finds, build_finds, keep
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import lowest_bit, pack
from pricing.kernels.compilation import inlined, kernel

_LEAST_VIOLATION = 0.05
_CUTS_PER_ORDER = 2  # in one round; more of them overlap and add little
_SHORTLIST = 1000
_NO_ORDER = -1


class SubsetRowCuts:
    name = "subset-row"

    def separate(self, solution: FractionalSolution) -> Iterator[Cut]:
        holders = [np.flatnonzero(column).tolist() for column in solution.members.T]
        finds = build_finds(_SHORTLIST, _SHORTLIST, 4)
        _find_violated(
            pack(holders, len(solution.batches)),
            solution.values,
            solution.togetherness,
            ints(solution.oracle.order_count),
            ints(4),
            solution.oracle.deadline.flag,
            finds,
        )
        uses: Counter[int] = Counter()
        ranking = np.argsort(finds.reduced[: finds.counts[END]], kind="stable")
        for heavy, *light in finds.batches[ranking].tolist():
            orders = tuple(light) if heavy == _NO_ORDER else (heavy, *light)
            if all(uses[order] < _CUTS_PER_ORDER for order in orders):
                uses.update(orders)
                if heavy == _NO_ORDER:
                    yield Cut(orders, (1, 1, 1), (2,), upper=1)
                else:
                    yield Cut(orders, (2, 1, 1, 1), (3,), upper=1)


@kernel
def _find_violated(
    holders: Ints,
    values: Floats,
    together: Floats,
    partners: Ints,
    subset: Ints,
    stop: Ints,
    finds: Finds,
) -> None:
    """Keep the subsets with the largest left sides. `holders` are bit sets of batches, by order.

    A violated cut has an order that shares batches with all its others, so each order's
    partners are all that needs trying.
    """
    threshold = -1 - _LEAST_VIOLATION
    for hub in range(len(holders)):
        count = 0
        for order in range(len(holders)):
            if 1e-6 < together[hub, order] < 1 - 1e-6:
                partners[count] = order
                count += 1
        for first in range(count):
            if stop[0]:
                return
            for second in range(first + 1, count):
                a, b = partners[first], partners[second]
                with_hub = together[hub, a] + together[hub, b]
                if with_hub + together[a, b] > -threshold and hub < a:
                    left = _left_side(holders, values, hub, a, b, _NO_ORDER)
                    if -left < threshold:
                        subset[0], subset[1], subset[2], subset[3] = _NO_ORDER, hub, a, b
                        threshold = keep(finds, subset, 0, -left, threshold)
                for third in range(second + 1, count if together[a, b] > 0 else 0):
                    c = partners[third]
                    without_hub = min(together[a, b], together[a, c], together[b, c])
                    if without_hub > 0 and with_hub + together[hub, c] + without_hub > -threshold:
                        left = _left_side(holders, values, hub, a, b, c)
                        if -left < threshold:
                            subset[0], subset[1], subset[2], subset[3] = hub, a, b, c
                            threshold = keep(finds, subset, 0, -left, threshold)


@inlined
def _left_side(holders: Ints, values: Floats, hub: int, a: int, b: int, c: int) -> float:
    total = 0.0
    for word in range(holders.shape[1]):
        any_light, all_light = (
            holders[a, word] | holders[b, word],
            holders[a, word] & holders[b, word],
        )
        if c != _NO_ORDER:
            any_light, all_light = any_light | holders[c, word], all_light & holders[c, word]
        counted = (holders[hub, word] & any_light) | all_light
        while counted:
            total += values[64 * word + lowest_bit(counted)]
            counted &= counted - 1
    return total
