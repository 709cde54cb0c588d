"""What one thread's annealing keeps, whatever its moves: chance, the price of overload, the best.

Carts may be overloaded on the way, at a price that adapts. Without that, nearly full carts would
leave almost no move.
"""

import math

import numpy as np

from bpc.heuristics.batching import END, Batching, excess
from bpc.heuristics.local_search.seen import Seen
from pricing.kernels.arrays import Floats, Ints
from pricing.kernels.bitsets import copy_words
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

# Entries of `Chain.counts`.
TOTAL, OVERLOADED, SHORTEST, WORK, _COPIED, _STREAK, _RANDOM = range(7)
_RAISE, _LOWER = 1.02, 0.94  # the price, so that many plans have no overload
_URGE = 0.002  # more for each review in a row that meets an overload
_COPIES_PER_WORK = 4  # words; a large plan improves too often to be copied each time


class Chain(Record):
    orders: Ints  # those that it may move, and their carts
    carts: Ints
    is_mine: Ints  # by cart
    stop: Ints  # the deadline's flag
    counts: Ints
    price: Floats  # one number: of an overload by a whole cart; infinite if there may be none
    best: Ints  # `cart_of` in the shortest plan without overload; empty if threads share the plan
    seen: Seen


def first_counts(random: int) -> Ints:
    return np.array([0] * _RANDOM + [random], np.int64)


@routine
def take_stock(plan: Batching, chain: Chain) -> None:
    chain.counts[TOTAL] = chain.counts[OVERLOADED] = 0
    for cart in chain.carts:
        chain.counts[TOTAL] += plan.length[cart]
        chain.counts[OVERLOADED] += excess(plan.carts, plan.load[cart], END, END) > 0


@inlined
def review_price(plan: Batching, chain: Chain, temperature: float) -> None:
    if chain.price[0] < np.inf:
        streak = chain.counts[_STREAK] + 1 if chain.counts[OVERLOADED] else 0
        price = chain.price[0] * (_RAISE + _URGE * streak if streak else _LOWER)
        chain.counts[_STREAK] = streak
        highest = temperature * min(1e3 * plan.carts.limits[0], 1e9)
        chain.price[0] = min(max(price, 1e-3 * temperature), highest)


@inlined
def fine(chain: Chain, overload: float) -> float:
    return float(chain.price[0] * overload) if overload else 0.0


@inlined
def tolerated(chain: Chain, temperature: float) -> float:
    """The largest rise that the next trial may bring. Drawing it first gives the trial a cutoff."""
    return -temperature * math.log((1 + draw(chain, 1 << 30)) / (1 << 30))


@inlined
def keep_if_best(plan: Batching, chain: Chain, size: int) -> bool:
    """If so, the caller copies the rest of the plan, which has about `size` words."""
    counts = chain.counts
    is_best = counts[OVERLOADED] == 0 and counts[TOTAL] < counts[SHORTEST] and len(chain.best) > 0
    if not is_best or (size > 0 and counts[_COPIED] > _COPIES_PER_WORK * counts[WORK]):
        return False
    counts[SHORTEST] = counts[TOTAL]
    counts[_COPIED] += size
    copy_words(plan.cart_of, chain.best)
    return True


@inlined
def draw(chain: Chain, below: int) -> int:
    """A random number from a linear congruential generator, the same on every platform."""
    state = np.uint64(chain.counts[_RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1)
    chain.counts[_RANDOM] = np.int64(state)
    return int(np.int64(state >> np.uint64(32)) * below >> 32)
