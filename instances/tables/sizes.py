"""The weight or the volume of each order line."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from instances.errors import shown
from instances.tables.numbers import Amount, Numbers
from instances.tables.table import Table


class SkuRows(NamedTuple):
    """A table with its SKUs and numbers, which several readers need."""

    table: Table
    skus: Sequence[str | None]
    numbers: Numbers


def line_sizes(
    measure: str,
    orders: SkuRows,
    asked: Sequence[Amount | None],
    quantities: Sequence[Amount | None],
    locations: SkuRows | None,
) -> Sequence[Decimal | None] | None:
    """The "weight" or "volume" of each row of `orders`, if any column gives it.

    Of what a row has `asked` for, only its quantity is picked.
    """
    table = orders.table
    if f"line_{measure}" in table.roles:
        sizes = orders.numbers.amounts(f"line_{measure}")
        return [
            size * part / whole if size and part and whole and part != whole else size
            for size, part, whole in zip(sizes, quantities, asked, strict=True)
        ]
    givers = [rows for rows in (locations, orders) if rows and measure in rows.table.roles]
    if not givers:
        return None
    units = _unit_sizes(measure, givers)
    mentioned = {
        sku
        for rows in givers
        for sku, text in zip(rows.skus, rows.table.texts(measure), strict=True)
        if text
    }
    placed = set((locations or orders).skus)  # the others are reported as unknown
    for sku, quantity, line in zip(orders.skus, quantities, table.lines, strict=True):
        if sku and sku not in mentioned and sku in placed and quantity:
            mentioned.add(sku)
            message = (
                f"SKU {shown(sku)} has no {measure}. "
                f"Fill it in, or ignore that column with --column {measure}=."
            )
            table.faults.add(table.source, line, f"no {measure}", message)
    return [
        units[sku] * quantity if quantity and sku in units else None
        for sku, quantity in zip(orders.skus, quantities, strict=True)
    ]


def _unit_sizes(measure: str, givers: Sequence[SkuRows]) -> dict[str, Decimal]:
    firsts: dict[str, tuple[Decimal, Table, int]] = {}
    for table, skus, numbers in givers:
        sizes = numbers.amounts(measure, may_be_empty=True)
        for sku, size, line in zip(skus, sizes, table.lines, strict=True):
            if not sku or size is None:
                continue
            first, home, first_line = firsts.setdefault(sku, (size, table, line))
            if first != size:
                place = "" if home is table else f" of {home.source.sheet or home.source.file}"
                remedy = "Give one value for each SKU."
                if "order" in table.roles:
                    remedy += (
                        " If the column is for the whole line, say "
                        f"--column {shown(f'line_{measure}={table.heading(measure)}')}."
                    )
                message = (
                    f"a unit of SKU {shown(sku)} has the {measure} {size:f} here and {first:f} "
                    f"in line {first_line}{place}. {remedy}"
                )
                table.faults.add(table.source, line, f"unit {measure}", message)
    return {sku: first[0] for sku, first in firsts.items()}
