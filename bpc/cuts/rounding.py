"""A rounding cut on the carts' loads (mixed-integer rounding of the total weight).

Where the orders leave a rest for the last cart, the LP takes a fraction of a full cart for it, and
makes up the count with a fraction of a nearly empty one. Here a cart counts only by the share of
that rest which it holds. With m carts that count in full, the others hold at least the rest and a
cartload for each further one that is needed, so every plan still counts all needed carts.
"""

import math
from collections.abc import Iterator

import numpy as np

from bpc.relaxation.batch_limits import can_count_loads
from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.race import work_on_prizes

_MOST_STEPS = 32  # a share is rounded up to these
_LEAST_VIOLATION = 0.1  # carts


class RoundingCuts:
    name = "rounding"
    ends_round = True
    """The next LP is quite another one, so that further cuts would be wasted on this one."""

    def separate(self, solution: FractionalSolution) -> Iterator[Cut]:
        oracle = solution.oracle
        full, rest = divmod(int(oracle.weights.sum()), oracle.capacity)
        # The search on prizes knows no rows on the load, and is worth more where it is the quicker.
        if rest > 1 and can_count_loads(oracle) and work_on_prizes(oracle) == math.inf:
            steps = min(rest, _MOST_STEPS)
            thresholds = tuple(1 + step * rest // steps for step in range(steps))
            counts = np.searchsorted(thresholds, solution.members @ oracle.weights, "right")
            if counts @ solution.values / steps < full + 1 - _LEAST_VIOLATION:
                orders, weights = tuple(range(oracle.order_count)), tuple(oracle.weights.tolist())
                yield Cut(orders, weights, thresholds, lower=steps * (full + 1))
