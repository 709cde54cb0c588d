"""Where the articles of each order can be picked, in the form that kernels read."""

from collections import Counter
from collections.abc import Mapping

from instances.demand import demand_by_sku
from instances.model import Instance
from pricing.kernels.arrays import Ints, flatten
from pricing.kernels.bitsets import pack
from pricing.kernels.records import Record
from pricing.routing.grid import Grid


class Demand(Record):
    """An article at one spot only makes that spot fixed. The others are scattered."""

    fixed: Ints  # [order]: bit set of spots
    first_line: Ints  # by order
    lines: Ints  # (scattered article, quantity)
    first_source: Ints  # by scattered article
    sources: Ints  # (spot, supply)


def stops_among(
    passed: set[int], wanted: Mapping[str, int], sources: Mapping[str, Mapping[int, int]]
) -> list[int]:
    """Enough of the passed spots to supply what is wanted, fullest first. `sources` is by SKU."""
    stops = []
    for sku, lacking in wanted.items():
        units = sources[sku]
        for spot in sorted(passed & units.keys(), key=lambda spot: (-units[spot], spot)):
            if lacking > 0:
                stops.append(spot)
                lacking -= units[spot]
        if lacking > 0:
            raise ArithmeticError(f"the tour is {lacking} short of SKU {sku!r}")
    return stops


def build_demand(instance: Instance, grid: Grid, fixing: bool = True) -> Demand:
    """Each batch sees the whole stock, which must cover the demand of all orders.

    Without `fixing`, all articles count as scattered.
    """
    supplies = _supplies(instance, grid)
    scattered = [sku for sku, supply in supplies.items() if len(supply) > fixing]
    article = {sku: index for index, sku in enumerate(scattered)}
    fixed = [
        [spot for sku, _ in order.lines if sku not in article for spot in supplies[sku]]
        for order in instance.orders
    ]
    lines = [
        [(article[sku], quantity) for sku, quantity in order.lines if sku in article]
        for order in instance.orders
    ]
    sources = [sorted(supplies[sku].items()) for sku in scattered]
    return Demand(pack(fixed, grid.size), *flatten(lines), *flatten(sources))


def scattered_sources(instance: Instance, grid: Grid) -> list[tuple[str, int, int]]:
    """The SKU, spot and supply of each row of `Demand.sources`."""
    return [
        (sku, spot, units)
        for sku, supply in _supplies(instance, grid).items()
        if len(supply) > 1
        for spot, units in sorted(supply.items())
    ]


def _supplies(instance: Instance, grid: Grid) -> dict[str, Counter[int]]:
    """By SKU and spot. No bin counts for more than is ordered in all."""
    supplies: dict[str, Counter[int]] = {}
    for sku, wanted in demand_by_sku(instance).items():
        supply = supplies[sku] = Counter()
        for location in instance.locations_of[sku]:
            if location.stock != 0:
                stock = wanted if location.stock is None else min(location.stock, wanted)
                supply[grid.spot_at[location.x, location.y]] += stock
    return supplies
