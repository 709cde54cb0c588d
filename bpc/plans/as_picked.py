"""The plan that a table lists pick by pick: from bin to bin, each time by the shortest way."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from bpc.plans.batch_table import BatchTable, unmarked
from bpc.plans.listed_picks import ListedPick
from bpc.plans.result import Batch, Pick, Result, place_of
from instances.errors import InputError, shown
from instances.model import Instance, Location
from instances.values import from_ticks, to_ticks
from pricing.routing.engine import sites_of
from pricing.routing.sites import Sites
from pricing.routing.tour import Tour
from pricing.routing.tracing import traced
from pricing.routing.ways import BARRED, FINISH, START, Ways, leg

AS_PICKED = "as-picked"
"""In place of a routing policy."""


def plan_as_picked(instance: Instance, table: BatchTable) -> Result | None:
    """None if the table lists no picks. Whether they fill the orders is for the checker to say."""
    if not (listed := table.picks()):
        return None
    wanted = {order.id: dict(order.lines) for order in instance.orders}
    picks = [list(_picks(instance, wanted, rows)) for rows in listed]
    sites = sites_of(instance)
    ways = sites.ways()
    tours = traced(instance.layout, (_tour(sites, ways, own) for own in picks))
    batches = tuple(
        Batch(tuple(orders), sites.to_length(tour.units), tuple(own), tour.path, nodes=tour.nodes)
        for orders, own, tour in zip(table.batches, picks, tours, strict=True)
    )
    cost = sites.to_length(sum(tour.units for tour in tours))
    return Result("feasible", AS_PICKED, cost, None, 0.0, batches)


def _picks(
    instance: Instance, wanted: dict[str, dict[str, float]], rows: Iterable[ListedPick]
) -> Iterator[Pick]:
    """A row without a quantity takes all that its line still lacks."""
    bin_of: dict[tuple[str, str], Location] = {}
    for row in rows:
        lacking = wanted[row.order]
        for at in _bins(instance, lacking, row):
            first = bin_of.setdefault((row.order, at.sku), at)
            if row.quantity is None and first is not at:
                raise InputError(
                    f"order {shown(row.order)} takes SKU {shown(at.sku)} from several bins, "
                    "and no quantity says how much from each.",
                    line=row.line,
                )
            units = to_ticks(lacking[at.sku] if row.quantity is None else row.quantity)
            lacking[at.sku] = from_ticks(to_ticks(lacking[at.sku]) - units)
            if units > 0:
                yield Pick(row.order, at.sku, at.bin, at.x, at.y, from_ticks(units), at.node)


def _bins(instance: Instance, skus: dict[str, float], row: ListedPick) -> list[Location]:
    """A row without a SKU stands for all of its order's that lie in the bin."""
    sku, order = unmarked(row.sku, skus), f"order {shown(row.order)}"
    if row.quantity == 0 or (sku not in skus and not row.bin):
        return []  # nothing to walk to, as for postage
    if sku and sku not in skus:
        raise InputError(f"{order} does not ask for SKU {shown(sku)}.", line=row.line)
    stored = [at for each in ([sku] if sku else skus) for at in instance.locations_of[each]]
    name = unmarked(row.bin, {at.bin for at in stored})
    if named := [at for at in stored if at.bin == name]:
        return named
    if not name and len(stored) == 1:
        return stored
    what = f"SKU {shown(sku)}" if sku else f"any SKU of {order}"
    cause = f"bin {shown(name)} does not hold {what}." if name else f"{what} needs its bin."
    raise InputError(cause, line=row.line)


def _tour(sites: Sites, ways: Ways, picks: Sequence[Pick]) -> Tour:
    stops = tuple(place for place, _ in groupby(picks, place_of))
    points = [START, *(int(ways.number[sites.spot_at[at]]) for at in stops), FINISH]
    legs = [leg(ways, one, other) for one, other in pairwise(points)]
    if max(legs) >= BARRED:
        raise InputError(f"no way leads through the bins of order {shown(picks[0].order)}'s batch.")
    return Tour(sum(legs), (), stops)
