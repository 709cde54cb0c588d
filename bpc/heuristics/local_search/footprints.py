"""A rough picture of what an order makes a picker walk, in a few words of bits.

Each bit stands for an equal share of the aisles and of the way across them. A pick needs the way
from the nearer end of its subaisle, and the way across from the depot. The bits that two orders
share then say, within nanoseconds, how well they go together.
"""

import numpy as np

from pricing.kernels.arrays import Ints, ints
from pricing.kernels.bitsets import bit_count, unpack
from pricing.kernels.compilation import inlined
from pricing.oracle import Oracle
from pricing.routing.grid import Grid

WORDS = 4


def footprints_of(oracle: Oracle) -> Ints:
    """By order. A scattered article counts where it adds least."""
    demand, of_spot = oracle.compiled().router.demand, _of_spots(oracle.grid)
    prints = ints(oracle.order_count, WORDS)
    fixed = unpack(demand.fixed)
    orders = np.repeat(np.arange(len(fixed)), [len(spots) for spots in fixed])
    np.bitwise_or.at(prints, orders, of_spot[[spot for spots in fixed for spot in spots]])

    spots, counts = demand.sources[:, 0], np.diff(demand.first_source)
    sizes = np.bitwise_count(of_spot[spots].view(np.uint64)).sum(axis=1)
    ranked = spots[np.lexsort((sizes, np.repeat(np.arange(len(counts)), counts)))]
    orders = np.repeat(np.arange(len(fixed)), np.diff(demand.first_line))
    np.bitwise_or.at(prints, orders, of_spot[ranked[demand.first_source[demand.lines[:, 0]]]])
    return prints


def _of_spots(grid: Grid) -> Ints:
    spots = np.array([*grid.point_of], np.int64)
    subaisles, depths = spots // (64 * grid.words), grid.depth[spots]
    lengths, starts = grid.length[subaisles], (grid.length.cumsum() - grid.length)[subaisles]
    in_front = 2 * depths <= lengths
    along = starts + np.where(in_front, [0 * depths, depths], [depths, lengths])
    # An aisle is passed once, whereas the way across is walked there and back.
    home = grid.across[np.argmin(grid.way_in)]
    across = np.sort([grid.across[subaisles // grid.blocks], np.full(len(spots), home)], axis=0)
    scale = 64 * WORDS / (grid.length.sum() + 2 * grid.across[-1])
    bits, flags = np.arange(64 * WORDS), np.zeros((len(spots), 64 * WORDS), np.bool_)
    for low, high in (along * scale, (grid.length.sum() + 2 * across) * scale):
        flags |= (np.floor(low)[:, np.newaxis] <= bits) & (bits < high[:, np.newaxis])
    prints = ints(grid.size, WORDS)
    prints[spots] = np.packbits(flags, axis=1).view(np.int64)
    return prints


@inlined
def joint_size(one: Ints, other: Ints) -> int:
    size = 0
    for word in range(WORDS):
        size += bit_count(one[word] | other[word])
    return size
