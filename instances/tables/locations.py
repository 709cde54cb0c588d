"""Where the SKUs lie, from a table of locations or from the order lines themselves."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from instances.errors import listing, shown
from instances.model import Location, with_bin_names
from instances.tables.numbers import Numbers
from instances.tables.racks import Racks
from instances.tables.table import PLACE_ROLES, BadCellError, Table

_Coordinates = Sequence[float | None]
_MANY_STRAYS = 3


class _Entry(NamedTuple):
    line: int
    location: Location
    aisle: str
    slot: str


def placed_rows(table: Table) -> Table:
    """Without the order lines that give no place, and without the bins that hold no SKU."""
    if "order" in table.roles:
        places = [table.roles[role][0] for role in PLACE_ROLES if role in table.roles]
        blank = [not row[places[0]].strip() for row in table.rows]
        return table.where(
            not suspect or any(row[index].strip() for index in places)
            for row, suspect in zip(table.rows, blank, strict=True)
        )
    if "stock" not in table.roles:
        return table
    # With stock, or with no word on it, a row without a SKU may be a merged cell: a fault.
    rows = zip(table.texts("sku"), table.texts("stock"), strict=True)
    return table.where(sku or stock != "0" for sku, stock in rows)


def read_locations(
    table: Table, skus: Sequence[str | None], numbers: Numbers, racks: Racks
) -> Sequence[Location]:
    """One location for each bin of each SKU, however often it is listed."""
    nothing = [None] * len(table.rows)
    xs, ys = _coordinates(table, numbers, racks)
    bins = table.ids("bin", may_be_empty=True) if "bin" in table.roles else nothing
    stocks = numbers.counts("stock", 0, may_be_empty=True) if "stock" in table.roles else nothing
    nearest_aisle, along_aisle = cache(racks.nearest_aisle), cache(racks.along_aisle)
    # Facing slots share a point, and are two bins all the same.
    slots = table.texts("slot") if _by_slot(table) else nothing
    entries: dict[tuple[object, ...], _Entry] = {}
    seen, repeats = set(), []
    rows = zip(skus, bins, xs, ys, slots, stocks, strict=True)
    for line, row, signs in zip(table.lines, rows, _signs(table, racks), strict=True):
        sku, name, x, y, slot, stock = row
        if row in seen:
            if stock:
                repeats.append(line)
            continue
        if not sku or x is None or y is None:
            continue
        try:
            location = Location(sku, nearest_aisle(x), along_aisle(y), name or "", stock)
        except BadCellError as error:
            table.faults.add(
                table.source, line, f"place {str(error)[0]}", f"SKU {shown(sku)}: {error}"
            )
            continue
        seen.add(row)
        key = (sku, name) if name else (sku, x, y, slot)
        first = entries.setdefault(key, _Entry(line, location, *signs))
        if first.location != location:
            table.faults.add(table.source, line, "repeat", _clash(first, location))
    if repeats and "order" not in table.roles:
        table.source.warn(
            f"this row repeats a location and its stock, which counts once ({len(repeats)} such "
            "in all). If they are separate lots, add them up in one row.",
            repeats[0],
        )
    _list_xs_if_astray(table, xs, racks)
    return _named(list(entries.values()))


def _signs(table: Table, racks: Racks) -> list[tuple[str, str]]:
    """Each row's aisle and slot as the user writes them, or "" for want of a clear column."""
    blank = [""] * len(table.rows)
    clear = {role for role, columns in table.roles.items() if len(columns) == 1}
    if "order" in table.roles:  # beside a y, an order line's "Position" is only its number
        clear.discard("slot")
    aisles = table.texts("aisle") if _by_aisle(table, racks) or "aisle" in clear else blank
    slots = table.texts("slot") if _by_slot(table) or "slot" in clear else blank
    return list(zip(aisles, slots, strict=True))


def _named(entries: Sequence[_Entry]) -> Sequence[Location]:
    """A bin without a name gets the one that a picker can find: its aisle and slot."""
    stems = (
        f"{aisle or f'x{at.x}'}-{slot or f'y{at.y}'}" if aisle or slot else ""
        for _, at, aisle, slot in entries
    )
    return with_bin_names([entry.location for entry in entries], stems)


def _list_xs_if_astray(table: Table, xs: _Coordinates, racks: Racks) -> None:
    """With many misses the layout is at fault, and the data's x values show how to mend it."""
    distinct, strays = sorted({x for x in xs if x is not None}), 0
    for x in distinct:
        try:
            racks.nearest_aisle(x)
        except BadCellError:
            strays += 1
    if strays >= _MANY_STRAYS:
        table.source.warn(
            f"{strays} of the {len(distinct)} distinct x values fit no aisle. Set aisles in the "
            f"layout file to suit them all: {listing([f'{x:.10g}' for x in distinct])}."
        )


def _clash(first: _Entry, again: Location) -> str:
    sku, earlier = shown(again.sku), first.location
    if (earlier.x, earlier.y) != (again.x, again.y):
        return (
            f"SKU {sku} has its bin {shown(again.bin)} at another point in line {first.line}. "
            "Correct the point, or give the bins different names."
        )
    return (
        f"SKU {sku} is listed at this place with another stock in line {first.line}. "
        "Give the place's whole stock in one row, or name different bins."
    )


def _by_aisle(table: Table, racks: Racks) -> bool:
    roles = table.roles.keys()
    return "aisle" in roles and (bool(racks.aisle_names) or not {"x", "point"} & roles)


def _by_slot(table: Table) -> bool:
    return "slot" in table.roles and not {"y", "point"} & table.roles.keys()


def _coordinates(table: Table, numbers: Numbers, racks: Racks) -> tuple[_Coordinates, _Coordinates]:
    roles = table.roles
    points = numbers.points() if "point" in roles and not {"x", "y"} <= roles.keys() else None
    xs: _Coordinates
    if _by_aisle(table, racks):
        xs = table.values("aisle", racks.x_of_aisle)
    elif points is not None:
        xs = [point[0] if point else None for point in points]
    elif "x" in roles:
        xs = numbers.coordinates("x")
    else:
        raise table.lacks("x", " or --column aisle=HEADING")
    if points is not None:
        return xs, [point[1] if point else None for point in points]
    if "y" in roles:
        return xs, numbers.coordinates("y")
    if "slot" not in roles:
        raise table.lacks("y", " or --column slot=HEADING")
    if not racks.slots:
        raise table.source.error(
            "the locations have slots, and the layout file does not say where those lie. "
            "Add the y of each there, as in slots = { count = 40, spacing = 1, first = 0.5 }.",
            table.header_line,
        )
    return xs, table.values("slot", racks.y_of_slot)
