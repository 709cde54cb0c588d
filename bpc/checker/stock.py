"""Holds a plan against the stock: what bins hold, which are kept, and the turns of lots.

Quantities count in ticks.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from bpc.plans.result import Batch
from instances.errors import shown
from instances.model import Instance, Location, from_ticks, to_ticks

_Bin = tuple[str, str]
"""A SKU and a bin's name."""


def has_enough(instance: Instance) -> bool:
    wanted, held = Counter[str](), defaultdict[str, float](int)
    for order in instance.orders:
        wanted.update({sku: to_ticks(units) for sku, units in order.lines})
    for at in instance.locations:
        held[at.sku] += _ticks(at.stock)
    kept = _kept(instance)
    is_kept = all(kept[at.sku, at.bin] <= _ticks(at.stock) for at in instance.locations)
    return is_kept and all(ticks <= held[sku] for sku, ticks in wanted.items())


def divisible_skus(instance: Instance) -> set[str]:
    """Those of which the instance itself has a fraction somewhere."""
    skus = {at.sku for at in instance.locations if (at.stock or 0) % 1}
    skus |= {at.sku for at in instance.locations for _, units in at.lots if (units or 0) % 1}
    skus |= {sku for order in instance.orders for sku, units in order.lines if units % 1}
    return skus | {
        sku for order in instance.orders for sku, _, units in order.kept_bins if units % 1
    }


def stock_faults(instance: Instance, batches: Sequence[Batch]) -> Iterator[str]:
    taken, by_order = Counter[_Bin](), Counter[tuple[str, str, str]]()
    for pick in (pick for batch in batches for pick in batch.picks):
        taken[pick.sku, pick.bin] += (ticks := to_ticks(pick.quantity))
        by_order[pick.order, pick.sku, pick.bin] += ticks
    for at in instance.locations:
        if at.stock is not None and (ticks := taken[at.sku, at.bin]) > to_ticks(at.stock):
            yield (
                f"bin {shown(at.bin)} holds {at.stock} of SKU {shown(at.sku)}, "
                f"but the plan takes {from_ticks(ticks)}"
            )
    for order in instance.orders:
        for sku, name, units in order.kept_bins:
            if (ticks := by_order[order.id, sku, name]) < to_ticks(units):
                yield (
                    f"order {shown(order.id)} keeps {units} of SKU {shown(sku)} in bin "
                    f"{shown(name)}, but takes {from_ticks(ticks)} there"
                )
    kept = _kept(instance)
    for sku in dict.fromkeys(at.sku for at in instance.locations if at.lots):
        yield from _turn_faults(instance.locations_of[sku], taken, kept)


def _turn_faults(
    bins: Sequence[Location], taken: Counter[_Bin], kept: Counter[_Bin]
) -> Iterator[str]:
    """Each bin gives its oldest stock first, and of that first what is kept."""
    left, chosen = [], []
    for at in bins:
        gone, reserved, before = taken[at.sku, at.bin], kept[at.sku, at.bin], 0.0
        for turn, units in *at.lots, (math.inf, None):
            after = min(before + _ticks(units), _ticks(at.stock))
            if after > max(before, gone):
                left.append((turn, at.bin))
            if min(after, gone) > max(before, reserved):
                chosen.append((turn, at.bin))
            before = after
    if left and chosen and min(left)[0] < max(chosen)[0]:
        yield (
            f"the plan takes SKU {shown(bins[0].sku)} from bin {shown(max(chosen)[1])}, "
            f"but leaves older stock in bin {shown(min(left)[1])}"
        )


def _kept(instance: Instance) -> Counter[_Bin]:
    kept = Counter[_Bin]()
    for order in instance.orders:
        kept.update({(sku, name): to_ticks(units) for sku, name, units in order.kept_bins})
    return kept


def _ticks(stock: float | None) -> float:
    return math.inf if stock is None else to_ticks(stock)
