"""Whether a plan's boxes hold the orders. If so, the rest of the check takes each for an order."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from bpc.plans.result import Result
from instances.boxes import Boxes
from instances.cart_limits import overloads
from instances.errors import shown
from instances.model import Instance, Order, from_ticks, to_ticks

_NAME = re.compile(r"(.+)/[1-9][0-9]*", re.DOTALL)


def box_faults(instance: Instance, boxes: Boxes, result: Result) -> list[str]:
    contents = _contents(result)
    return (
        list(_name_faults(instance, contents))
        or list(_line_faults(instance, boxes, result, contents))
        or list(_size_faults(instance, boxes, contents))
    )


def with_boxes_as_orders(instance: Instance, boxes: Boxes, result: Result) -> Instance:
    """For a plan without `box_faults`."""
    orders, parts = {order.id: order for order in instance.orders}, []
    for name, units in _contents(result).items():
        whole = orders[_owner(name)]
        parts.append(Order(name, units, *_size(boxes, units), whole.due, whole.customer))
    return replace(instance, orders=tuple(parts), boxes=None)


def _contents(result: Result) -> dict[str, Counter[str]]:
    contents = {name: Counter[str]() for batch in result.batches for name in batch.orders}
    for pick in (pick for batch in result.batches for pick in batch.picks):
        contents.setdefault(pick.order, Counter())[pick.sku] += pick.quantity
    return contents


def _owner(name: str) -> str:
    found = _NAME.fullmatch(name)
    return found[1] if found else ""


def _size(boxes: Boxes, units: Mapping[str, int]) -> tuple[float, float]:
    weight = sum(count * to_ticks(boxes.sizes[sku].weight) for sku, count in units.items())
    volume = sum(count * to_ticks(boxes.sizes[sku].volume) for sku, count in units.items())
    return from_ticks(weight), from_ticks(volume)


def _name_faults(instance: Instance, contents: Mapping[str, Counter[str]]) -> Iterator[str]:
    orders = {order.id for order in instance.orders}
    for name, units in contents.items():
        if _owner(name) not in orders:
            example = shown(f"{instance.orders[0].id}/1")
            yield f"{shown(name)} is no box of an order, as {example} would be"
        elif not units:
            yield f"box {shown(name)} is empty"


def _line_faults(
    instance: Instance, boxes: Boxes, result: Result, contents: Mapping[str, Counter[str]]
) -> Iterator[str]:
    for pick in (pick for batch in result.batches for pick in batch.picks):
        if pick.quantity < 1 or pick.quantity % 1:
            box, sku = shown(pick.order), shown(pick.sku)
            yield f"box {box} gets {pick.quantity} of SKU {sku}, not a positive integer"
    picked: dict[str, Counter[str]] = defaultdict(Counter)
    for name, units in contents.items():
        picked[_owner(name)].update(units)
    used = Counter(map(_owner, contents))
    for order in instance.orders:
        named, wanted, got = f"order {shown(order.id)}", dict(order.lines), picked[order.id]
        if not got:
            yield f"{named} is in no box"
        for sku in {**wanted, **got} if got else ():
            if got[sku] != (due := wanted.get(sku, 0)):
                yield f"{named} needs {due} of SKU {shown(sku)}, but its boxes get {got[sku]}"
        if used[order.id] > (most := boxes.most.get(order.id, used[order.id])):
            yield f"{named} has {used[order.id]} boxes, but may use only {most}"


def _size_faults(
    instance: Instance, boxes: Boxes, contents: Mapping[str, Counter[str]]
) -> Iterator[str]:
    for name, units in contents.items():
        box, (weight, volume) = f"box {shown(name)}", _size(boxes, units)
        if weight > (boxes.max_weight or weight):
            yield f"{box} weighs {weight}, more than a box's {boxes.max_weight}"
        elif volume > (boxes.max_volume or volume):
            yield f"{box} has a volume of {volume}, more than a box's {boxes.max_volume}"
        else:
            alone = [Order(name, units, weight, volume)]
            yield from (f"{box} {fault}" for fault in overloads(instance.limits, alone))
