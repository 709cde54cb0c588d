"""Turns tours into pick lists: which bin serves which line, in walking order."""

from bpc.result import Batch, Pick
from bpc.standing import Plan
from instances.model import Instance
from pricing.routing.grid import Grid


def list_picks(instance: Instance, grid: Grid, plan: Plan) -> tuple[Batch, ...]:
    stock = {(location.sku, location.bin): location.stock for location in instance.locations}
    batches = []
    for orders, tour in plan.items():
        rank = {point: index for index, point in enumerate(tour.stops)}
        picks = []
        for order in (instance.orders[index] for index in orders):
            for sku, lacking in order.lines:
                on_tour = [at for at in instance.locations_of[sku] if (at.x, at.y) in rank]
                for at in sorted(on_tour, key=lambda at: rank[at.x, at.y]):
                    left = stock[sku, at.bin]
                    taken = lacking if left is None else min(lacking, left)
                    if taken:
                        picks.append(Pick(order.id, sku, at.bin, at.x, at.y, taken))
                        lacking -= taken
                        stock[sku, at.bin] = None if left is None else left - taken
        picks.sort(key=lambda pick: rank[pick.x, pick.y])
        ids = tuple(instance.orders[index].id for index in orders)
        batches.append(Batch(ids, grid.to_length(tour.units), tuple(picks), tour.path))
    return tuple(batches)
