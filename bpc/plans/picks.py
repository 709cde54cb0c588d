"""Turns tours into pick lists: which bin serves which line, in walking order."""

from collections import Counter
from collections.abc import Iterable
from operator import itemgetter

from bpc.plans.result import Batch, Pick
from bpc.plans.stock import Plan, withdraw
from instances.model import Instance, Location, Point
from pricing.routing.sites import Sites
from pricing.routing.tracing import traced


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
    picks, rank = [], {point: place for place, point in enumerate(stops)}
    for order in (instance.orders[index] for index in batch):
        for sku, lacking in order.lines:
            for at in instance.locations_of[sku]:
                if units := min(lacking, left[at]):
                    pick = Pick(order.id, sku, at.bin, at.x, at.y, units, at.node)
                    picks.append(((rank[at.place], at.bin, sku), pick))
                    lacking -= units
                    left[at] -= units
    return tuple(pick for _, pick in sorted(picks, key=itemgetter(0)))
