"""A wave with boxes as kernels read it, on a floor where a tour is just its stops in order."""

import math
from collections.abc import Mapping
from operator import mul
from typing import NamedTuple

import numpy as np

from instances.boxes import Boxes, fewest_boxes
from instances.demand import demand_by_sku
from instances.model import Instance, OrderLine, Place, to_ticks
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.records import Record

_MOST_CELLS = 10_000_000


class Course(NamedTuple):
    """The points of a floor in the one order in which tours visit them, from start to finish."""

    ways: Ints  # [from, to]
    places: list[Place]
    point_of: Mapping[str, int]  # by ordered SKU


class Wave(Record):
    """Points are those of a `Course`. Lines are numbered by order, and then by point."""

    ways: Ints  # [from, to]; 0 from the start to the finish, since an empty cart stays at home
    first_line: Ints  # [order, point]: its first line at that point or later
    order_of: Ints  # by line
    point: Ints
    weight: Ints  # of one unit
    volume: Ints
    quantity: Ints
    max_weight: int
    max_volume: int
    per_weight: float  # the share of a box
    per_volume: float
    boxes_on_cart: int


def lines_of(instance: Instance, course: Course) -> list[tuple[int, OrderLine]]:
    """Each with the index of its order, as `Wave` numbers them."""
    return [
        (index, line)
        for index, order in enumerate(instance.orders)
        for line in sorted(order.lines, key=lambda line: course.point_of[line.sku])
    ]


def can_repack(instance: Instance, boxes: Boxes, course: Course) -> bool:
    """Whether carts only count their boxes, and the kernels' tables and sums can hold the wave."""
    demand, limits = demand_by_sku(instance), (boxes.max_weight, boxes.max_volume)
    for part, most in enumerate(limits):
        sizes, limit = _whole([boxes.sizes[sku][part] for sku in demand], most)
        if limit + sum(map(mul, sizes.tolist(), demand.values())) > INFINITE:
            return False
    places = sum(len(order.lines) * fewest_boxes(boxes, order.lines) for order in instance.orders)
    cells = max(places, len(instance.orders) * len(course.ways))
    return instance.limits.keys() <= {"max_orders"} and cells <= _MOST_CELLS


def build_wave(instance: Instance, boxes: Boxes, course: Course) -> Wave:
    orders, lines = zip(*lines_of(instance, course), strict=True)
    order_of, ways = np.array(orders, np.int64), course.ways.copy()
    ways[0, -1] = 0
    point = np.array([course.point_of[line.sku] for line in lines], np.int64)
    places = np.arange(len(instance.orders) * len(ways)).reshape(-1, len(ways))
    (weight, max_weight), (volume, max_volume) = (
        _whole([boxes.sizes[line.sku][part] for line in lines], most)
        for part, most in enumerate((boxes.max_weight, boxes.max_volume))
    )
    return Wave(
        ways,
        np.searchsorted(order_of * len(ways) + point, places),
        order_of,
        point,
        weight,
        volume,
        np.array([line.quantity for line in lines], np.int64),
        max_weight,
        max_volume,
        1 / max_weight,
        1 / max_volume,
        instance.max_orders or sum(line.quantity for line in lines),
    )


def _whole(sizes: list[float], most: float | None) -> tuple[Ints, int]:
    """In the largest unit that counts them all."""
    if most is None:
        return ints(len(sizes)), 1
    ticks = [*map(to_ticks, sizes)]
    unit = math.gcd(*ticks) or 1
    return np.array([each // unit for each in ticks], np.int64), to_ticks(most) // unit
