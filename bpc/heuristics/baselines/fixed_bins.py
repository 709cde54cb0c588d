"""The sequential practice for scattered storage: each article's bin is chosen before batching."""

from dataclasses import replace

from instances.demand import demand_by_sku
from instances.model import Instance, Location, to_ticks


def fix_bins(instance: Instance) -> Instance:
    """Each ordered article keeps its bin nearest to the depot, and the next if that runs out."""
    layout = instance.layout
    depot_x, front = map(to_ticks, layout.depot_junction)
    doors = [
        (to_ticks(x), to_ticks(way))
        for x, way in zip(layout.aisles, layout.depot_distances, strict=False)
    ] or [(depot_x, 0)]
    way_to = {x: min(way + abs(to_ticks(x) - door) for door, way in doors) for x in layout.aisles}

    def distance(at: Location) -> int:
        return way_to[at.x] + abs(to_ticks(at.y) - front)

    kept = []
    for sku, lacking in demand_by_sku(instance).items():
        for at in sorted(instance.locations_of[sku], key=lambda at: (at.stock == 0, distance(at))):
            if lacking > 0:
                kept.append(at)
                lacking -= lacking if at.stock is None else at.stock
    return replace(instance, locations=tuple(kept))
