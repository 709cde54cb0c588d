"""A bin, and the place from which it is picked."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from instances.errors import Field, InputError, shown
from instances.layout import Point
from instances.values import as_coordinate, as_count, as_text, as_weight, freeze

Place = tuple[Any, ...]
"""Where a picker can stand: (x, y), or (node,) on a floor whose places have names."""


@dataclass(frozen=True)
class Location:
    """A bin that holds a SKU, picked from the point (x, y). Without `stock` it never runs out.

    On walkways and distance tables it may name its `node` instead, and a point may be on a `floor`.
    The policy "sequence" visits bins in rising order of their `sequence`.
    """

    sku: str
    x: float | None = None
    y: float | None = None
    bin: str = ""
    stock: int | None = None
    _: KW_ONLY
    node: str | None = None
    floor: str | None = None
    sequence: float | None = None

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
            freeze(self, stock=as_count(self.stock, f"the stock {of_sku}", 0, ("stock",)))
        if self.floor is not None:
            freeze(self, floor=as_name(self.floor, f"the floor {of_sku}", ("floor",)))
        if self.sequence is not None:
            what = f"the sequence number {of_sku}"
            freeze(self, sequence=as_weight(self.sequence, what, ("sequence",)))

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
