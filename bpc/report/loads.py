"""How full the carts are, and what the stock lacks."""

from collections.abc import Sequence
from typing import NamedTuple

from bpc.plans.result import Batch
from instances.cart_limits import MEASURES, measure_meant
from instances.demand import demand_by_sku, short_skus
from instances.model import Instance, from_ticks, to_ticks


class Load(NamedTuple):
    """One of the cart's limits, and what each batch takes of it."""

    name: str
    limit: float
    amounts: list[float]


class Shortage(NamedTuple):
    sku: str
    ordered: int
    stock: int


def loads_of(instance: Instance, batches: Sequence[Batch]) -> list[Load]:
    loads = []
    for field, limit in instance.limits.items():
        ticks = {order.id: to_ticks(MEASURES[field].of(order)) for order in instance.orders}
        amounts = [from_ticks(sum(ticks[order] for order in batch.orders)) for batch in batches]
        meant = measure_meant(field, instance.orders)
        name = "weight" if meant == "capacity" else meant.removeprefix("max_")
        loads.append(Load(name, limit, amounts))
    return loads


def shortages_of(instance: Instance) -> list[Shortage]:
    ordered = demand_by_sku(instance)
    return [
        Shortage(sku, ordered[sku], sum(at.stock or 0 for at in instance.locations_of[sku]))
        for sku in short_skus(instance)
    ]
