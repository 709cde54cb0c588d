"""Branching on the number of carts that serve some part of the warehouse.

The LP often sends half a cart to a far aisle. Either child then pays for that at once, whereas
keeping two orders apart hardly matters where others can take their place.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from bpc.branching.rule import Branching
from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags
from pricing.oracle import Oracle

_LEAST_DOUBT = 0.15
_MOST = 12
_LENGTHS = 12  # zones by the length of an order's own tour


class ZoneBranching:
    name = "zone"
    accepts_rivals = True

    def __init__(self) -> None:
        self._zones: WeakKeyDictionary[Oracle, Flags] = WeakKeyDictionary()

    def branch(self, solution: FractionalSolution) -> Iterator[Branching]:
        oracle = solution.oracle
        if oracle not in self._zones:
            self._zones[oracle] = _zones(oracle)
        zones = self._zones[oracle]
        carts = solution.values @ (solution.members.astype(np.float32) @ zones.T > 0)
        doubt = np.abs(carts - np.round(carts))
        for zone in np.argsort(-doubt, kind="stable")[:_MOST]:
            if doubt[zone] > _LEAST_DOUBT:
                orders = tuple(np.flatnonzero(zones[zone]).tolist())
                row, fewer = Cut(orders, (1,) * len(orders), (1,)), math.floor(carts[zone])
                yield (
                    Decisions(rows=(replace(row, upper=fewer),)),
                    Decisions(rows=(replace(row, lower=fewer + 1),)),
                )


def _zones(oracle: Oracle) -> Flags:
    """A row for each, with the orders that cannot be picked without going there."""
    instance, band_of = oracle.instance, oracle.sites.bands()
    xs = np.unique([*band_of.values()])
    zones = np.zeros((3, len(xs), oracle.order_count), np.bool_)
    for number, order in enumerate(instance.orders):
        for sku, _ in order.lines:
            places = [band_of[at.place] for at in instance.locations_of[sku] if at.stock != 0]
            left, right = xs <= min(places), xs >= max(places)
            zones[:, :, number] |= left, right, left & right
    alone = oracle.single_floors()
    far = alone >= np.quantile(alone, np.linspace(0.1, 0.95, _LENGTHS))[:, np.newaxis]
    return np.unique(np.vstack([*zones, far]), axis=0)
