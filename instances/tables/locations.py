"""Where the SKUs lie, from a table of locations or from the order lines themselves."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from instances.errors import shown
from instances.model import Location, with_bin_names
from instances.tables.aisle_places import by_aisle, by_slot, spots_in_aisles
from instances.tables.numbers import Numbers
from instances.tables.places import Ground, spots_off_aisles
from instances.tables.racks import Racks
from instances.tables.sequences import read_sequences
from instances.tables.table import BadCellError, Table


class _Entry(NamedTuple):
    line: int
    location: Location
    aisle: str
    slot: str


def placed_rows(table: Table, place_roles: Sequence[str]) -> Table:
    """Without the order lines that give no place, and without the bins that hold no SKU."""
    if "order" in table.roles:
        places = [table.roles[role][0] for role in place_roles if role in table.roles]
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
    table: Table, skus: Sequence[str | None], numbers: Numbers, ground: Ground
) -> tuple[Sequence[Location], list[int]]:
    """One location for each bin of each SKU, however often it is listed, and its first line."""
    nothing, racks = [None] * len(table.rows), ground.racks
    bins = table.ids("bin", may_be_empty=True) if "bin" in table.roles else nothing
    spots = (
        spots_in_aisles(table, numbers, racks)
        if racks
        else spots_off_aisles(table, bins, numbers, ground)
    )
    stocks = numbers.counts("stock", 0, may_be_empty=True) if "stock" in table.roles else nothing
    into_aisle = (cache(racks.nearest_aisle), cache(racks.along_aisle)) if racks else None
    # Facing slots share a point, and are two bins all the same.
    slots = table.texts("slot") if racks and by_slot(table) else nothing
    rows = list(zip(skus, bins, spots, slots, stocks, strict=True))
    keys = [(sku, name) if name else (sku, spot, slot) for sku, name, spot, slot, _ in rows]
    # On order lines, a number that differs between the SKUs of a bin only counts the lines.
    owners = [key[1:] for key in keys] if "order" in table.roles else keys
    sequences = read_sequences(table, numbers, owners)
    entries: dict[tuple[object, ...], _Entry] = {}
    seen, repeats = set(), []
    listed = zip(table.lines, rows, keys, owners, _signs(table, racks), strict=True)
    for line, row, key, owner, signs in listed:
        sku, name, spot, _, stock = row
        if row in seen:
            if stock:
                repeats.append(line)
            continue
        if not sku or spot is None:
            continue
        x, y, floor, node = spot
        try:
            if into_aisle:
                x, y = into_aisle[0](x), into_aisle[1](y)
        except BadCellError as error:
            table.faults.add(
                table.source, line, f"place {str(error)[0]}", f"SKU {shown(sku)}: {error}"
            )
            continue
        number = sequences.get(owner)
        location = Location(sku, x, y, name or "", stock, node=node, floor=floor, sequence=number)
        seen.add(row)
        first = entries.setdefault(key, _Entry(line, location, *signs))
        if first.location != location:
            table.faults.add(table.source, line, "repeat", _clash(first, location))
    if repeats and "order" not in table.roles:
        table.source.warn(
            f"this row repeats a location and its stock, which counts once ({len(repeats)} such "
            "in all). If they are separate lots, add them up in one row.",
            repeats[0],
        )
    return _named(list(entries.values())), [entry.line for entry in entries.values()]


def _signs(table: Table, racks: Racks | None) -> list[tuple[str, str]]:
    """Each row's aisle and slot as the user writes them, or "" for want of a clear column."""
    blank = [""] * len(table.rows)
    clear = {role for role, columns in table.roles.items() if len(columns) == 1}
    if "order" in table.roles:  # beside a y, an order line's "Position" is only its number
        clear.discard("slot")
    if racks is None:  # half of a name would need the other half from a coordinate
        is_whole = clear >= {"aisle", "slot"}
        pairs = zip(
            *(table.texts(role) if is_whole else blank for role in ("aisle", "slot")), strict=True
        )
        return [pair if all(pair) else ("", "") for pair in pairs]
    aisles = table.texts("aisle") if by_aisle(table, racks) or "aisle" in clear else blank
    slots = table.texts("slot") if by_slot(table) or "slot" in clear else blank
    return list(zip(aisles, slots, strict=True))


def _named(entries: Sequence[_Entry]) -> Sequence[Location]:
    """A bin without a name gets the one that a picker can find: its aisle and slot."""
    stems = (
        f"{aisle or f'x{at.x}'}-{slot or f'y{at.y}'}" if aisle or slot else ""
        for _, at, aisle, slot in entries
    )
    return with_bin_names([entry.location for entry in entries], stems)


def _clash(first: _Entry, again: Location) -> str:
    sku, earlier = shown(again.sku), first.location
    if (earlier.place, earlier.floor) != (again.place, again.floor):
        return (
            f"SKU {sku} has its bin {shown(again.bin)} at another point in line {first.line}. "
            "Correct the point, or give the bins different names."
        )
    return (
        f"SKU {sku} is listed at this place with another stock in line {first.line}. "
        "Give the place's whole stock in one row, or name different bins."
    )
