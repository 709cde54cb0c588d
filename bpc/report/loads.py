"""How full the carts are."""

from typing import NamedTuple

from bpc.plans.boxes import as_planned
from bpc.plans.result import Result
from instances.cart_limits import FURTHER, measure_meant, measure_of
from instances.model import Instance, from_ticks, to_ticks


class Load(NamedTuple):
    """One of the cart's limits, and what each batch takes of it."""

    name: str
    limit: float
    amounts: list[float]


def loads_of(instance: Instance, result: Result) -> list[Load]:
    counted = "boxes" if instance.boxes else "orders"
    instance, batches, loads = as_planned(instance, result), result.batches, []
    for field, limit in instance.limits.items():
        ticks = {order.id: to_ticks(measure_of(field).of(order)) for order in instance.orders}
        amounts = [from_ticks(sum(ticks[order] for order in batch.orders)) for batch in batches]
        meant = measure_meant(field, instance.orders)
        name = "weight" if meant == "capacity" else meant.removeprefix("max_").removeprefix(FURTHER)
        loads.append(Load(counted if name == "orders" else name, limit, amounts))
    return loads
