"""The cart's limits as small whole numbers."""

import math

import numpy as np

from instances.cart_limits import measure_of
from instances.model import Instance, to_ticks
from pricing.kernels.arrays import Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record


class Carts(Record):
    """The limits that can bind, the tightest first. There is at least one."""

    loads: Ints  # [order, limit]
    limits: Ints


def build_carts(instance: Instance) -> Carts:
    """The smallest numbers that allow the same batches."""
    binding: dict[tuple[int, ...], int] = {}
    for name, most in instance.limits.items():
        ticks = [to_ticks(measure_of(name).of(order)) for order in instance.orders]
        if sum(ticks) > to_ticks(most):
            divisor = math.gcd(*ticks)
            loads, limit = tuple(load // divisor for load in ticks), to_ticks(most) // divisor
            binding[loads] = min(limit, binding.get(loads, limit))
    count = len(instance.orders)
    ranked = sorted((binding or {(1,) * count: count}).items(), key=lambda b: b[1] / sum(b[0]))
    columns, limits = zip(*ranked, strict=True)
    return Carts(np.array(columns, np.int64).T.copy(), np.array(limits, np.int64))


@inlined
def has_room(room: Ints, load: Ints) -> bool:
    fits = True
    for limit in range(len(room)):
        fits &= load[limit] <= room[limit]
    return fits


@inlined
def take_room(room: Ints, load: Ints, left: Ints) -> None:
    for limit in range(len(room)):
        left[limit] = room[limit] - load[limit]
