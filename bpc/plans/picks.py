"""Turns tours into pick lists: which bin serves which line, in walking order."""

from bpc.plans.result import Batch, Pick
from bpc.plans.stock import Plan, withdraw
from instances.model import Instance
from pricing.routing.sites import Sites


def list_picks(instance: Instance, sites: Sites, plan: Plan) -> tuple[Batch, ...]:
    ranks = {
        orders: {point: rank for rank, point in enumerate(tour.stops)}
        for orders, tour in plan.items()
    }
    withdrawals, _ = withdraw(instance, ranks)
    batches = []
    for orders, tour in plan.items():
        left, picks = withdrawals[orders], []
        for order in (instance.orders[index] for index in orders):
            for sku, lacking in order.lines:
                for at in instance.locations_of[sku]:
                    if units := min(lacking, left[at]):
                        picks.append(Pick(order.id, sku, at.bin, at.x, at.y, units))
                        lacking -= units
                        left[at] -= units
        picks.sort(key=lambda pick: (ranks[orders][pick.x, pick.y], pick.bin, pick.sku))
        ids = tuple(instance.orders[index].id for index in orders)
        batches.append(Batch(ids, sites.to_length(tour.units), tuple(picks), tour.path))
    return tuple(batches)
