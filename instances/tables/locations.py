"""Where the SKUs lie, from a table of locations or from the order lines themselves."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from instances.errors import shown
from instances.model import Location
from instances.tables.aisle_places import by_slot, spots_in_aisles
from instances.tables.bin_names import Signs, named, read_signs, with_levels
from instances.tables.numbers import Amount, Numbers, as_number
from instances.tables.places import Ground, spots_off_aisles
from instances.tables.sequences import read_sequences
from instances.tables.siting import Sited
from instances.tables.table import BadCellError, Table


class Holdings(NamedTuple):
    """By row, what a table says of the stock."""

    skus: Sequence[str | None]
    stocks: Sequence[Amount | None]
    lots: Sequence[object]
    """Rows of one bin that differ in this are separate lots."""
    remarks: Sequence[object]
    """So are rows that differ in this and in their stock."""
    turns: Sequence[int | None]


@dataclass
class Bin:
    """One bin of one SKU."""

    location: Location
    signs: Signs
    rows: list[int] = field(default_factory=list)
    """All that list it."""
    lots: list[int] = field(default_factory=list)
    """Those of them that add to its stock, in the order in which they leave."""


def read_bins(sited: Sited, held: Holdings, ground: Ground, decimal: str | None) -> list[Bin]:
    """One for each bin of each SKU, however often it is listed."""
    table, places, racks = sited.stock, sited.places, ground.racks
    nothing, numbers = [None] * len(table.rows), Numbers(places, decimal)
    names: Sequence[str | None] = nothing
    if "bin" in table.roles:
        names = table.ids("bin", may_be_empty=True)
    spots = (
        spots_in_aisles(places, numbers, racks)
        if racks
        else spots_off_aisles(places, names, numbers, ground)
    )
    names = with_levels(names, table)
    into_aisle = (cache(racks.nearest_aisle), cache(racks.along_aisle)) if racks else None
    # Facing slots share a point, and are two bins all the same. So are two levels.
    slots = places.texts("slot") if racks and by_slot(places) else nothing
    signs = read_signs(places, racks)
    keys = [
        (sku, name) if name else (sku, spot, slot, *sign[2:])
        for sku, name, spot, slot, sign in zip(held.skus, names, spots, slots, signs, strict=True)
    ]
    # On order lines, a number that differs between the SKUs of a bin only counts the lines.
    owners = [key[1:] for key in keys] if "order" in table.roles else keys
    sequences = read_sequences(places, numbers, owners)
    bins: dict[tuple[object, ...], Bin] = {}
    seen = set()
    for row, (sku, key, spot) in enumerate(zip(held.skus, keys, spots, strict=True)):
        if (key, spot) in seen:
            bins[key].rows.append(row)
            continue
        if not sku or spot is None:
            continue
        x, y, floor, node = spot
        try:
            if into_aisle:
                x, y = into_aisle[0](x), into_aisle[1](y)
        except BadCellError as error:
            subject = (
                f"bin {shown(names[row])}" if "sku" not in places.roles else f"SKU {shown(sku)}"
            )
            kind = f"place {str(error)[0]}"
            places.faults.add(places.source, places.lines[row], kind, f"{subject}: {error}")
            continue
        number, stock = sequences.get(owners[row]), as_number(held.stocks[row])
        at = Location(sku, x, y, names[row] or "", stock, node=node, floor=floor, sequence=number)
        first = bins.setdefault(key, Bin(at, Signs(*signs[row])))
        if (first.location.place, first.location.floor) == (at.place, at.floor):
            seen.add((key, spot))
            first.rows.append(row)
        else:
            message = (
                f"SKU {shown(sku)} has its bin {shown(at.bin)} at another point in line "
                f"{table.lines[first.rows[0]]}. "
                "Correct the point, or give the bins different names."
            )
            table.faults.add(table.source, table.lines[row], "repeat", message)
    listed = list(bins.values())
    _add_up(listed, table, held)
    locations = named([each.location for each in listed], [each.signs for each in listed])
    for each, location in zip(listed, locations, strict=True):
        each.location = location
    return listed


def _add_up(bins: Sequence[Bin], table: Table, held: Holdings) -> None:
    repeats: list[int] = []
    for each in bins:
        each.lots = each.rows if len(each.rows) == 1 else _lots(each, table, held, repeats)
        if len(each.lots) == 1 and held.turns[each.lots[0]] is None:
            continue
        each.lots.sort(key=lambda row: (held.turns[row] is None, held.turns[row]))
        stocks = [held.stocks[row] for row in each.lots]
        total = None if None in stocks else sum(filter(None, stocks))
        lots = tuple(
            (turn, as_number(held.stocks[row]))
            for row in each.lots
            if (turn := held.turns[row]) is not None
        )
        if total is None and lots and all(stock is not None for _, stock in lots):
            lots += ((len(table.rows) + 1, None),)  # or its dated lots would be all that it has
        each.location = replace(each.location, stock=as_number(total), lots=lots)
    if repeats and "order" not in table.roles:
        table.source.warn(
            f"this row repeats a location and its stock, which counts once ({len(repeats)} such "
            "in all). If they are separate lots, add them up in one row, or name each in a "
            "column 'lot'.",
            table.lines[min(repeats)],
        )


def _lots(of_bin: Bin, table: Table, held: Holdings, repeats: list[int]) -> list[int]:
    lots: dict[tuple[object, ...], int] = {}
    firsts: dict[tuple[object, ...], int] = {}
    for row in of_bin.rows:
        lot, stock = (held.lots[row], held.turns[row]), held.stocks[row]
        if (lot, stock) in lots:
            if stock:
                repeats.append(row)
        elif (first := firsts.setdefault((lot, held.remarks[row]), row)) == row:
            lots[lot, stock] = row
        else:
            message = (
                f"SKU {shown(of_bin.location.sku)} is listed at this place with another stock in "
                f"line {table.lines[first]}. Give the place's whole stock in one row, or name "
                "different bins or lots."
            )
            table.faults.add(table.source, table.lines[row], "repeat", message)
    return list(lots.values())
