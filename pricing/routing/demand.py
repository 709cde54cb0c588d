"""Where the articles of each order can be picked, in the form that kernels read."""

from collections.abc import Iterable, Mapping

from instances.demand import pick_list_of
from instances.model import Instance
from pricing.kernels.arrays import Ints, flatten
from pricing.kernels.bitsets import pack
from pricing.kernels.records import Record
from pricing.routing.sites import Sites

Sources = Mapping[str, Mapping[int, int]]
"""By SKU: the units at each spot, and no more than are wanted."""


class Demand(Record):
    """An article at one spot only makes that spot fixed. The others are scattered."""

    fixed: Ints  # [order]: bit set of spots
    first_line: Ints  # by order
    lines: Ints  # (scattered article, quantity)
    first_source: Ints  # by scattered article
    sources: Ints  # (spot, supply)


def sources_of(instance: Instance, sites: Sites, batch: Iterable[int] | None = None) -> Sources:
    return {
        sku: {sites.spot_at[point]: held for point, held in units.items()}
        for sku, (_, units) in pick_list_of(instance, batch).items()
    }


def build_demand(instance: Instance, sites: Sites, fixing: bool = True) -> Demand:
    """Each batch sees the whole stock, which must cover the demand of all orders.

    Without `fixing`, all articles count as scattered.
    """
    supplies = sources_of(instance, sites)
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
    return Demand(pack(fixed, sites.size), *flatten(lines), *flatten(sources))


def scattered_sources(instance: Instance, sites: Sites) -> list[tuple[str, int, int]]:
    """The SKU, spot and supply of each row of `Demand.sources`."""
    return [
        (sku, spot, units)
        for sku, supply in sources_of(instance, sites).items()
        if len(supply) > 1
        for spot, units in sorted(supply.items())
    ]
