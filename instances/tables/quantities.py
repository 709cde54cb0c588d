"""How much is ordered and how much is in stock, in one unit for each SKU."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from instances.errors import listing, shown
from instances.tables.numbers import Amount, Numbers, as_model_amount
from instances.tables.table import Table

_PIECES = re.compile(r"ea|each|pcs?|pce|pieces?|units?|unit\(s\)|nos?|st|stk|stck|stück|stueck")
_PACKS = (
    r"box(es)?|bx|packs?|pk|packung|bags?|dozen|dz",
    r"cases?|cs|cartons?|ctn|karton|crates?",
    r"pallets?|pal|plt|palette",
)
_IN_BASE_UNITS = re.compile(r"\bbase\b|basis|stock (qty|uom)", re.IGNORECASE)


@lru_cache(maxsize=256)
def unit_key(name: str) -> str:
    """EA, pcs and Nos are one unit."""
    key = name.casefold().rstrip(".")
    return "piece" if _PIECES.fullmatch(key) else key


def ordered_amounts(table: Table, numbers: Numbers) -> Sequence[Amount | None]:
    """In each row's own unit."""
    if "quantity" not in table.roles:
        return _less(table, numbers, [1] * len(table.rows), "shipped")
    return _less(table, numbers, numbers.quantities("quantity"), "shipped")


def stocked_amounts(table: Table, numbers: Numbers) -> Sequence[Amount | None]:
    """In each row's own unit. None is no limit, and stock that is overdrawn is negative."""
    if "stock" not in table.roles:
        return [None] * len(table.rows)
    stocks = numbers.quantities("stock", may_be_empty=True, may_be_negative=True)
    return _less(table, numbers, stocks, "reserved")


def _less(
    table: Table, numbers: Numbers, amounts: Sequence[Amount | None], role: str
) -> Sequence[Amount | None]:
    if role not in table.roles:
        return amounts
    return [
        as_model_amount(max(0, amount - gone)) if amount and gone else amount
        for amount, gone in zip(amounts, numbers.quantities(role, may_be_empty=True), strict=True)
    ]


class Units:
    """A factor that any row gives for a SKU's unit holds wherever none is given."""

    def __init__(self, tables: Sequence[Table], decimal: str | None) -> None:
        self._tables = tables
        self._factors: dict[tuple[str, str], Decimal] = {}
        self._own: dict[tuple[object, int], Decimal] = {}
        self._base: dict[str, str] = {}
        for table in tables:
            if "factor" in table.roles:
                self._learn(table, Numbers(table, decimal))
        self._doubted: dict[str, str] = {}
        """By SKU, an ordered pack that its factor cannot turn into the stock's."""
        if self._own:
            self._find_bases()

    def _find_bases(self) -> None:
        stocked: dict[str, dict[str, str]] = {}
        for table in self._tables:
            for sku, unit in _pairs(table):
                if (factor := self._factors.get((sku, unit_key(unit)))) == 1:
                    self._base.setdefault(sku, unit)
                elif factor is None and "order" not in table.roles:
                    stocked.setdefault(sku, {}).setdefault(unit_key(unit), unit)
            for index in table.columns.claimants(table.own_headings, "unit"):
                if _IN_BASE_UNITS.search(table.headings[index]):
                    named = zip(table.texts("sku"), table.cells(index), strict=True)
                    self._base |= (pair for pair in named if pair[1])
        for sku, unit in _pairs(self._tables[0]):
            if sku in self._base or self._factors.get((sku, unit_key(unit)), 0) <= 1:
                continue
            # A box does not hold several cases.
            if any(0 < _pack_size(unit_key(unit)) <= _pack_size(at) for at in stocked.get(sku, ())):
                self._doubted.setdefault(sku, unit)
        for sku, units in stocked.items():
            if len(units) == 1 and sku not in self._doubted:
                self._base.setdefault(sku, *units.values())

    def _learn(self, table: Table, numbers: Numbers) -> None:
        factors = numbers.amounts("factor", may_be_empty=True)
        rows = zip(table.texts("sku"), table.notes("unit"), factors, table.lines, strict=True)
        for sku, unit, factor, line in rows:
            if factor:
                self._own[table.source, line] = factor
                if unit:
                    self._factors.setdefault((sku, unit_key(unit)), factor)

    def base_of(self, sku: str) -> str:
        return self._base.get(sku, "")

    def factors(self, table: Table, role: str) -> list[Amount] | None:
        """For each row's quantity or stock. None if nothing is converted."""
        if not self._own or (role in table.roles and _IN_BASE_UNITS.search(table.heading(role))):
            return None
        rows = zip(table.texts("sku"), table.notes("unit"), table.lines, strict=True)
        return [
            self._own.get((table.source, line)) or self._factors.get((sku, unit_key(unit)), 1)
            for sku, unit, line in rows
        ]

    def warn_of_mixtures(self) -> None:
        """Of SKUs that are counted in several units, with no factor between them."""
        named = (set(table.notes("unit")) for table in self._tables if "unit" in table.roles)
        if not self._own and len({unit_key(unit) for own in named for unit in own if unit}) < 2:
            return
        units: dict[str, dict[str, str]] = {sku: {} for sku in set(self._tables[0].texts("sku"))}
        for table in self._tables:
            for sku, unit in _pairs(table):
                if sku in units and (sku, unit_key(unit)) not in self._factors:
                    units[sku].setdefault(unit_key(unit), unit)
        for sku, own in units.items():
            if own and (other := self._base.get(sku) or self._doubted.get(sku)):
                own.setdefault(unit_key(other), other)
        if mixed := sorted(sku for sku, own in units.items() if len(own) > 1):
            table = next(table for table in self._tables if "unit" in table.roles)
            names = listing([*map(shown, units[mixed[0]].values())])
            remedy = "give each unit its factor" if self._own else "say --column factor=HEADING"
            table.source.warn(
                f"SKU {shown(mixed[0])} comes in {names} "
                f"by the column {shown(table.heading('unit'))} ({len(mixed):,} such in all). Its "
                "lines stay apart on the pick lists, but any unit counts as one against stock and "
                f"carts. To convert them, {remedy}.",
                table.header_line,
            )


def _pack_size(unit: str) -> int:
    """Larger packs rank higher, and what is no pack is 0."""
    return next((size for size, names in enumerate(_PACKS, 1) if re.fullmatch(names, unit)), 0)


def _pairs(table: Table) -> Iterator[tuple[str, str]]:
    """Each SKU with each of its units."""
    if "unit" in table.roles:
        pairs = dict.fromkeys(zip(table.texts("sku"), table.notes("unit"), strict=True))
        yield from (pair for pair in pairs if pair[1])


def converted(
    amounts: Sequence[Amount | None], factors: Sequence[Amount] | None
) -> Sequence[Amount | None]:
    if factors is None:
        return amounts
    return [
        amount and as_model_amount(amount * factor)
        for amount, factor in zip(amounts, factors, strict=True)
    ]


def with_packs_apart(orders: Table, locations: Table) -> tuple[Table, Table]:
    """A SKU that is stocked by the box and by the piece is two articles, for want of a factor."""
    tables = orders, locations
    if any("unit" not in table.roles or "factor" in table.roles for table in tables):
        return tables
    stocked: dict[str, dict[str, str]] = {}
    for sku, unit in _pairs(locations):
        stocked.setdefault(sku, {}).setdefault(unit_key(unit), unit)
    apart = {sku for sku in set(orders.texts("sku")) if len(stocked.get(sku, ())) > 1}
    for table in tables if apart else ():
        rows = set(zip(table.texts("sku"), table.notes("unit"), strict=True))
        apart -= {sku for sku, unit in rows if unit_key(unit) not in stocked.get(sku, ())}
    if not apart:
        return tables

    def renamed(table: Table) -> Table:
        rows = zip(table.texts("sku"), table.notes("unit"), strict=True)
        skus = [f"{s} ({stocked[s][unit_key(unit)]})" if s in apart else s for s, unit in rows]
        return table.with_column("sku", skus)

    return renamed(orders), renamed(locations)
