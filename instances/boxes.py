"""Orders that are picked into boxes, and may be cut among them in whole units."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from instances.cart_limits import overloads
from instances.errors import Field, InputError, shown
from instances.size_limits import BOXES, BOXES_OF_ORDER
from instances.values import as_count, as_text, as_tuple, as_weight, freeze, to_ticks

Lines = Sequence[tuple[str, int]]
"""SKUs and their quantities."""


class Size(NamedTuple):
    weight: float
    volume: float = 0


class _Unit(NamedTuple):
    """As a cart sees it."""

    weight: float
    volume: float
    items: int = 1
    lines: tuple[()] = ()
    loads: tuple[()] = ()
    group: str = ""


@dataclass(frozen=True, init=False, repr=False)
class Boxes:
    """Each order fills boxes of its own, which may go on different carts.

    `sizes` gives (weight, volume) for one unit of each ordered SKU. A box takes `max_weight` and
    `max_volume`, and `most` gives the most boxes by order id. What is left out is not limited.
    """

    sizes: Mapping[str, Size]
    max_weight: float | None
    max_volume: float | None
    most: Mapping[str, int]

    def __init__(
        self,
        sizes: Mapping[str, Iterable[float]],
        *,
        max_weight: float | None = None,
        max_volume: float | None = None,
        most: Mapping[str, int] | None = None,
    ) -> None:
        if max_weight is None and max_volume is None:
            raise InputError("a box has no limit. Give max_weight, max_volume or both.")
        freeze(
            self,
            sizes={sku: _size(sku, size) for sku, size in _by_name(sizes, "sizes", "a SKU")},
            max_weight=_limit(max_weight, "max_weight"),
            max_volume=_limit(max_volume, "max_volume"),
            most={
                order: as_count(count, f"the most boxes of {shown(order)}", 1, ("most", order))
                for order, count in _by_name({} if most is None else most, "most", "an order's id")
            },
        )

    def __hash__(self) -> int:
        return hash((len(self.sizes), self.max_weight, self.max_volume))

    def __repr__(self) -> str:
        return f"<Boxes: max_weight {self.max_weight}, max_volume {self.max_volume}>"


def fewest_boxes(boxes: Boxes, lines: Lines) -> int:
    """That the weight and volume of these lines allow. The units may not divide as neatly."""
    needed = 1
    for part, most in enumerate((boxes.max_weight, boxes.max_volume)):
        if most is not None:
            ticks = sum(units * to_ticks(boxes.sizes[sku][part]) for sku, units in lines)
            needed = max(needed, -(-ticks // to_ticks(most)))
    return needed


def check_boxes(boxes: object, orders: Mapping[str, Lines], limits: Mapping[str, float]) -> None:
    """Refuse what plainly cannot be packed. `limits` are the cart's."""
    if not isinstance(boxes, Boxes):
        raise InputError(f"boxes is {shown(boxes)}. Build it with Boxes(...).", field=("boxes",))
    for order in boxes.most:
        if order not in orders:
            raise InputError(
                f"the most boxes are given for the unknown order {shown(order)}. "
                "Correct the id, or remove it.",
                field=("boxes", "most", order),
            )
    fitting, total = set[str](), 0
    for index, (order, lines) in enumerate(orders.items()):
        field = ("orders", index)
        for sku, _ in lines:
            if sku not in fitting:
                _check_unit(boxes, sku, limits, field)
                fitting.add(sku)
        needed = fewest_boxes(boxes, lines)
        if needed > boxes.most.get(order, needed):
            raise InputError(
                f"order {shown(order)} fills at least {needed} boxes, but may use only "
                f"{boxes.most[order]}. Allow it more, or check its quantities.",
                field=field,
            )
        BOXES_OF_ORDER.check(needed, field=field)
        BOXES.check(total := total + needed, field=field)


def _check_unit(boxes: Boxes, sku: str, limits: Mapping[str, float], field: Field) -> None:
    if sku not in boxes.sizes:
        raise InputError(
            f"SKU {shown(sku)} has no size, so it cannot be packed. Give its weight and volume.",
            field=field,
        )
    size, unit = boxes.sizes[sku], f"one unit of SKU {shown(sku)}"
    for name, amount in size._asdict().items():
        if amount > (getattr(boxes, f"max_{name}") or amount):
            raise InputError(
                f"{unit} has a {name} of {amount}, but a box takes only "
                f"{getattr(boxes, f'max_{name}')}. Correct one of them, or remove the line.",
                field=field,
            )
    for fault in overloads(limits, [_Unit(*size)]):
        raise InputError(f"{unit} {fault}. Raise the limit, or remove the line.", field=field)


def _by_name(mapping: object, name: str, key: str) -> list[tuple[str, Any]]:
    if not isinstance(mapping, Mapping):
        raise InputError(
            f"{name} is {shown(mapping)}. Give a mapping, with {key} as each key.", field=(name,)
        )
    return [(as_text(each, f"{key} in {name}", (name,)), value) for each, value in mapping.items()]


def _size(sku: str, size: object) -> Size:
    of_sku, field = f"of SKU {shown(sku)}", ("sizes", sku)
    parts = as_tuple(size, f"the size {of_sku}", field)
    if len(parts) != len(Size._fields):
        raise InputError(f"the size {of_sku} is {shown(size)}. Give [weight, volume].", field=field)
    named = zip(Size._fields, parts, strict=True)
    return Size(*(as_weight(part, f"the {name} {of_sku}", field) for name, part in named))


def _limit(value: object, name: str) -> float | None:
    if value is None:
        return None
    if not (limit := as_weight(value, f"the {name} of a box", (name,))):
        raise InputError(f"the {name} of a box is 0. Give a positive number.", field=(name,))
    return limit
