"""The seed method (Elsayed 1981): a cart is opened with one order, and filled before the next.

The waiting order with the longest tour is the seed. The order that saves most against a tour of
its own joins, each time measured with all that the cart holds, until none fits.
"""

from bpc.heuristics.baselines.parts import construct_in_parts, most_saved
from bpc.heuristics.batching import END
from bpc.heuristics.trial import add_order, begin
from bpc.running.standing import Standing
from pricing.carts import Carts, has_room, take_room
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE, Ints, ints
from pricing.kernels.bitsets import copy_words, word_count
from pricing.kernels.compilation import kernel
from pricing.kernels.records import Record
from pricing.lengths.oracle_kernels import CompiledOracle, loaded_length
from pricing.oracle import Oracle


class _Queue(Record):
    carts: Carts
    orders: Ints  # the longest tour first; END once it is on a cart
    alone: Ints  # the lengths of their own tours
    most: Ints  # that each can save
    cart: Ints  # its orders
    room: Ints
    trial: Ints


def solve_seed(seed: int, oracle: Oracle, standing: Standing) -> None:
    construct_in_parts(grow_from_seeds, seed, oracle, standing)


def grow_from_seeds(oracle: Oracle, orders: Ints, alone: Ints, end: Deadline) -> list[list[int]]:
    queue = _Queue(
        oracle.carts,
        orders.copy(),
        alone,
        most_saved(oracle, alone),
        cart=ints(len(orders)),
        room=ints(len(oracle.carts.limits)),
        trial=ints(word_count(oracle.order_count)),
    )
    batches = []
    while count := _fill_cart(oracle.compiled(), queue):
        batches.append(queue.cart[:count].tolist())
        if end.expired or oracle.deadline.expired:
            break
    return batches + [[order] for order in queue.orders.tolist() if order != END]


@kernel
def _fill_cart(oracle: CompiledOracle, queue: _Queue) -> int:
    """The number of orders on it."""
    copy_words(queue.carts.limits, queue.room)
    length = 0
    for count in range(len(queue.orders)):
        best, chosen = -INFINITE, END  # the saving is `length + best`
        for place in range(len(queue.orders)):
            order = queue.orders[place]
            if order == END or not has_room(queue.room, queue.carts.loads[order]):
                continue
            if count and queue.carts.group[order] != queue.carts.group[queue.cart[0]]:
                continue
            if count == 0 or oracle.query.stop[0]:
                chosen = place
                break
            if length + best >= queue.most[place]:
                break
            begin(oracle, queue.trial)
            add_order(oracle, queue.trial, order)
            for held in queue.cart[:count]:
                add_order(oracle, queue.trial, held)
            cutoff = INFINITE if chosen == END else queue.alone[place] - best
            gain = queue.alone[place] - loaded_length(oracle, queue.trial, 0, cutoff)
            if gain > best:
                best, chosen = gain, place
        if chosen == END:
            return count
        length = queue.alone[chosen] - (best if count else 0)
        queue.cart[count], queue.orders[chosen] = queue.orders[chosen], END
        take_room(queue.room, queue.carts.loads[queue.cart[count]], queue.room)
    return len(queue.orders)
