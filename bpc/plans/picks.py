"""Turns tours into pick lists: which bin serves which line, in walking order."""

from collections import Counter
from collections.abc import Iterable

from bpc.plans.result import Batch, Pick
from bpc.plans.stock import Plan, withdraw
from instances.counting import origin_of
from instances.model import Instance, Location, Point, from_ticks
from pricing.routing.sites import Sites
from pricing.routing.tracing import traced

_Key = tuple[int, str, str, str]
"""The number of the stop, the bin, the SKU and the order."""


def list_picks(instance: Instance, sites: Sites, plan: Plan) -> tuple[Batch, ...]:
    withdrawals, _ = withdraw(instance, {batch: set(tour.stops) for batch, tour in plan.items()})
    return tuple(
        Batch(
            tuple(instance.orders[order].id for order in batch),
            sites.to_length(tour.units),
            picks_from(instance, batch, withdrawals[batch], tour.stops),
            tour.path,
            nodes=tour.nodes,
        )
        for batch, tour in zip(plan, traced(instance.layout, plan.values()), strict=True)
    )


def picks_from(
    instance: Instance, batch: Iterable[int], left: Counter[Location], stops: Iterable[Point]
) -> tuple[Pick, ...]:
    """Shares out what the batch takes from each bin."""
    rank, ticks = {point: place for place, point in enumerate(stops)}, Counter[_Key]()
    where: dict[_Key, Location] = {}
    for order in (instance.orders[index] for index in batch):
        for sku, lacking in order.lines:
            for at in instance.locations_of[sku]:
                if units := min(lacking, left[at]):
                    origin = origin_of(instance, at)
                    key = rank[at.place], origin.bin, origin.sku, order.id
                    where[key], ticks[key] = at, ticks[key] + units * origin.ticks
                    lacking -= units
                    left[at] -= units
    return tuple(
        Pick(key[3], key[2], key[1], at.x, at.y, from_ticks(ticks[key]), at.node)
        for key, at in sorted(where.items(), key=lambda each: each[0][:3])
    )
