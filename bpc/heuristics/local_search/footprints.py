"""A rough picture of what an order makes a picker walk, in a few words of bits.

The bits that two orders share say, within nanoseconds, how well they go together.
"""

import numpy as np

from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import bit_count, unpack
from pricing.kernels.compilation import inlined
from pricing.oracle import Oracle
from pricing.routing.sites import PRINT_WORDS


def footprints_of(oracle: Oracle) -> Ints:
    """By order. A scattered article counts where it adds least."""
    demand, of_spot = oracle.demand, oracle.sites.footprints()
    prints = ints(oracle.order_count, PRINT_WORDS)
    fixed = unpack(demand.fixed)
    orders = np.repeat(np.arange(len(fixed)), [len(spots) for spots in fixed])
    np.bitwise_or.at(prints, orders, of_spot[[spot for spots in fixed for spot in spots]])

    spots, counts = demand.sources[:, 0], np.diff(demand.first_source)
    sizes = np.bitwise_count(of_spot[spots].view(np.uint64)).sum(axis=1)
    ranked = spots[np.lexsort((sizes, np.repeat(np.arange(len(counts)), counts)))]
    orders = np.repeat(np.arange(len(fixed)), np.diff(demand.first_line))
    np.bitwise_or.at(prints, orders, of_spot[ranked[demand.first_source[demand.lines[:, 0]]]])
    return prints


@inlined
def joint_size(one: Ints, other: Ints) -> int:
    size = 0
    for word in range(PRINT_WORDS):
        size += bit_count(one[word] | other[word])
    return size
