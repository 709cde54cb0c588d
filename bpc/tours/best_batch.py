"""The profitable single-picker problem: which one batch earns most over the length of its tour."""

import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from numbers import Real

from bpc.plans.result import BestBatch
from bpc.plugins.routing import AnyPolicy, policy_of
from instances.arguments import check_run_arguments, require_plain_stock, require_whole_orders
from instances.errors import InputError, shown
from instances.model import Instance
from instances.values import check_choice

METHODS = ("search", "mip")
_LARGEST_PROFIT = 1e15


def best_batch(
    instance: Instance,
    profits: Mapping[str, float] | Iterable[float],
    *,
    method: str = "search",
    policy: AnyPolicy = "optimal",
    time_limit: float | None = None,
) -> BestBatch:
    """The batch that fits the cart and whose `profits` exceed its tour length by most.

    `profits` are given by order id, where an order left out earns nothing, or one for each order.
    `method` is "search" or "mip". Stops with a proof, after `time_limit` seconds, or at Ctrl-C.
    """
    check_run_arguments(instance, time_limit)
    require_whole_orders(instance, "best_batch")
    require_plain_stock(instance, "best_batch")
    check_choice("the method", method, METHODS)
    routing, earned = policy_of(policy), _by_id(instance, profits)
    orders = [order for order in instance.orders if earned.get(order.id, 0) > 0]
    if not orders:
        return BestBatch("optimal", None, 0.0, 0.0)

    # Imported late, so that reading and checking plans does not wait for numba and SCIP.
    from bpc.tours.profitable_search import find_best_batch
    from pricing.routing.engines.catalogue import card_of

    # Unless an order can shorten a proven tour, only those that earn something matter.
    earning = replace(instance, orders=tuple(orders))
    if card_of(instance, routing).is_monotone or not card_of(earning, routing).is_exact:
        instance = earning
    listed = [earned.get(order.id, 0.0) for order in instance.orders]
    return find_best_batch(instance, listed, method, routing, time_limit)


def _by_id(instance: Instance, profits: object) -> dict[str, float]:
    ids = [order.id for order in instance.orders]
    if hasattr(profits, "items"):  # a pandas Series too
        pairs, known = [(str(key), value) for key, value in profits.items()], set(ids)
        for order, _ in pairs:
            if order not in known:
                raise InputError(
                    f"there is a profit for {shown(order)}, but no such order. "
                    f"Use the instance's ids, such as {shown(ids[0])}."
                )
    elif isinstance(profits, Iterable) and not isinstance(profits, str | bytes | Set):
        values = list(profits)
        if len(values) != len(ids):
            raise InputError(
                f"there are {len(values)} profits for {len(ids)} orders. "
                "Give one for each order, or a mapping by order id."
            )
        pairs = list(zip(ids, values, strict=True))
    else:
        raise InputError(
            f"the profits are {shown(profits)}. Give a list, or a mapping by order id."
        )
    for order, value in pairs:
        if not (isinstance(value, Real) and -math.inf < value < _LARGEST_PROFIT):  # type: ignore[operator]
            raise InputError(
                f"the profit of order {shown(order)} is {shown(value)}. "
                f"Give a finite number below {_LARGEST_PROFIT:g}."
            )
    return {order: float(max(value, -_LARGEST_PROFIT)) for order, value in pairs}
