"""What becomes of the orders when the stock does not suffice for all."""

import math
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from itertools import compress, count

from instances.errors import listing, shown
from instances.model import Location
from instances.tables.holding import fewest_to_hold
from instances.tables.lines import Lines
from instances.tables.numbers import Amount, as_model_amount
from instances.tables.omissions import Omissions
from instances.values import DECIMALS, TICKS_PER_UNIT, from_ticks, to_ticks

_Supply = tuple[str, str]
"""A SKU in one bin, or with "" in all its bins."""


class Shortages:
    """Orders are urgent by their due dates, and then by their place in the table."""

    def __init__(
        self, lines: Lines, locations: Sequence[Location], due: Mapping[str, float]
    ) -> None:
        self._lines, self._stock = lines, dict[_Supply, int]()
        self._rows_of: dict[str, list[int]] = {}
        stock: dict[_Supply, float] = {}
        for at in locations:
            ticks = math.inf if at.stock is None else to_ticks(at.stock)
            for supply in {(at.sku, ""), (at.sku, at.bin)}:
                stock[supply] = stock.get(supply, 0) + ticks
        wanted: dict[_Supply, Amount] = {}
        totals: dict[str | None, Amount] = dict.fromkeys(lines.skus, 0)
        for sku, quantity in zip(lines.skus, lines.quantities, strict=True):
            totals[sku] += quantity or 0
        for row in compress(count(), lines.kept_bins):
            supply = self._supplies(row)[1]
            wanted[supply] = wanted.get(supply, 0) + (lines.quantities[row] or 0)
        for supply, units in ({(sku, ""): totals[sku] for sku in totals if sku} | wanted).items():
            if units * TICKS_PER_UNIT > stock.get(supply, 0):
                self._stock[supply] = int(stock.get(supply, 0))
        if self._stock:
            for row in sorted(
                lines.picked(), key=lambda row: due.get(lines.orders[row] or "", math.inf)
            ):
                self._rows_of.setdefault(lines.orders[row] or "", []).append(row)

    def settle(self, rule: str | None, omissions: Omissions) -> None:
        if not self._stock:
            return
        if rule == "hold":
            outcome = self._hold(omissions)
        elif rule == "partial":
            outcome = self._cut(omissions)
        else:
            names = [shown(name) for name, rows in self._rows_of.items() if self._needs(rows)]
            outcome = (
                f"It is wanted by order {listing(names, 10)}. To plan the rest, "
                "say --shortage hold or --shortage partial."
            )
        self._lines.table.source.warn(f"{_short_of(list(self._stock))}. {outcome}")

    def _supplies(self, row: int) -> tuple[_Supply, ...]:
        sku, name = self._lines.skus[row] or "", self._lines.kept_bins[row]
        return ((sku, ""), (sku, name)) if name else ((sku, ""),)

    def _ticks(self, row: int) -> int:
        return int((self._lines.quantities[row] or 0) * TICKS_PER_UNIT)

    def _needs(self, rows: Sequence[int]) -> dict[_Supply, int]:
        needs: dict[_Supply, int] = {}
        for row in rows:
            for supply in filter(self._stock.__contains__, self._supplies(row)):
                needs[supply] = needs.get(supply, 0) + self._ticks(row)
        return needs

    def _hold(self, omissions: Omissions) -> str:
        names, needs = list(self._rows_of), list(map(self._needs, self._rows_of.values()))
        held, is_proven = fewest_to_hold(list(map(_by_key, needs)), _by_key(self._stock))
        for at in held:
            reason = f"the order is held, as {_short_of(list(needs[at]))}"
            for row in self._rows_of[names[at]]:
                omissions.add(self._lines.table, row, reason)
                self._lines.quantities[row] = None
        doubt = "" if is_proven else " These are the fewest found, but fewer may do."
        return f"Held back: order {listing([shown(names[at]) for at in sorted(held)], 10)}.{doubt}"

    def _cut(self, omissions: Omissions) -> str:
        lines, left, cut = self._lines, dict(self._stock), dict[str, None]()
        rows = [row for own in self._rows_of.values() for row in own]
        # What is reserved in a bin is not for the lines that may be picked anywhere.
        for row in sorted(rows, key=lambda row: not lines.kept_bins[row]):
            supplies, wanted = [s for s in self._supplies(row) if s in left], self._ticks(row)
            got = min([wanted, *map(left.__getitem__, supplies)])
            for supply in supplies:
                left[supply] -= got
            if got < wanted:
                reason = f"{_short_of(supplies)}: {from_ticks(got)} of {from_ticks(wanted)} picked"
                omissions.add(lines.table, row, reason, str(from_ticks(wanted - got)))
                lines.quantities[row] = as_model_amount(Decimal(got).scaleb(-DECIMALS))
                cut[shown(lines.orders[row])] = None
        return f"Picked short: order {listing(list(cut), 10)}."


def _by_key(units: Mapping[_Supply, int]) -> dict[Hashable, int]:
    return dict(units.items())


def _short_of(supplies: Sequence[_Supply]) -> str:
    names = [shown(sku) + (f" in bin {shown(name)}" if name else "") for sku, name in supplies]
    return f"the stock of SKU {listing(names, 10)} is short"
