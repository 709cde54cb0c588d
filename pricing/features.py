"""A wave as arrays, for pricers that learn or are compiled."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from instances.demand import demand_by_sku, ordered_locations
from pricing.kernels.arrays import Floats, Ints
from pricing.oracle import Oracle


class Features(NamedTuple):
    """Read-only arrays by order, by line, and by bin that holds an ordered SKU.

    SKUs are numbered from 0 as the orders first name them. What is not given is NaN.
    """

    order_weight: Floats
    order_volume: Floats
    order_items: Ints
    order_due: Floats
    order_length: Floats
    """Of a tour for it alone."""
    line_order: Ints
    line_sku: Ints
    line_quantity: Ints
    bin_sku: Ints
    bin_x: Floats
    bin_y: Floats
    bin_distance: Floats
    """Of the shortest way from the depot."""
    bin_stock: Floats
    """Infinite if it never runs out."""


_known: WeakKeyDictionary[Oracle, Features] = WeakKeyDictionary()


def features_of(oracle: Oracle) -> Features:
    if oracle not in _known:
        _known[oracle] = _gather(oracle)
    return _known[oracle]


def _gather(oracle: Oracle) -> Features:
    instance, orders, away = oracle.instance, oracle.instance.orders, oracle.sites.from_depot()
    number = {sku: index for index, sku in enumerate(demand_by_sku(instance))}
    lines = [(index, line) for index, order in enumerate(orders) for line in order.lines]
    bins = [at for at in ordered_locations(instance) if at.stock != 0]
    return Features(
        _fixed(order.weight for order in orders),
        _fixed(order.volume for order in orders),
        _fixed((order.items for order in orders), np.int64),
        _fixed(order.due for order in orders),
        _fixed(oracle.costs([(order,) for order in range(len(orders))])),
        _fixed((order for order, _ in lines), np.int64),
        _fixed((number[line.sku] for _, line in lines), np.int64),
        _fixed((line.quantity for _, line in lines), np.int64),
        _fixed((number[at.sku] for at in bins), np.int64),
        _fixed(at.x for at in bins),
        _fixed(at.y for at in bins),
        _fixed(oracle.sites.to_length(away[at.place]) for at in bins),
        _fixed(at.stock or math.inf for at in bins),
    )


def _fixed(values: Iterable[float | None], kind: type = np.float64) -> Any:
    array: Any = np.array([*values], kind)
    array.flags.writeable = False
    return array
