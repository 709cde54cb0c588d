"""The way from the root of the search to its current node."""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.records import Record
from pricing.oracle import Oracle
from pricing.search.items import Items
from pricing.search.knapsack import Knapsack, build_knapsack


class Path(Record):
    """Arrays by depth, most of them then by the rank of a candidate."""

    batch: Ints  # bit set
    spots: Ints  # bit set of the batch's fixed spots
    floor: Ints  # the batch's tour length
    profit: Floats
    spare: Ints
    room: Ints  # by further limit
    count: Ints  # of candidates
    child: Ints  # the candidate being explored
    item: Ints
    length: Ints  # of the batch with the candidate; a lower bound until it is measured
    gain: Floats  # what adding the candidate now earns
    hope: Floats  # at least what it earns whenever it is added, summed over any completion
    bound: Floats  # on the reduced costs in the child's subtree
    knapsack: Knapsack
    rivals: Ints  # by step: candidates that would complete it
    trial: Ints  # bit set


def build_path(oracle: Oracle, items: Items) -> Path:
    orders, words = items.orders.shape
    depths = 2 + int(np.searchsorted(np.cumsum(np.sort(oracle.weights)), oracle.capacity, "right"))
    return Path(
        batch=ints(depths, words),
        spots=ints(depths, items.spots.shape[1]),
        floor=ints(depths),
        profit=np.zeros(depths),
        spare=ints(depths),
        room=np.tile(items.room, (depths, 1)),
        count=ints(depths),
        child=ints(depths),
        item=ints(depths, orders),
        length=ints(depths, orders),
        gain=np.zeros((depths, orders)),
        hope=np.zeros((depths, orders)),
        bound=np.zeros((depths, orders)),
        knapsack=build_knapsack(items, depths),
        rivals=ints(len(items.step_profit)),
        trial=ints(words),
    )
