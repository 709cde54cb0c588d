"""Cut an order that is too big for a cart into parts that fit."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from instances.errors import InputError, shown
from instances.model import Order, Point

_MOST_PARTS = 10_000


class SizedLine(NamedTuple):
    sku: str
    quantity: int
    unit: Mapping[str, Fraction]
    """What one unit counts against each limit that an order can exceed."""
    source: int = 0
    """For the caller to tell lines of one SKU apart."""


def names_of_parts(name: str, count: int, taken: set[str]) -> list[str]:
    """They join `taken`."""
    stem = f"{name}/"
    while any(f"{stem}{number + 1}" in taken for number in range(count)):
        stem += "/"
    names = [f"{stem}{number + 1}" for number in range(count)]
    taken.update(names)
    return names


def room_in(limits: Mapping[str, float], lines: Sequence[SizedLine]) -> dict[str, Fraction]:
    """An empty cart or box."""
    return {key: Fraction(str(most)) for key, most in limits.items() if key in lines[0].unit}


def fitting_units(line: SizedLine, room: Mapping[str, Fraction]) -> int:
    return min([line.quantity, *(room[key] // line.unit[key] for key in room if line.unit[key])])


def fill_in_turn(
    name: str,
    lines: Sequence[SizedLine],
    limits: Mapping[str, float],
    most_skus: float | None = None,
) -> list[list[SizedLine]]:
    """Fills one part after the other with the lines in turn."""
    empty = room_in(limits, lines)
    parts: list[list[SizedLine]] = [[]]
    room, skus = dict(empty), set[str]()
    for line in lines:
        left = line.quantity
        while left:
            is_full = most_skus and skus and line.sku not in skus and len(skus) + 1 > most_skus
            if not is_full and (fitting := min(left, fitting_units(line, room))):
                skus.add(line.sku)
                parts[-1].append(line._replace(quantity=fitting))
                room = {key: free - fitting * line.unit[key] for key, free in room.items()}
                left -= fitting
            elif not parts[-1]:
                limit = next(key for key in room if line.unit[key] > room[key])
                raise InputError(
                    f"order {shown(name)} cannot be split: one unit of SKU {shown(line.sku)} is "
                    f"more than the cart's {limit} of {limits[limit]}. "
                    "Raise the limit, or remove the line."
                )
            elif len(parts) == _MOST_PARTS:
                raise InputError(
                    f"order {shown(name)} would fill more than {_MOST_PARTS:,} carts. "
                    "Check its quantities and the units of the limits."
                )
            else:
                parts.append([])
                room, skus = dict(empty), set()
    return parts


def part_of(
    name: str, lines: Sequence[SizedLine], due: float | None = None, customer: Point | None = None
) -> Order:
    weight, volume = (
        float(sum(line.quantity * line.unit[key] for line in lines))
        for key in ("capacity", "max_volume")
    )
    return Order(name, [(line.sku, line.quantity) for line in lines], weight, volume, due, customer)
