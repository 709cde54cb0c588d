"""Turns a plan for merged orders back into one for the user's own."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bpc.plans.result import Batch, Pick, Result
from instances.model import Order, from_ticks, to_ticks
from instances.pairs import Pairing


def unfolded(pairing: Pairing, result: Result) -> Result:
    if pairing.together:
        result = replace(result, batches=tuple(_batch(pairing, one) for one in result.batches))
    return replace(result, apart=pairing.apart, together=pairing.together)


def _batch(pairing: Pairing, batch: Batch) -> Batch:
    shares = [Counter[str]() for _ in batch.picks]
    for first in batch.orders:
        own = [each for each in zip(batch.picks, shares, strict=True) if each[0].order == first]
        _share_out(pairing.parts[first], own)
    picks = (
        replace(pick, order=order, quantity=from_ticks(ticks))
        for pick, share in zip(batch.picks, shares, strict=True)
        for order, ticks in (+share).items()
    )
    orders = (order.id for first in batch.orders for order in pairing.parts[first])
    return replace(batch, orders=tuple(orders), picks=tuple(picks))


def _share_out(orders: Sequence[Order], picks: Sequence[tuple[Pick, Counter[str]]]) -> None:
    """Fill in each pick's ticks by order: first what is kept in its bin."""
    lacking = {(at.id, sku): to_ticks(units) for at in orders for sku, units in at.lines}
    kept = {(at.id, *one[:2]): to_ticks(one.quantity) for at in orders for one in at.kept_bins}
    for is_kept in True, False:
        for pick, share in picks:
            for order in (order.id for order in orders if (order.id, pick.sku) in lacking):
                most = min(to_ticks(pick.quantity) - share.total(), lacking[order, pick.sku])
                ticks = min(most, kept.get((order, pick.sku, pick.bin), 0)) if is_kept else most
                share[order] += ticks
                lacking[order, pick.sku] -= ticks
