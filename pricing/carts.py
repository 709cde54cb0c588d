"""The cart's limits as small whole numbers."""

import math

import numpy as np

from instances.cart_limits import measure_of
from instances.model import Instance, to_ticks
from pricing.kernels.arrays import INFINITE, Ints
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record

MIXED = 1e9
"""The overload, in whole carts, that orders of several groups count as."""


class Carts(Record):
    """The limits that can bind, the tightest first. There is at least one.

    With groups, three loads without a limit follow: one, the group's number, and its square. Their
    sums tell whether a cart is mixed, however its orders came and went.
    """

    loads: Ints  # [order, limit]
    limits: Ints
    group: Ints  # by order
    has_groups: bool


def build_carts(instance: Instance) -> Carts:
    """The smallest numbers that allow the same batches."""
    binding: dict[tuple[int, ...], int] = {}
    for name, most in instance.limits.items():
        ticks = [to_ticks(measure_of(name).of(order)) for order in instance.orders]
        if sum(ticks) > to_ticks(most):
            divisor = math.gcd(*ticks)
            shares, limit = tuple(load // divisor for load in ticks), to_ticks(most) // divisor
            binding[shares] = min(limit, binding.get(shares, limit))
    count = len(instance.orders)
    ranked = sorted((binding or {(1,) * count: count}).items(), key=lambda b: b[1] / sum(b[0]))
    columns, limits = zip(*ranked, strict=True)
    numbers: dict[str, int] = {}
    group = [numbers.setdefault(order.group, len(numbers)) for order in instance.orders]
    if has_groups := len(numbers) > 1:
        columns += tuple(tuple(number**power for number in group) for power in range(3))
        limits += (INFINITE,) * 3
    loads = np.array(columns, np.int64).T.copy()
    return Carts(loads, np.array(limits, np.int64), np.array(group, np.int64), has_groups)


@inlined
def is_mixed(carts: Carts, third_last: int, second_last: int, last: int) -> bool:
    """From a cart's last three loads."""
    return carts.has_groups and third_last * last != second_last * second_last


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
