"""The wave as the solver counts it: whole units, and no rules on stock but what bins hold.

A kept bin becomes an article of its own, and fractions count in a smaller unit. Of lots that leave
in turn, the demand settles which are emptied, which may be broken into, and which stay.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from instances.cart_limits import LINES
from instances.model import Instance, Location, Order, OrderLine, has_stock_rules
from instances.order import KeptBin
from instances.values import TICKS_PER_UNIT, freeze, from_ticks, to_ticks

_Bin = tuple[str, str]
"""A SKU and a bin's name."""


class Origin(NamedTuple):
    sku: str
    bin: str
    ticks: int
    """Of one counted unit."""
    is_owed: bool = False
    """All of its stock must leave."""


class _Share(NamedTuple):
    """What may leave a bin, in ticks."""

    at: Location
    ticks: float
    is_owed: bool = False


class _CountedOrder(Order):
    @property
    def items(self) -> int:
        return int(vars(self)["_items"])


class _Counted(Instance):
    origins: dict[_Bin, Origin]
    spare: dict[str, int]


def origin_of(instance: Instance, at: Location) -> Origin:
    known = instance.origins.get((at.sku, at.bin)) if isinstance(instance, _Counted) else None
    return known or Origin(at.sku, at.bin, TICKS_PER_UNIT)


def spare_units(instance: Instance) -> Mapping[str, int]:
    """By SKU with bins that are owed: what all its other bins may give together."""
    return instance.spare if isinstance(instance, _Counted) else {}


def as_counted(instance: Instance) -> Instance:
    """The stock must suffice."""
    if isinstance(instance, _Counted) or not has_stock_rules(instance):
        return instance
    counted = object.__new__(_Counted)  # all of it is valid already
    vars(counted).update(vars(instance), origins={}, spare={})
    vars(counted).pop("locations_of", None)
    (free, kept), locations = _demand(instance), list[Location]()
    unit = defaultdict[str, int](lambda: TICKS_PER_UNIT)
    for order in instance.orders:
        for sku, units in (*order.lines, *((one.sku, one.quantity) for one in order.kept_bins)):
            unit[sku] = math.gcd(unit[sku], to_ticks(units))
    for sku, wanted in free.items():
        bins = instance.locations_of[sku]
        shares = _shares(bins, wanted, kept)
        unit[sku] = math.gcd(unit[sku], *(int(one.ticks) for one in shares if one.ticks < wanted))
        if owed := sum(one.ticks for one in shares if one.is_owed):
            counted.spare[sku] = int(wanted - owed) // unit[sku]
        named = [(sku, one.at.bin + "\0" * one.is_owed, one) for one in shares]
        named += [
            (_kept_sku(sku, at.bin), at.bin, _Share(at, math.inf))
            for at in bins
            if (sku, at.bin) in kept
        ]
        for article, name, (at, ticks, is_owed) in named:
            stock = None if ticks >= wanted else int(ticks) // unit[sku]
            locations.append(part := copy(at))
            freeze(part, sku=article, bin=name, stock=stock, lots=())
            counted.origins[article, name] = Origin(sku, at.bin, unit[sku], is_owed)
    orders = tuple(_counted_order(order, unit) for order in instance.orders)
    freeze(counted, locations=tuple(locations), orders=orders)
    return counted


def on_one_cart(instance: Instance) -> Instance:
    """Without all that limits a cart."""
    orders = instance.orders
    if not (instance.limits or instance.boxes or any(order.group for order in orders)):
        return instance
    orders = tuple(replace(order, group="") if order.group else order for order in orders)
    return Instance(
        instance.layout,
        instance.locations,
        orders,
        name=instance.name,
        paperwork=instance.paperwork,
    )


def with_owed_bins_kept(instance: Instance) -> Instance:
    """For a single tour, on which it is all one which order gets the lots that must leave."""
    if not any(at.lots for at in instance.locations):
        return instance
    (free, kept), owed = _demand(instance), dict[str, Counter[str]]()
    for sku, wanted in free.items():
        if any(at.lots for at in instance.locations_of[sku]):
            shares = _shares(instance.locations_of[sku], wanted, kept)
            owed[sku] = Counter({one.at.bin: int(one.ticks) for one in shares if one.is_owed})
    if not any(owed.values()):
        return instance
    orders = []
    for order in instance.orders:
        further = []
        for sku, lacking in _free_ticks(order).items():
            for name, ticks in (+owed.get(sku, Counter())).items():
                if taken := min(ticks, lacking):
                    further.append(KeptBin(sku, name, from_ticks(taken)))
                    owed[sku][name], lacking = ticks - taken, lacking - taken
        orders.append(replace(order, kept_bins=(*order.kept_bins, *further)))
    return replace(instance, orders=tuple(orders))


def _kept_sku(sku: str, name: str) -> str:
    return f"{sku}\0{name}"


def _free_ticks(order: Order) -> dict[str, int]:
    """By SKU: what the order may take from any bin."""
    free = {sku: to_ticks(units) for sku, units in order.lines}
    for sku, _, units in order.kept_bins:
        free[sku] -= to_ticks(units)
    return free


def _demand(instance: Instance) -> tuple[Counter[str], Counter[_Bin]]:
    """In ticks: what may come from any bin, and what must come from a certain one."""
    free, kept = Counter[str](), Counter[_Bin]()
    for order in instance.orders:
        free.update(_free_ticks(order))
        kept.update({(sku, name): to_ticks(units) for sku, name, units in order.kept_bins})
    return free, kept


def _counted_order(order: Order, unit: Mapping[str, int]) -> Order:
    if not order.kept_bins and all(unit[sku] == TICKS_PER_UNIT for sku, _ in order.lines):
        return order
    lines = [OrderLine(sku, n // unit[sku]) for sku, n in _free_ticks(order).items() if n]
    for sku, name, units in order.kept_bins:
        lines.append(OrderLine(_kept_sku(sku, name), to_ticks(units) // unit[sku]))
    loads = tuple(({LINES: len(order.lines)} | dict(order.loads)).items())
    counted = object.__new__(_CountedOrder)
    vars(counted).update(vars(order), lines=tuple(lines), kept_bins=(), loads=loads)
    vars(counted)["_items"] = order.items
    return counted


def _lots(at: Location, kept: float) -> Iterator[tuple[float, float]]:
    """The turn and ticks of each, once what is kept has left the oldest."""
    lots = [(turn, math.inf if units is None else to_ticks(units)) for turn, units in at.lots]
    rest = math.inf if at.stock is None else to_ticks(at.stock) - sum(ticks for _, ticks in lots)
    for turn, ticks in *lots, (math.inf, rest):
        if ticks > kept:
            yield turn, ticks - kept
        kept = max(0, kept - ticks)


def _shares(bins: Sequence[Location], wanted: int, kept: Mapping[_Bin, int]) -> list[_Share]:
    """Bins are owed only where their stock alone cannot say what must leave."""
    by_turn: dict[float, dict[int, float]] = defaultdict(lambda: defaultdict(int))
    for index, at in enumerate(bins):
        for turn, ticks in _lots(at, kept.get((at.sku, at.bin), 0)):
            by_turn[turn][index] += ticks
    emptied: dict[int, float] = defaultdict(int)
    lacking: float = wanted
    for turn in sorted(by_turn):
        lots = by_turn[turn]
        if lacking and len(lots) > 1 and sum(lots.values()) > lacking:
            owed = [_Share(bins[index], ticks, True) for index, ticks in emptied.items() if ticks]
            return owed + [_Share(bins[index], min(lots[index], lacking)) for index in lots]
        for index, ticks in lots.items():
            taken = min(ticks, lacking)
            emptied[index], lacking = emptied[index] + taken, lacking - taken
    return [_Share(bins[index], ticks) for index, ticks in emptied.items() if ticks]
