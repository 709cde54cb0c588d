"""A first plan for a large wave, in time linear in its size: carts of like footprints."""

import numpy as np

from bpc.heuristics.batching import orders_by_cart
from bpc.heuristics.local_search.footprints import joint_size
from pricing.carts import Carts, has_room, take_room
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import copy_words, unite
from pricing.kernels.compilation import kernel
from pricing.oracle import Oracle
from pricing.routing.sites import PRINT_WORDS

_CANDIDATES = 2000  # for each place in a cart
_WEIGHT = 4  # of what an order adds, against its own size: large orders are harder to place later


def cluster(oracle: Oracle, prints: Ints) -> list[tuple[int, ...]]:
    """The order with the largest footprint opens a cart, and those that add least fill it."""
    sizes = np.bitwise_count(prints.view(np.uint64)).sum(axis=1, dtype=np.int64)
    waiting, cart_of = np.lexsort((-sizes, oracle.carts.group)), ints(oracle.order_count)
    room = ints(len(oracle.carts.limits))
    _fill_carts(
        prints, sizes, oracle.carts, waiting.astype(np.int64), ints(PRINT_WORDS), room, cart_of
    )
    return list(orders_by_cart(cart_of).values())


@kernel
def _fill_carts(
    prints: Ints, sizes: Ints, carts: Carts, waiting: Ints, covered: Ints, room: Ints, cart_of: Ints
) -> None:
    cart, group = -1, -1
    for done in range(len(waiting)):
        least, chosen = INFINITE, -1
        for place in range(done, min(done + _CANDIDATES, len(waiting)) if done else 0):
            order = waiting[place]
            score = _WEIGHT * joint_size(covered, prints[order]) - sizes[order]
            if score < least and carts.group[order] == group and has_room(room, carts.loads[order]):
                least, chosen = score, place
        if chosen < 0:
            cart, chosen, group = cart + 1, done, carts.group[waiting[done]]
            copy_words(carts.limits, room)
            copy_words(prints[waiting[done]], covered)
        order = waiting[chosen]
        for place in range(chosen, done, -1):
            waiting[place] = waiting[place - 1]
        cart_of[order] = cart
        unite(covered, prints[order], covered)
        take_room(room, carts.loads[order], room)
