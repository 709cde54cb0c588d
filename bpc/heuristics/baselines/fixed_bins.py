"""The sequential practice for scattered storage: each article's bin is chosen before batching."""

from dataclasses import replace

from instances.demand import demand_by_sku
from instances.model import Instance, Location
from pricing.routing.engine import sites_of


def fix_bins(instance: Instance) -> Instance:
    """Each ordered article keeps its bin nearest to the depot, and the next if that runs out.

    Kept bins and lots that leave in turn go before that.
    """
    away, kept = sites_of(instance).from_depot(), list[Location]()
    bound = {one.sku for order in instance.orders for one in order.kept_bins}
    for sku, lacking in demand_by_sku(instance).items():
        if sku in bound or any(at.lots for at in instance.locations_of[sku]):
            kept += instance.locations_of[sku]
            continue
        for at in sorted(
            instance.locations_of[sku], key=lambda at: (at.stock == 0, away.get(at.place, 0))
        ):
            if lacking > 0:
                kept.append(at)
                lacking -= lacking if at.stock is None else at.stock
    return replace(instance, locations=tuple(kept))
