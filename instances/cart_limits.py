"""What one cart takes: limits on weight, items, orders and volume, any of them at once."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, Protocol

from instances.errors import InputError
from instances.values import as_capacity, as_count, as_weight, from_ticks, to_ticks


class Load(Protocol):
    """An order, as a cart sees it."""

    @property
    def weight(self) -> float: ...
    @property
    def items(self) -> int: ...
    @property
    def volume(self) -> float: ...


class Measure(NamedTuple):
    of: Callable[[Load], float]
    phrase: str
    """What one order or batch does with so much."""


MEASURES: Mapping[str, Measure] = {
    "capacity": Measure(lambda order: order.weight, "weighs {}"),
    "max_items": Measure(lambda order: order.items, "has {} items"),
    "max_orders": Measure(lambda order: 1, "has {} orders"),
    "max_volume": Measure(lambda order: order.volume, "has a volume of {}"),
}
"""By the name of the instance's field that limits it."""


def as_limit(name: str, value: object) -> float | None:
    """The value for one of those fields."""
    if value is None:
        return None
    if name == "capacity":
        return as_capacity(value, (name,))
    if name != "max_volume":
        return as_count(value, name, 1, (name,))
    if not (volume := as_weight(value, name, (name,))):
        raise InputError("max_volume is 0. Give a positive number.", field=(name,))
    return volume


def measure_meant(name: str, orders: Iterable[Load]) -> str:
    """Without weights, the capacity counts items, and should be spoken of so."""
    counts_items = name == "capacity" and all(order.weight == order.items for order in orders)
    return "max_items" if counts_items else name


def overloads(limits: Mapping[str, float], orders: Iterable[Load]) -> list[str]:
    """For each limit that the orders exceed together: "weighs 9, more than the capacity of 8"."""
    listed, faults = list(orders), []
    for name, most in limits.items():
        ticks = sum(to_ticks(MEASURES[name].of(order)) for order in listed)
        if ticks > to_ticks(most):
            load = MEASURES[measure_meant(name, listed)].phrase.format(from_ticks(ticks))
            load = "has 1 item" if load == "has 1 items" else load
            faults.append(f"{load}, more than the cart's {name} of {most}")
    return faults
