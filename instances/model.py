"""The problem, in the user's ids and units. An object that exists is valid."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from instances.boxes import Boxes, check_boxes
from instances.cart_limits import FURTHER, MEASURES, as_limit, as_loads, measure_of, overloads
from instances.errors import InputError, listing, shown
from instances.floors.forms import Floor, as_floor, placed, size_of
from instances.layout import Layout, Point
from instances.location import Location, Place, named_by_place, with_bin_names
from instances.order import Order, OrderLine
from instances.paperwork import Paperwork
from instances.shift import Shift, as_shift
from instances.size_limits import GROUPS, LOCATIONS, ORDER_LINES, ORDERS, SizeLimit
from instances.values import (
    DECIMALS,
    MAX_WEIGHT,
    as_text,
    as_tuple,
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
    "has_stock_rules",
    "to_ticks",
    "with_bin_names",
]

_Part = TypeVar("_Part")

# The classes write their own __init__, so that arguments are typed loosely (any iterable) and
# attributes exactly (tuples).


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Orders to batch and route.

    `capacity` limits the weight on one cart, and the `max_` fields its items, orders and volume.
    A SKU with several locations is stored scattered: the solver chooses where to pick it.
    On walkways, each location is moved to its node, and `layout` gains the nodes that this takes.
    With `boxes`, a cart carries boxes in place of whole orders, and `max_orders` counts those.
    `max_loads` limits the orders' further `loads` by name, and under "lines" their lines.
    `paperwork` is what `read` keeps of a table for the pick lists. `shift` is what `schedule`
    takes unless it is given another.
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
    max_loads: tuple[tuple[str, float], ...] = ()
    paperwork: Paperwork | None = field(default=None, compare=False)
    shift: Shift | None = None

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
        max_loads: Mapping[str, float] | Iterable[tuple[str, float]] = (),
        paperwork: Paperwork | None = None,
        shift: Shift | None = None,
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
            max_loads=as_loads(max_loads, "max_loads", ("max_loads",)),
            paperwork=paperwork,
            shift=shift if shift is None else as_shift(shift),
        )
        self._check_locations()
        self._check_orders()
        self._check_loads()
        self._check_rules()

    @property
    def limits(self) -> Mapping[str, float]:
        """The limits that are set, by the names of their fields, and those on further loads."""
        own = {name: most for name in MEASURES if (most := getattr(self, name)) is not None}
        return own | {FURTHER + name: most for name, most in self.max_loads}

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

    def _check_rules(self) -> None:
        if self.paperwork is not None and not isinstance(self.paperwork, Paperwork):
            raise InputError("paperwork comes from bpc.read. Leave it out.", field=("paperwork",))
        for name, most in self.max_loads:
            if not most:
                message = f"the limit on {shown(name)} is 0. Give a positive number."
                raise InputError(message, field=("max_loads",))
        GROUPS.check(len(groups := {order.group for order in self.orders}), field=("orders",))
        for index, order in enumerate(self.orders):
            for sku, name, _ in order.kept_bins:
                if all(at.bin != name for at in self.locations_of[sku]):
                    raise InputError(
                        f"order {shown(order.id)} keeps bin {shown(name)}, which does not hold "
                        f"SKU {shown(sku)}. Add that location, or correct the bin.",
                        field=("orders", index, "kept_bins"),
                    )
        if self.boxes and (len(groups) > 1 or self.max_loads or has_stock_rules(self)):
            raise InputError(
                "boxes do not go with groups, further loads, kept bins, lots or fractions. "
                "Leave out those, or the boxes.",
                field=("boxes",),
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
        for name, measure in {name: measure_of(name) for name in ("capacity", *limits)}.items():
            if sum(map(measure.of, self.orders)) > MAX_WEIGHT:
                raise InputError(
                    f"the whole wave {measure.phrase.format(f'more than {MAX_WEIGHT:,}')}. "
                    f"Count that and the {name} in a larger unit.",
                    field=("orders",),
                )


def has_stock_rules(instance: Instance) -> bool:
    """Whether it has kept bins, lots that leave in turn, or fractions."""
    return (
        any(at.lots or type(at.stock) is float for at in instance.locations)
        or any(order.kept_bins for order in instance.orders)
        or any(type(units) is float for order in instance.orders for _, units in order.lines)
    )


def _parts(values: object, kind: type[_Part], name: str, limit: SizeLimit) -> tuple[_Part, ...]:
    parts = as_tuple(values, name, (name,), limit)
    for index, part in enumerate(parts):
        if not isinstance(part, kind):
            raise InputError(
                f"{name}[{index}] is {shown(part)}. Build it with {kind.__name__}(...).",
                field=(name, index),
            )
    return parts
