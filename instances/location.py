"""A bin, and the place from which it is picked."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from instances.errors import Field, InputError, shown
from instances.layout import Point
from instances.values import (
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

Place = tuple[Any, ...]
"""Where a picker can stand: (x, y), or (node,) on a floor whose places have names."""


@dataclass(frozen=True)
class Location:
    """A bin that holds a SKU, picked from the point (x, y). Without `stock` it never runs out.

    On walkways and distance tables it may name its `node` instead, and a point may be on a `floor`.
    The policy "sequence" visits bins in rising order of their `sequence`.

    `lots` divides the stock into (turn, stock). Over all bins of a SKU, stock leaves in rising
    order of its turn, and stock without one last.
    """

    sku: str
    x: float | None = None
    y: float | None = None
    bin: str = ""
    stock: Quantity | None = None
    _: KW_ONLY
    node: str | None = None
    floor: str | None = None
    sequence: float | None = None
    lots: tuple[tuple[float, Quantity | None], ...] = ()

    def __post_init__(self) -> None:
        sku = as_text(self.sku, "the SKU of a location", ("sku",))
        of_sku = f"of SKU {shown(sku)}"
        if self.node is not None:
            freeze(self, node=as_name(self.node, f"the node {of_sku}", ("node",)))
        if self.node is None or self.x is not None or self.y is not None:
            freeze(
                self,
                x=as_coordinate(self.x, f"the x {of_sku}", ("x",)),
                y=as_coordinate(self.y, f"the y {of_sku}", ("y",)),
            )
        name = as_text(self.bin, f"the bin {of_sku}", ("bin",), may_be_empty=True)
        freeze(self, sku=sku, bin=name)
        if self.stock is not None:
            freeze(
                self,
                stock=as_quantity(self.stock, f"the stock {of_sku}", ("stock",), may_be_zero=True),
            )
        if self.floor is not None:
            freeze(self, floor=as_name(self.floor, f"the floor {of_sku}", ("floor",)))
        if self.sequence is not None:
            what = f"the sequence number {of_sku}"
            freeze(self, sequence=as_weight(self.sequence, what, ("sequence",)))

        if not isinstance(self.lots, tuple) or self.lots:
            self._check_lots(of_sku)

    def _check_lots(self, of_sku: str) -> None:
        field, lots = ("lots",), []
        for lot in as_tuple(self.lots, f"the lots {of_sku}", field):
            if not isinstance(lot, tuple | list) or len(lot) != 2:
                raise InputError(
                    f"a lot {of_sku} is {shown(lot)}. Give (turn, stock).", field=field
                )
            turn, units = as_weight(lot[0], f"the turn of a lot {of_sku}", field), lot[1]
            if units is not None:
                units = as_quantity(units, f"the stock of a lot {of_sku}", field, may_be_zero=True)
            lots.append((turn, units))
        listed = sum(math.inf if units is None else to_ticks(units) for _, units in lots)
        if self.stock is None and lots and listed < math.inf:
            freeze(self, stock=from_ticks(int(listed)))
        if self.stock is not None and listed > to_ticks(self.stock):
            raise InputError(
                f"the lots {of_sku} hold more than its stock of {self.stock}. Correct one of them.",
                field=field,
            )
        freeze(self, lots=tuple(sorted(lots, key=lambda lot: lot[0])))

    @property
    def place(self) -> Place:
        """Bins at the same place are one stop."""
        return (self.x, self.y) if self.node is None else (self.node,)


def point_of(location: Location) -> Point:
    """On a floor that has coordinates."""
    if location.x is None or location.y is None:
        raise InputError(f"{described(location)} has no x and y. Give its nodes coordinates.")
    return location.x, location.y


def described(location: Location) -> str:
    of_sku = f"SKU {shown(location.sku)}"
    return f"bin {shown(location.bin)} of {of_sku}" if location.bin else of_sku


def shown_place(place: Place) -> str:
    return f"node {shown(place[0])}" if isinstance(place[0], str) else f"({place[0]}, {place[1]})"


def as_name(value: object, what: str, field: Field = ()) -> str:
    """Of a node or a floor. Graphs also name their nodes by numbers and tuples."""
    is_label = isinstance(value, Hashable) and not isinstance(value, bool | bytes | None)
    return as_text(str(value) if is_label else value, what, field)


def named_by_place(locations: Sequence[Location]) -> tuple[Location, ...]:
    return with_bin_names(locations, (at.node or f"x{at.x}/y{at.y}" for at in locations))


def with_bin_names(locations: Sequence[Location], stems: Iterable[str]) -> tuple[Location, ...]:
    """Each unnamed bin gets its stem, if it has one; a SKU's further bins there get a number."""
    taken = {(location.sku, location.bin) for location in locations}
    clashes: Counter[tuple[str, str]] = Counter()
    named = []
    for location, stem in zip(locations, stems, strict=True):
        if stem and not location.bin:
            name = stem
            while (location.sku, name) in taken:
                clashes[location.sku, stem] += 1
                name = f"{stem}/{clashes[location.sku, stem] + 1}"
            taken.add((location.sku, name))
            location = replace(location, bin=name)
        named.append(location)
    return tuple(named)
