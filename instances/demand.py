"""What the orders ask of the stock."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from instances.boxes import fewest_boxes
from instances.cart_limits import measure_of
from instances.model import DECIMALS, Instance, Location, Point, to_ticks

PickList = Mapping[str, tuple[int, Mapping[Point, int]]]
"""By SKU: the units wanted, and the units at each point that has some, at most that many."""


def demand_by_sku(instance: Instance, batch: Iterable[int] | None = None) -> Counter[str]:
    """Of all orders, or of those with these indices."""
    total: Counter[str] = Counter()
    for order in instance.orders if batch is None else (instance.orders[i] for i in sorted(batch)):
        for sku, quantity in order.lines:
            units = total.get(sku, 0) + quantity
            total[sku] = units if type(units) is int else round(units, DECIMALS)
    return total


def ordered_locations(instance: Instance) -> Iterator[Location]:
    return (at for sku in demand_by_sku(instance) for at in instance.locations_of[sku])


def carts_filled(instance: Instance) -> float:
    """If orders could be split."""
    totals = {name: sum(map(measure_of(name).of, instance.orders)) for name in instance.limits}
    groups = len({order.group for order in instance.orders})
    return max([groups, *(totals[name] / most for name, most in instance.limits.items())])


def pick_list_of(instance: Instance, batch: Iterable[int] | None = None) -> PickList:
    """Likewise. The orders have the whole stock to themselves."""
    picks = {}
    for sku, wanted in demand_by_sku(instance, batch).items():
        units: dict[Point, int] = {}
        for at in instance.locations_of[sku]:
            if at.stock != 0:
                units[at.place] = min(wanted, units.get(at.place, 0) + (at.stock or wanted))
        picks[sku] = wanted, units
    return picks


def short_skus(instance: Instance) -> list[str]:
    """The SKUs of which the warehouse holds less than is ordered, or a bin less than is kept."""
    kept = Counter[tuple[str, str]]()
    for order in instance.orders:
        for sku, name, units in order.kept_bins:
            kept[sku, name] += to_ticks(units)

    def is_short(bins: Sequence[Location], wanted: float) -> bool:
        held = [(at, to_ticks(at.stock)) for at in bins if at.stock is not None]
        is_overdrawn = any(kept[at.sku, at.bin] > ticks for at, ticks in held if kept)
        return is_overdrawn or (
            len(held) == len(bins) and sum(ticks for _, ticks in held) < to_ticks(wanted)
        )

    demand = demand_by_sku(instance).items()
    return [sku for sku, wanted in demand if is_short(instance.locations_of[sku], wanted)]


def scarce_skus(instance: Instance) -> list[str]:
    """The SKUs with a bin that may run out before all orders are served."""
    return [
        sku
        for sku, wanted in demand_by_sku(instance).items()
        if any(at.stock is not None and 0 < at.stock < wanted for at in instance.locations_of[sku])
    ]


def loads_to_carry(instance: Instance) -> int:
    """The orders, or the boxes that they fill at least."""
    boxes = instance.boxes
    return sum(fewest_boxes(boxes, order.lines) if boxes else 1 for order in instance.orders)


def has_choice_of_bins(instance: Instance) -> bool:
    stocked = (instance.locations_of[sku] for sku in demand_by_sku(instance))
    return any(len({at.place for at in bins if at.stock != 0}) > 1 for bins in stocked)
