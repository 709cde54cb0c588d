"""The packing that a plan has chosen, which shows in its picks."""

from collections import defaultdict

from bpc.plans.result import Result
from instances.errors import InputError, shown
from instances.model import Instance
from instances.packing import order_of, packed


def as_planned(instance: Instance, result: Result) -> Instance:
    """With the plan's boxes as its orders, if it has boxes."""
    if instance.boxes is None or not result.batches:
        return instance
    orders = {order.id for order in instance.orders}
    if {name for batch in result.batches for name in batch.orders} == orders:
        # A single tour, which heeds neither boxes nor the cart's limits.
        return Instance(instance.layout, instance.locations, instance.orders, name=instance.name)
    remedy = "Give the instance that the plan was made for."
    contents = defaultdict(list)
    for pick in (pick for batch in result.batches for pick in batch.picks):
        if order_of(pick.order) not in orders:
            raise InputError(f"the instance has no order for the box {shown(pick.order)}. {remedy}")
        if pick.sku not in instance.boxes.sizes:
            raise InputError(f"the instance has no size for SKU {shown(pick.sku)}. {remedy}")
        contents[pick.order].append((pick.sku, pick.quantity))
    if missing := orders - {*map(order_of, contents)}:
        raise InputError(f"order {shown(min(missing))} is in no batch of the plan. {remedy}")
    return packed(instance, instance.boxes, contents)
