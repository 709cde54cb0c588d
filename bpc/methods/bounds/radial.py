"""The first bound: no tour is shorter than that of its farthest order."""

import math

import numpy as np

from bpc.relaxation.batch_limits import batch_limits
from bpc.running.standing import Standing
from pricing.kernels.arrays import Floats
from pricing.oracle import Oracle


def raise_radial_bound(oracle: Oracle, standing: Standing) -> Floats:
    """Returns a floor for each order's own tour."""
    with standing.tally.account("single-order bound"):
        least = oracle.single_floors()
        standing.raise_bound(radial_bound(oracle, least))
    return least


def radial_bound(oracle: Oracle, least: Floats) -> float:
    """The best plan if each tour were as short as the `least` of its farthest order.

    Orders may even be split here, so carts are filled from the farthest order down.
    """
    farthest: list[float] = []
    load = 0
    for order in np.argsort(-least, kind="stable").tolist():
        load += int(oracle.weights[order])
        if not farthest or load > len(farthest) * oracle.capacity:
            farthest.append(least[order])
    tolls = oracle.tour_cost and oracle.tour_cost * batch_limits(oracle).min_batches
    return math.fsum(farthest) + tolls
