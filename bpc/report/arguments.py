"""What reports and plots ask of their arguments."""

from bpc.plans.boxes import as_planned
from bpc.plans.result import Batch, Result, place_of
from bpc.report.places import has_points, nodes_of
from instances.arguments import require_instance
from instances.errors import InputError, shown
from instances.floors.forms import Floor
from instances.location import shown_place
from instances.model import Instance


def require_result(result: object) -> None:
    if not isinstance(result, Result):
        raise InputError(
            f"{shown(result)} is not a Result. Get one from bpc.solve, bpc.route or bpc.read_plan."
        )


def require_plan_of(instance: Instance, result: Result) -> None:
    """Catch a plan for other orders or bins. The checker would refuse `route`'s full cart."""
    require_instance(instance)
    require_result(result)
    instance = as_planned(instance, result)
    remedy = "Give the instance that the plan was made for."
    orders = {order.id for order in instance.orders}
    nodes = nodes_of(instance.layout)
    bins = {(at.sku, at.bin, at.x, at.y, at.node) for at in instance.locations}
    for number, batch in enumerate(result.batches, start=1):
        for order in batch.orders:
            if order not in orders:
                raise InputError(f"the instance has no order {shown(order)}. {remedy}")
        own = set(batch.orders)
        for pick in batch.picks:
            if (pick.sku, pick.bin, pick.x, pick.y, pick.node) not in bins:
                raise InputError(
                    f"the instance has no SKU {shown(pick.sku)} in bin {shown(pick.bin)} "
                    f"at {shown_place(place_of(pick))}. {remedy}"
                )
            if pick.order not in own:
                raise InputError(
                    f"batch {number} picks for order {shown(pick.order)}, which is not in it. "
                    "Correct the plan; bpc.check lists its faults."
                )
        times = batch.picker, batch.start, batch.end
        if None in times and (result.shift or any(time is not None for time in times)):
            raise InputError(
                f"batch {number} lacks its picker, start or end. "
                "Correct the plan; bpc.check lists its faults."
            )
        for node in batch.nodes:
            if node not in nodes:
                raise InputError(f"the instance has no node {shown(node)}. {remedy}")
        if not _has_whole_path(instance.layout, batch):
            raise InputError(
                f"the path of batch {number} is incomplete. "
                "Correct the plan; bpc.check lists its faults."
            )
    planned = {order for batch in result.batches for order in batch.orders}
    if result.status != "infeasible" and (missing := orders - planned):
        raise InputError(f"order {shown(min(missing))} is in no batch of the plan. {remedy}")


def _has_whole_path(layout: Floor, batch: Batch) -> bool:
    if any(not 0 <= trip.start <= trip.end < len(batch.path) for trip in batch.side_trips):
        return False
    if not nodes_of(layout):
        return bool(batch.path)
    return bool(batch.nodes) and len(batch.path) == (len(batch.nodes) if has_points(layout) else 0)
