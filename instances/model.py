"""The problem, in the user's ids and units. An object that exists is valid."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from instances.boxes import Boxes, check_boxes
from instances.cart_limits import MEASURES, as_limit, overloads
from instances.errors import InputError, listing, shown
from instances.floors.forms import Floor, as_floor, placed, size_of
from instances.layout import Layout, Point, as_point
from instances.location import Location, Place, named_by_place, with_bin_names
from instances.size_limits import LOCATIONS, ORDER_LINES, ORDERS, SizeLimit
from instances.values import (
    DECIMALS,
    MAX_COUNT,
    MAX_WEIGHT,
    as_coordinate,
    as_count,
    as_text,
    as_tuple,
    as_weight,
    freeze,
    from_ticks,
    to_ticks,
)

__all__ = [
    "DECIMALS",
    "Floor",
    "Instance",
    "Layout",
    "Location",
    "Order",
    "OrderLine",
    "Place",
    "Point",
    "from_ticks",
    "to_ticks",
    "with_bin_names",
]

_Part = TypeVar("_Part")

# The classes write their own __init__, so that arguments are typed loosely (any iterable) and
# attributes exactly (tuples).


class OrderLine(NamedTuple):
    """So many units of one SKU. `Order` validates its lines."""

    sku: str
    quantity: int


@dataclass(frozen=True, init=False)
class Order:
    """Lines that travel on one cart together.

    `lines` is a mapping from SKU to quantity, or an iterable of SKUs or (SKU, quantity) pairs.
    Repeated SKUs are merged. `weight` defaults to the total quantity. `due` counts minutes from the
    start of the shift, and `customer` is the point on a map to which the order is delivered.
    """

    id: str
    lines: tuple[OrderLine, ...]
    weight: float
    volume: float
    due: float | None
    customer: Point | None

    def __init__(
        self,
        id: str,
        lines: Mapping[str, int] | Iterable[str | tuple[str, int]],
        weight: float | None = None,
        volume: float = 0,
        due: float | None = None,
        customer: Iterable[float] | None = None,
    ) -> None:
        id = as_text(id, "the id of an order", ("id",))
        order = f"order {shown(id)}"
        merged = _merged_lines(lines, order)
        if weight is None:
            weight = sum(line.quantity for line in merged)
        weight = as_weight(weight, f"the weight of {order}", ("weight",))
        volume = as_weight(volume, f"the volume of {order}", ("volume",))
        freeze(self, id=id, lines=merged, weight=weight, volume=volume)
        if due is not None:
            due = as_coordinate(due, f"the due date of {order}", ("due",))
        if customer is not None:
            customer = as_point(customer, f"customer of {order}", ("customer",))
        freeze(self, due=due, customer=customer)

    @property
    def items(self) -> int:
        return sum([line.quantity for line in self.lines])


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Orders to batch and route.

    `capacity` limits the weight on one cart, and the `max_` fields its items, orders and volume.
    A SKU with several locations is stored scattered: the solver chooses where to pick it.
    On walkways, each location is moved to its node, and `layout` gains the nodes that this takes.
    With `boxes`, a cart carries boxes in place of whole orders, and `max_orders` counts those.
    """

    layout: Floor
    locations: tuple[Location, ...]
    orders: tuple[Order, ...]
    capacity: float | None = None
    name: str = ""
    max_items: int | None = None
    max_orders: int | None = None
    max_volume: float | None = None
    boxes: Boxes | None = None

    def __init__(
        self,
        layout: Floor,
        locations: Iterable[Location],
        orders: Iterable[Order],
        capacity: float | None = None,
        name: str = "",
        *,
        max_items: int | None = None,
        max_orders: int | None = None,
        max_volume: float | None = None,
        boxes: Boxes | None = None,
    ) -> None:
        layout, bins = placed(as_floor(layout), _parts(locations, Location, "locations", LOCATIONS))
        freeze(
            self,
            layout=layout,
            locations=named_by_place(bins),
            orders=_parts(orders, Order, "orders", ORDERS),
            capacity=as_limit("capacity", capacity),
            max_items=as_limit("max_items", max_items),
            max_orders=as_limit("max_orders", max_orders),
            max_volume=as_limit("max_volume", max_volume),
            name=as_text(name, "the name of the instance", ("name",), may_be_empty=True),
            boxes=boxes,
        )
        self._check_locations()
        self._check_orders()
        self._check_loads()

    @property
    def limits(self) -> Mapping[str, float]:
        """The limits that are set, by the names of their fields."""
        return {name: most for name in MEASURES if (most := getattr(self, name)) is not None}

    @cached_property
    def locations_of(self) -> Mapping[str, tuple[Location, ...]]:
        """The locations of each SKU, in the order of `locations`."""
        groups: dict[str, list[Location]] = {}
        for location in self.locations:
            groups.setdefault(location.sku, []).append(location)
        return {sku: tuple(group) for sku, group in groups.items()}

    def __repr__(self) -> str:
        return (
            f"<Instance {self.name!r}: {len(self.orders)} orders, {len(self.locations)} locations, "
            f"{size_of(self.layout)}, capacity {self.capacity}>"
        )

    def _check_locations(self) -> None:
        seen = set()
        for index, location in enumerate(self.locations):
            sku = location.sku
            if (sku, location.bin) in seen:
                raise InputError(
                    f"SKU {shown(sku)} is listed twice in bin {shown(location.bin)}. "
                    "Merge the two locations, or give them different bin names.",
                    field=("locations", index),
                )
            seen.add((sku, location.bin))

    def _check_orders(self) -> None:
        if not self.orders:
            raise InputError("there are no orders. Give at least one.", field=("orders",))
        ORDER_LINES.check(sum(len(order.lines) for order in self.orders), field=("orders",))
        seen = set()
        for index, order in enumerate(self.orders):
            if order.id in seen:
                raise InputError(
                    f"two orders have the id {shown(order.id)}. Merge them, or rename one.",
                    field=("orders", index, "id"),
                )
            seen.add(order.id)
            for position, line in enumerate(order.lines):
                if line.sku not in self.locations_of:
                    raise InputError(
                        f"order {shown(order.id)} asks for the unknown SKU {shown(line.sku)}. "
                        "Add a location for it, or correct the order.",
                        field=("orders", index, "lines", position),
                    )

    def _check_loads(self) -> None:
        limits = self.limits
        if self.boxes is not None:
            check_boxes(self.boxes, {order.id: order.lines for order in self.orders}, limits)
        elif too_big := [at for at, order in enumerate(self.orders) if overloads(limits, [order])]:
            order, *others = (self.orders[index] for index in too_big)
            names = listing([shown(other.id) for other in others])
            raise InputError(
                f"order {shown(order.id)} {overloads(limits, [order])[0]}. "
                f"Split the order, or raise the limit.{names and f' Also too big: {names}.'}",
                field=("orders", too_big[0]),
            )
        for name, measure in MEASURES.items():
            if name in (*limits, "capacity") and sum(map(measure.of, self.orders)) > MAX_WEIGHT:
                raise InputError(
                    f"the whole wave {measure.phrase.format(f'more than {MAX_WEIGHT:,}')}. "
                    f"Count that and the {name} in a larger unit.",
                    field=("orders",),
                )


def _merged_lines(lines: object, order: str) -> tuple[OrderLine, ...]:
    if isinstance(lines, Mapping):
        lines = lines.items()
    quantities: dict[str, int] = {}
    for index, line in enumerate(as_tuple(lines, f"the lines of {order}", ("lines",), ORDER_LINES)):
        # The usual line needs none of the wording below, which takes most of the time.
        if isinstance(line, tuple) and len(line) == 2:
            sku, units = line
            if type(sku) is str and type(units) is int and sku.isprintable() and sku.strip():
                total = quantities.get(sku, 0) + units
                if units > 0 and total <= MAX_COUNT:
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
        total = quantities.get(sku, 0) + as_count(pair[1], what, 1, field)
        quantities[sku] = as_count(total, what, 1, field)
    if not quantities:
        raise InputError(f"{order} has no lines. Add one, or remove the order.", field=("lines",))
    return tuple(map(OrderLine._make, quantities.items()))


def _parts(values: object, kind: type[_Part], name: str, limit: SizeLimit) -> tuple[_Part, ...]:
    parts = as_tuple(values, name, (name,), limit)
    for index, part in enumerate(parts):
        if not isinstance(part, kind):
            raise InputError(
                f"{name}[{index}] is {shown(part)}. Build it with {kind.__name__}(...).",
                field=(name, index),
            )
    return parts
