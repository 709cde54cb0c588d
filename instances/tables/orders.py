"""Orders from the rows of their lines."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from instances.cart_limits import overloads
from instances.errors import InputError, listing, shown
from instances.model import Location, Order
from instances.size_limits import ORDERS
from instances.tables.promises import Promises
from instances.tables.sizes import SkuRows, line_sizes
from instances.tables.splitting import SizedLine, split_order

_Sizes = Sequence[Decimal | None] | None


class OrderLines:
    """The columns of the orders table. Rows of one order and SKU add up."""

    def __init__(self, rows: SkuRows, locations: SkuRows | None, promises: Promises) -> None:
        self._promises = promises
        table = self._table = rows.table
        self._skus = rows.skus
        self._rows_of: dict[str, list[int]] = {}
        names = table.ids("order")
        self._quantities: Sequence[int | None] = (
            rows.numbers.counts("quantity", 1) if "quantity" in table.roles else [1] * len(names)
        )
        self.weights = line_sizes("weight", rows, self._quantities, locations)
        self.volumes = line_sizes("volume", rows, self._quantities, locations)
        for row, name in enumerate(names):
            if name and self._skus[row] and self._quantities[row]:
                self._rows_of.setdefault(name, []).append(row)

    def check_placed(self, placed: Iterable[str | None]) -> None:
        known = set(placed)
        if not (unknown := set(self._skus) - known):
            return
        alike = {_likeness(sku): sku for sku in sorted(filter(None, known))}
        for sku, line in zip(self._skus, self._table.lines, strict=True):
            if sku and sku in unknown:
                remedy = "Add one, or correct the SKU."
                if twin := alike.get(_likeness(sku)):
                    remedy = f"If {shown(twin)} is meant, write it the same way in both places."
                message = f"SKU {shown(sku)} has no location. {remedy}"
                self._table.faults.add(self._table.source, line, "unknown", message, shown(sku))

    def orders(
        self, limits: Mapping[str, float], locations: Sequence[Location], *, split: bool
    ) -> list[Order]:
        table, taken = self._table, set(self._rows_of)
        points = {each.sku: _position(each) for each in reversed(locations)} if split else {}
        orders, cut, repeats = list[Order](), [], []
        for name, rows in self._rows_of.items():
            ORDERS.check(len(orders), table.lines[rows[0]])  # splitting makes more
            try:
                order = self._order(name, rows)
                if len(order.lines) < len(rows):
                    repeats += self._repeats(rows)
                if not (excess := overloads(limits, [order])):
                    orders.append(order)
                elif split:
                    # Aisle by aisle, so that each part keeps to one stretch of the warehouse.
                    lines = sorted(
                        map(self._sized, rows), key=lambda each: points.get(each.sku, ())
                    )
                    orders += (
                        replace(part, due=order.due, customer=order.customer)
                        for part in split_order(name, lines, limits, taken)
                    )
                    cut.append(shown(name))
                else:
                    raise InputError(
                        f"order {shown(name)} {', and '.join(excess)}. "
                        "Raise the limit, or use --split-orders."
                    )
            except InputError as error:
                line = table.lines[rows[0]]
                table.faults.add(table.source, line, "size", error.message, f"order {shown(name)}")
        if repeats:
            table.source.warn(
                f"this row repeats an earlier one, and their quantities add up ({len(repeats)} "
                "such in all). Remove any that were exported twice.",
                min(repeats),
            )
        if cut:
            table.source.warn(f"split to fit the cart: order {listing(cut)}.")
        self._warn_of_twins()
        return orders

    def _order(self, name: str, rows: Sequence[int]) -> Order:
        lines: dict[str, int] = {}
        for row in rows:
            sku = self._skus[row] or ""
            lines[sku] = lines.get(sku, 0) + (self._quantities[row] or 0)
        weight = None if self.weights is None else _total(self.weights, rows)
        due, customer = self._promises.due.get(name), self._promises.customers.get(name)
        return Order(name, lines, weight, _total(self.volumes, rows), due, customer)

    def _sized(self, row: int) -> SizedLine:
        quantity = self._quantities[row] or 1
        weight = quantity if self.weights is None else self.weights[row]
        volume = self.volumes[row] if self.volumes else 0
        totals = {"capacity": weight, "max_items": quantity, "max_volume": volume}
        unit = {key: Fraction(total or 0) / quantity for key, total in totals.items()}
        return SizedLine(self._skus[row] or "", quantity, unit)

    def _repeats(self, rows: Sequence[int]) -> list[int]:
        table = self._table
        firsts: dict[tuple[str, ...], int] = {}
        return [
            table.lines[row]
            for row in rows
            if firsts.setdefault(tuple(table.rows[row]), row) != row
        ]

    def _warn_of_twins(self) -> None:
        firsts: dict[str, str] = {}
        for name, rows in self._rows_of.items():
            if (first := firsts.setdefault(name.casefold(), name)) != name:
                self._table.source.warn(
                    f"{shown(name)} and {shown(first)} count as two orders. "
                    "If they are one, write both in the same letter case.",
                    self._table.lines[rows[0]],
                )
                return


def _position(at: Location) -> tuple[object, ...]:
    return at.floor or "", at.x or 0, at.y or 0, at.node or ""


def _total(sizes: _Sizes, rows: Sequence[int]) -> float:
    return float(sum(sizes[row] or 0 for row in rows)) if sizes else 0


def _likeness(sku: str) -> str:
    """What is left of an id after a spreadsheet or a typist has had it."""
    return re.sub(r"^'?0*|[.,]0+$|\s", "", sku.casefold())
