"""One way to pack a wave: an instance whose orders are the boxes, named 7/1, 7/2 and so on."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from instances.boxes import Boxes, Lines, Size
from instances.model import Instance
from instances.tables.splitting import SizedLine, part_of


def box_name(order: str, number: int) -> str:
    return f"{order}/{number}"


def order_of(box: str) -> str:
    return box.rpartition("/")[0]


def sized_lines(boxes: Boxes, lines: Lines) -> list[SizedLine]:
    return [SizedLine(sku, units, _unit(boxes.sizes[sku])) for sku, units in lines]


def box_limits(instance: Instance, boxes: Boxes) -> dict[str, float]:
    """By the names of the cart's limits, which a box has to keep too."""
    limits = {name: most for name, most in instance.limits.items() if name != "max_orders"}
    for name, most in ("capacity", boxes.max_weight), ("max_volume", boxes.max_volume):
        if most is not None:
            limits[name] = min(most, limits.get(name, most))
    return limits


def packed(instance: Instance, boxes: Boxes, contents: Mapping[str, Lines]) -> Instance:
    """`contents` are by the boxes' names."""
    whole, parts = {order.id: order for order in instance.orders}, []
    for name, lines in contents.items():
        order = whole[order_of(name)]
        parts.append(part_of(name, sized_lines(boxes, lines), order.due, order.customer))
    return replace(instance, orders=tuple(parts), boxes=None)


@lru_cache(maxsize=10_000)
def _unit(size: Size) -> Mapping[str, Fraction]:
    weight, volume = (Fraction(str(part)) for part in size)
    return {"capacity": weight, "max_items": Fraction(1), "max_volume": volume}
