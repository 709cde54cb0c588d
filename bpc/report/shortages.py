"""What the stock lacks, and who wants it."""

from collections import Counter, defaultdict
from typing import NamedTuple

from instances.model import Instance, from_ticks, to_ticks


class Shortage(NamedTuple):
    sku: str
    bin: str
    """That orders keep, or empty for the SKU's whole stock."""
    ordered: float
    stock: float
    missing: float
    orders: list[str]


def shortages_of(instance: Instance) -> list[Shortage]:
    wanted: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for order in instance.orders:
        for sku, quantity in order.lines:
            wanted[sku, ""][order.id] += to_ticks(quantity)
        for sku, name, quantity in order.kept_bins:
            wanted[sku, name][order.id] += to_ticks(quantity)
    shortages = []
    for (sku, name), orders in wanted.items():
        stocks = [at.stock for at in instance.locations_of[sku] if name in ("", at.bin)]
        ordered, stock = orders.total(), sum(to_ticks(units or 0) for units in stocks)
        if None not in stocks and stock < ordered:
            amounts = from_ticks(ordered), from_ticks(stock), from_ticks(ordered - stock)
            shortages.append(Shortage(sku, name, *amounts, list(orders)))
    return shortages
