"""Which cart holds which order: the state that all moves share."""

from collections.abc import Collection, Sequence

import numpy as np

from pricing.carts import Carts
from pricing.kernels.arrays import Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

END = -1  # of a linked list


class Batching(Record):
    """Some carts are empty. Threads may share it, if each has carts of its own."""

    carts: Carts
    first: Ints  # by cart: its first order
    following: Ints  # by order
    cart_of: Ints
    load: Ints  # [cart, limit]
    length: Ints


def build_batching(carts: Carts, batches: Sequence[Collection[int]]) -> Batching:
    """The lengths are left to the caller."""
    count, size = len(carts.loads), len(batches) + 1 + min(len(batches) // 10, 20)
    first, following, cart_of = [END] * size, [END] * count, [0] * count
    for cart, batch in enumerate(batches):
        for order in batch:
            following[order], first[cart], cart_of[order] = first[cart], order, cart
    load = ints(size, len(carts.limits))
    np.add.at(load, cart_of, carts.loads)
    return Batching(
        carts, np.array(first), np.array(following), np.array(cart_of), load, ints(size)
    )


def orders_by_cart(cart_of: Ints) -> dict[int, tuple[int, ...]]:
    orders = np.argsort(cart_of, kind="stable")
    carts, starts = np.unique(cart_of[orders], return_index=True)
    listed, ends = orders.tolist(), [*starts[1:].tolist(), len(orders)]
    spans = zip(carts.tolist(), starts.tolist(), ends, strict=True)
    return {cart: tuple(listed[start:end]) for cart, start, end in spans}


@routine
def move_order(plan: Batching, order: int, new: int) -> None:
    old = plan.cart_of[order]
    previous = plan.first[old]
    if previous == order:
        plan.first[old] = plan.following[order]
    else:
        while plan.following[previous] != order:
            previous = plan.following[previous]
        plan.following[previous] = plan.following[order]
    plan.following[order], plan.first[new], plan.cart_of[order] = plan.first[new], order, new
    for limit in range(len(plan.carts.limits)):
        plan.load[old, limit] -= plan.carts.loads[order, limit]
        plan.load[new, limit] += plan.carts.loads[order, limit]


@inlined
def excess(carts: Carts, load: Ints, joining: int, leaving: int) -> float:
    """The overload in whole carts, once one order has joined and one left. Either may be END."""
    total = 0.0
    for limit in range(len(carts.limits)):
        over = load[limit] - carts.limits[limit]
        over += carts.loads[joining, limit] if joining != END else 0
        over -= carts.loads[leaving, limit] if leaving != END else 0
        if over > 0:
            total += over / carts.limits[limit]
    return total
