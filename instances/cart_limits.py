"""What one cart takes: limits on weight, items, orders and volume, any of them at once."""

from collections.abc import Callable, Iterable, Mapping, Sized
from typing import NamedTuple, Protocol

from instances.errors import Field, InputError, listing, shown
from instances.values import as_capacity, as_count, as_text, as_weight, from_ticks, to_ticks


class Load(Protocol):
    """An order, as a cart sees it."""

    @property
    def weight(self) -> float: ...
    @property
    def items(self) -> int: ...
    @property
    def volume(self) -> float: ...
    @property
    def lines(self) -> Sized: ...
    @property
    def loads(self) -> Iterable[tuple[str, float]]: ...
    @property
    def group(self) -> str: ...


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


LINES = "lines"
"""The load that an order has by itself, unless it states another."""
FURTHER = "limit on "
"""With a load's name, the name of its limit."""


def measure_of(name: str) -> Measure:
    """For any name among an instance's limits."""
    if name in MEASURES:
        return MEASURES[name]
    load = name.removeprefix(FURTHER)
    return Measure(
        lambda order: dict(order.loads).get(load, len(order.lines) if load == LINES else 0),
        "has {} " + load.replace("{", "{{").replace("}", "}}"),
    )


def as_loads(given: object, what: str, field: Field) -> tuple[tuple[str, float], ...]:
    """Amounts by name."""
    try:
        loads = dict(given)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        remedy = 'Give amounts by name, as in {"totes": 2}.'
        raise InputError(f"{what} is {shown(given)}. {remedy}", field=field) from None
    return tuple(
        (as_text(name, f"a name in {what}", field), as_weight(amount, f"{what} in {name}", field))
        for name, amount in loads.items()
    )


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
    """For each limit that the orders exceed together: "weighs 9, more than the capacity of 8".

    Orders of several groups are at fault too.
    """
    listed, faults = list(orders), []
    for name, most in limits.items():
        measure = measure_of(name)
        ticks = sum(to_ticks(measure.of(order)) for order in listed)
        if ticks > to_ticks(most):
            load = measure_of(measure_meant(name, listed)).phrase.format(from_ticks(ticks))
            load = "has 1 item" if load == "has 1 items" else load
            faults.append(f"{load}, more than the cart's {name} of {most}")
    if len(groups := dict.fromkeys(order.group for order in listed)) > 1:
        faults.append(f"mixes the groups {listing(list(map(shown, groups)))}")
    return faults
