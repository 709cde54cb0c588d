"""Which cart holds which order: the linked lists that all heuristics edit."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pricing.carts import MIXED, Carts, is_mixed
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

    def orders_on(self, cart: int) -> list[int]:
        return list(linked(self.first[cart], self.following))

    def batches(self) -> list[list[int]]:
        return [self.orders_on(cart) for cart in np.flatnonzero(self.first != END).tolist()]

    def arrays(self) -> list[Ints]:
        """All that changes."""
        return [self.first, self.following, self.cart_of, self.load, self.length]


def linked(link: int, following: Ints) -> Iterator[int]:
    while link != END:
        yield int(link)
        link = following[link]


def build_batching(carts: Carts, batches: Sequence[Collection[int]], size: int) -> Batching:
    """With so many carts. The lengths are left to the caller."""
    first, following, cart_of = [END] * size, [END] * len(carts.loads), [END] * len(carts.loads)
    for cart, batch in enumerate(batches):
        for order in batch:
            following[order], first[cart], cart_of[order] = first[cart], order, cart
    load = ints(size + 1, len(carts.limits))  # the last row takes the orders on no cart
    np.add.at(load, cart_of, carts.loads)
    return Batching(
        carts, np.array(first), np.array(following), np.array(cart_of), load[:-1], ints(size)
    )


def orders_by_cart(cart_of: Ints) -> dict[int, tuple[int, ...]]:
    orders = np.argsort(cart_of, kind="stable")
    carts, starts = np.unique(cart_of[orders], return_index=True)
    listed, ends = orders.tolist(), [*starts[1:].tolist(), len(orders)]
    spans = zip(carts.tolist(), starts.tolist(), ends, strict=True)
    return {cart: tuple(listed[start:end]) for cart, start, end in spans}


@routine
def move_order(plan: Batching, order: int, new: int) -> None:
    """Its old cart and the `new` one may be END."""
    old = plan.cart_of[order]
    if old != END and plan.first[old] == order:
        plan.first[old] = plan.following[order]
    elif old != END:
        previous = plan.first[old]
        while plan.following[previous] != order:
            previous = plan.following[previous]
        plan.following[previous] = plan.following[order]
    plan.cart_of[order] = new
    if new != END:
        plan.following[order], plan.first[new] = plan.first[new], order
    for limit in range(len(plan.carts.limits)):
        for cart, sign in (old, -1), (new, 1):
            if cart != END:
                plan.load[cart, limit] += sign * plan.carts.loads[order, limit]


@inlined
def fits(plan: Batching, cart: int, joining: int, leaving: int) -> bool:
    return excess(plan.carts, plan.load[cart], joining, leaving) == 0


@inlined
def excess(carts: Carts, load: Ints, joining: int, leaving: int) -> float:
    """The overload in whole carts, once one order has joined and one left. Either may be END."""
    total, one, two, three = 0.0, 0, 0, 0
    for limit in range(len(carts.limits)):
        held = load[limit] + (carts.loads[joining, limit] if joining != END else 0)
        held -= carts.loads[leaving, limit] if leaving != END else 0
        one, two, three = two, three, held
        if held > carts.limits[limit]:
            total += (held - carts.limits[limit]) / carts.limits[limit]
    return MIXED if is_mixed(carts, one, two, three) else total
