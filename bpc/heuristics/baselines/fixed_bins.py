"""The sequential practice for scattered storage: each article's bin is chosen before batching."""

from dataclasses import replace

from instances.demand import demand_by_sku
from instances.model import Instance
from pricing.routing.engine import sites_of


def fix_bins(instance: Instance) -> Instance:
    """Each ordered article keeps its bin nearest to the depot, and the next if that runs out."""
    away, kept = sites_of(instance).from_depot(), []
    for sku, lacking in demand_by_sku(instance).items():
        for at in sorted(
            instance.locations_of[sku], key=lambda at: (at.stock == 0, away[at.place])
        ):
            if lacking > 0:
                kept.append(at)
                lacking -= lacking if at.stock is None else at.stock
    return replace(instance, locations=tuple(kept))
