"""An order, and what it asks of a cart and of the bins."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from instances.cart_limits import as_loads
from instances.errors import InputError, shown
from instances.layout import Point, as_point
from instances.size_limits import ORDER_LINES
from instances.values import (
    MAX_COUNT,
    Quantity,
    as_coordinate,
    as_quantity,
    as_text,
    as_tuple,
    as_weight,
    freeze,
    from_ticks,
    to_ticks,
)


class KeptBin(NamedTuple):
    """So much of a line must be picked from this bin."""

    sku: str
    bin: str
    quantity: Quantity


class OrderLine(NamedTuple):
    """So many units of one SKU. `Order` validates its lines."""

    sku: str
    quantity: Quantity


@dataclass(frozen=True, init=False)
class Order:
    """Lines that travel on one cart together.

    `lines` is a mapping from SKU to quantity, or an iterable of SKUs or (SKU, quantity) pairs.
    Repeated SKUs are merged. `weight` defaults to the number of items. `due` counts minutes from
    the start of the shift, and `customer` is the point on a map to which the order is delivered.

    Orders of different `group`s never share a cart. `loads` count against the instance's
    `max_loads`. `kept_bins` lists (SKU, bin, quantity) for what must be picked from a certain bin.
    """

    id: str
    lines: tuple[OrderLine, ...]
    weight: float
    volume: float
    due: float | None
    customer: Point | None
    group: str = ""
    loads: tuple[tuple[str, float], ...] = ()
    kept_bins: tuple[KeptBin, ...] = ()

    def __init__(
        self,
        id: str,
        lines: Mapping[str, float] | Iterable[str | tuple[str, float]],
        weight: float | None = None,
        volume: float = 0,
        due: float | None = None,
        customer: Iterable[float] | None = None,
        *,
        group: str = "",
        loads: Mapping[str, float] | Iterable[tuple[str, float]] = (),
        kept_bins: Iterable[tuple[str, str, float]] = (),
    ) -> None:
        id = as_text(id, "the id of an order", ("id",))
        order = f"order {shown(id)}"
        merged = _merged_lines(lines, order)
        if weight is None:
            weight = sum([math.ceil(line.quantity) for line in merged])
        weight = as_weight(weight, f"the weight of {order}", ("weight",))
        volume = as_weight(volume, f"the volume of {order}", ("volume",))
        freeze(self, id=id, lines=merged, weight=weight, volume=volume)
        if due is not None:
            due = as_coordinate(due, f"the due date of {order}", ("due",))
        if customer is not None:
            customer = as_point(customer, f"customer of {order}", ("customer",))
        freeze(self, due=due, customer=customer)
        if not isinstance(group, str) or group:
            freeze(self, group=as_text(group, f"the group of {order}", ("group",)))
        if not isinstance(loads, tuple) or loads:
            freeze(self, loads=as_loads(loads, f"the load of {order}", ("loads",)))
        if not isinstance(kept_bins, tuple) or kept_bins:
            freeze(self, kept_bins=_kept_bins(kept_bins, merged, order))

    @property
    def items(self) -> int:
        """A fraction counts as a whole."""
        return sum([math.ceil(line.quantity) for line in self.lines])


def _merged_lines(lines: object, order: str) -> tuple[OrderLine, ...]:
    if isinstance(lines, Mapping):
        lines = lines.items()
    quantities: dict[str, Quantity] = {}
    for index, line in enumerate(as_tuple(lines, f"the lines of {order}", ("lines",), ORDER_LINES)):
        # The usual line needs none of the wording below, which takes most of the time.
        if isinstance(line, tuple) and len(line) == 2:
            sku, units = line
            if type(sku) is str and type(units) is int and sku.isprintable() and sku.strip():
                total = quantities.get(sku, 0) + units
                if units > 0 and type(total) is int and total <= MAX_COUNT:
                    quantities[sku] = total
                    continue
        field = ("lines", index)
        pair = (line, 1) if isinstance(line, str) else line
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(
                f"{order} has the line {shown(line)}. "
                "Give a SKU in quotes, or a (SKU, quantity) pair.",
                field=field,
            )
        sku = as_text(pair[0], f"a SKU of {order}", field)
        what = f"the quantity of SKU {shown(sku)} in {order}"
        ticks = to_ticks(quantities.get(sku, 0)) + to_ticks(as_quantity(pair[1], what, field))
        quantities[sku] = as_quantity(from_ticks(ticks), what, field)
    if not quantities:
        raise InputError(f"{order} has no lines. Add one, or remove the order.", field=("lines",))
    return tuple(map(OrderLine._make, quantities.items()))


def _kept_bins(given: object, lines: Iterable[OrderLine], order: str) -> tuple[KeptBin, ...]:
    ticks, left = Counter[tuple[str, str]](), {sku: to_ticks(units) for sku, units in lines}
    for index, entry in enumerate(as_tuple(given, f"the kept bins of {order}", ("kept_bins",))):
        field = ("kept_bins", index)
        if not isinstance(entry, tuple | list) or len(entry) != len(KeptBin._fields):
            raise InputError(
                f"{order} keeps the bin {shown(entry)}. Give (SKU, bin, quantity).", field=field
            )
        sku, name = (as_text(text, f"a kept bin of {order}", field) for text in entry[:2])
        units = to_ticks(as_quantity(entry[2], f"the quantity in a kept bin of {order}", field))
        ticks[sku, name], left[sku] = ticks[sku, name] + units, left.get(sku, 0) - units
        if left[sku] < 0:
            raise InputError(
                f"{order} keeps bins for more of SKU {shown(sku)} than it asks for. "
                "Correct the quantity.",
                field=field,
            )
    return tuple(KeptBin(*key, from_ticks(units)) for key, units in ticks.items())
