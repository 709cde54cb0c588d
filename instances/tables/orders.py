"""Orders from the rows of their lines."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, repeat
from typing import NamedTuple

from instances.cart_limits import FURTHER, LINES, overloads
from instances.errors import InputError, listing, shown
from instances.model import Location, Order
from instances.paperwork import Fields, Row
from instances.size_limits import ORDERS
from instances.tables.lines import Lines
from instances.tables.loads import Load
from instances.tables.numbers import Amount, as_number
from instances.tables.promises import Promises
from instances.tables.splitting import SizedLine, fill_in_turn, names_of_parts

_Sizes = Sequence[Decimal | None] | None


class Made(NamedTuple):
    orders: list[Order]
    rows: list[Row]
    merged: list[list[int]]
    """The rows of each line that has several."""


@dataclass(frozen=True)
class OrderMaker:
    """Rows of one order and SKU add up. The sequences go by row."""

    lines: Lines
    weights: _Sizes
    volumes: _Sizes
    fields: Sequence[Fields]
    promises: Promises
    groups: Mapping[str, str]
    loads: Sequence[Load]

    def make(
        self, limits: Mapping[str, float], locations: Sequence[Location], *, split: bool
    ) -> Made:
        table, picked = self.lines.table, self.lines.picked()
        rows_of: dict[str, list[int]] = {}
        for order_id, adjacent in groupby(picked, self.lines.orders.__getitem__):
            rows_of.setdefault(order_id or "", []).extend(adjacent)
        points = {each.sku: _position(each) for each in reversed(locations)} if split else {}
        made, taken, cut = Made([], [], []), set(rows_of), set[str]()
        for name, rows in rows_of.items():
            ORDERS.check(len(made.orders), table.lines[rows[0]])  # splitting makes more
            try:
                order = self._order(name, rows)
                if len(order.lines) < len(rows):
                    made.merged.extend(self._merged(rows))
                if not (excess := overloads(limits, [order])):
                    made.orders.append(order)
                elif split:
                    # Aisle by aisle, so that each part keeps to one stretch of the warehouse.
                    rows.sort(key=lambda row: points.get(self.lines.skus[row] or "", ()))
                    self._split(order, rows, limits, taken, made)
                    cut.add(name)
                else:
                    raise InputError(
                        f"order {shown(name)} {', and '.join(excess)}. "
                        "Raise the limit, or use --split-orders."
                    )
            except InputError as error:
                line = table.lines[min(rows)]
                table.faults.add(table.source, line, "size", error.message, f"order {shown(name)}")
        self._warn_of_repeats(made.merged)
        if cut:
            names = [shown(name) for name in rows_of if name in cut]
            table.source.warn(f"split to fit the cart: order {listing(names)}.")
            picked = [row for row in picked if self.lines.orders[row] not in cut]
        self._warn_of_twins(rows_of)
        made.rows[:0] = self._rows(picked)
        return made

    def _order(self, name: str, rows: Sequence[int]) -> Order:
        skus, quantities, kept = self.lines.skus, self.lines.quantities, self.lines.kept_bins
        lines = [(skus[row] or "", quantities[row] or 0) for row in rows]
        return Order(
            name,
            lines,  # type: ignore[arg-type]  # it takes any kind of number
            None if self.weights is None else _total(self.weights, rows),
            _total(self.volumes, rows),
            self.promises.due.get(name),
            self.promises.customers.get(name),
            group=self.groups.get(name, ""),
            loads=tuple([(load.name, float(load.of(rows))) for load in self.loads]),
            kept_bins=tuple(
                [(skus[r] or "", kept[r], float(quantities[r] or 0)) for r in rows if kept[r]]
            ),
        )

    def _rows(self, rows: Sequence[int]) -> list[Row]:
        lines = self.lines
        numbers = {amount: as_number(amount) for amount in set(lines.quantities)}
        quantities = map(numbers.get, lines.quantities)
        columns = lines.orders, lines.skus, quantities, lines.table.lines, self.fields
        # Several times as fast as calling Row for each.
        every = list(map(tuple.__new__, repeat(Row), zip(*columns, lines.kept_bins, strict=True)))
        return every if len(rows) == len(every) else [every[row] for row in rows]

    def _split(
        self,
        whole: Order,
        rows: list[int],
        limits: Mapping[str, float],
        taken: set[str],
        made: Made,
    ) -> None:
        lines = self.lines
        # A fraction is not cut further.
        pieces = [
            (row, count, size)
            for row in rows
            for count, size in _whole_and_rest(lines.quantities[row] or 0)
        ]
        total = sum((count * size for _, count, size in pieces), Fraction(0))
        sized = [
            SizedLine(lines.skus[row] or "", count, self._counts(row, size, total), at)
            for at, (row, count, size) in enumerate(pieces)
        ]
        counts_lines = all(load.name != LINES for load in self.loads)
        most_lines = limits.get(FURTHER + LINES) if counts_lines else None
        parts = fill_in_turn(whole.id, sized, limits, most_lines)
        for name, part in zip(names_of_parts(whole.id, len(parts), taken), parts, strict=True):
            shares: dict[int, Fraction] = {}
            for line in part:
                row, _, size = pieces[line.source]
                shares[row] = shares.get(row, Fraction(0)) + line.quantity * size
            own = [
                Row(
                    name,
                    lines.skus[row] or "",
                    int(share) if share.denominator == 1 else float(share),
                    lines.table.lines[row],
                    self.fields[row],
                    lines.kept_bins[row],
                )
                for row, share in shares.items()
            ]
            made.orders.append(self._part(whole, own, part, limits))
            made.rows.extend(own)

    def _counts(self, row: int, size: Fraction, of_order: Fraction) -> dict[str, Fraction]:
        """What a piece of this size counts against each limit."""
        share = size / Fraction(self.lines.quantities[row] or 1)
        weight = 1 if self.weights is None else share * Fraction(self.weights[row] or 0)
        volume = share * Fraction(self.volumes[row] or 0) if self.volumes else 0
        counts = {"capacity": weight, "max_items": 1, "max_volume": volume}
        for load in self.loads:
            part = share if load.is_per_line else size / of_order
            counts[FURTHER + load.name] = part * Fraction(load.amounts[row] or 0)
        return {key: Fraction(count) for key, count in counts.items()}

    def _part(
        self, whole: Order, rows: list[Row], part: list[SizedLine], limits: Mapping[str, float]
    ) -> Order:
        def total(key: str) -> Fraction:
            return sum((line.quantity * line.unit[key] for line in part), Fraction(0))

        loads = {}
        for name, amount in whole.loads:  # a part of a tote takes a whole one
            share = total(FURTHER + name)
            rounded = math.ceil(share) if isinstance(amount, int) else round(float(share), 6)
            loads[name] = min(rounded, limits[FURTHER + name])
        return Order(
            rows[0].order,
            [(row.sku, row.quantity) for row in rows],
            None if self.weights is None else float(total("capacity")),
            float(total("max_volume")),
            whole.due,
            whole.customer,
            group=whole.group,
            loads=tuple(loads.items()),
            kept_bins=tuple((row.sku, row.kept_bin, row.quantity) for row in rows if row.kept_bin),
        )

    def _merged(self, rows: Sequence[int]) -> list[list[int]]:
        of_sku: dict[str | None, list[int]] = {}
        for row in rows:
            of_sku.setdefault(self.lines.skus[row], []).append(row)
        return [own for own in of_sku.values() if len(own) > 1]

    def _warn_of_repeats(self, merged: Sequence[Sequence[int]]) -> None:
        table, firsts = self.lines.table, dict[tuple[str, ...], int]()
        repeats = [
            table.lines[row]
            for rows in merged
            for row in rows
            if firsts.setdefault(tuple(table.rows[row]), row) != row
        ]
        if repeats:
            table.source.warn(
                f"this row repeats an earlier one, and their quantities add up ({len(repeats)} "
                "such in all). Remove any that were exported twice.",
                min(repeats),
            )

    def _warn_of_twins(self, rows_of: Mapping[str, Sequence[int]]) -> None:
        table, firsts = self.lines.table, dict[str, str]()
        for name, rows in rows_of.items():
            if (first := firsts.setdefault(name.casefold(), name)) != name:
                table.source.warn(
                    f"{shown(name)} and {shown(first)} count as two orders. "
                    "If they are one, write both in the same letter case.",
                    table.lines[min(rows)],
                )
                return


def _whole_and_rest(quantity: Amount) -> list[tuple[int, Fraction]]:
    """So many pieces of such a size."""
    whole, rest = divmod(Fraction(quantity), 1)
    return [(count, size) for count, size in ((whole, Fraction(1)), (1, rest)) if count and size]


def _position(at: Location) -> tuple[object, ...]:
    return at.floor or "", at.x or 0, at.y or 0, at.node or ""


def _total(sizes: _Sizes, rows: Sequence[int]) -> float:
    return float(sum(sizes[row] or 0 for row in rows)) if sizes else 0
