"""Names for bins that a table gives only by their parts, as A-4-2 for aisle, slot and level."""

from collections.abc import Sequence
from typing import NamedTuple

from instances.model import Location, with_bin_names
from instances.tables.aisle_places import by_aisle, by_slot
from instances.tables.columns import plain
from instances.tables.racks import Racks
from instances.tables.table import Table, without_zero_decimals

_SIDES = ("side", "seite")


class Signs(NamedTuple):
    """As the user writes them, or "" for want of a clear column."""

    aisle: str
    slot: str
    before: str
    """The further parts between aisle and slot."""
    after: str


def with_levels(names: Sequence[str | None], table: Table) -> Sequence[str | None]:
    """Where one name is on several levels, the names lack the level, and all get it."""
    if "level" not in table.roles:
        return names
    pairs = list(zip(names, _joined(table, table.roles["level"][:1]), strict=True))
    distinct = {pair for pair in pairs if all(pair)}
    if len(distinct) == len({name for name, _ in distinct}):
        return names
    return [f"{name}-{level}" if name and level else name for name, level in pairs]


def read_signs(table: Table, racks: Racks | None) -> Sequence[tuple[str, str, str, str]]:
    """Each row's `Signs`."""
    blank = [""] * len(table.rows)
    clear = {role for role, columns in table.roles.items() if len(columns) == 1}
    if "order" in table.roles:  # beside a y, an order line's "Position" is only its number
        clear.discard("slot")
    if racks is None:  # half of a name would need the other half from a coordinate
        is_whole = clear >= {"aisle", "slot"}
        aisles, slots = (table.texts(role) if is_whole else blank for role in ("aisle", "slot"))
        aisles = [slot and aisle for aisle, slot in zip(aisles, slots, strict=True)]
        slots = [aisle and slot for aisle, slot in zip(aisles, slots, strict=True)]
    else:
        aisles = table.texts("aisle") if by_aisle(table, racks) or "aisle" in clear else blank
        slots = table.texts("slot") if by_slot(table) or "slot" in clear else blank
    before, after = _further_parts(table)
    return list(zip(aisles, slots, _joined(table, before), _joined(table, after), strict=True))


def _further_parts(table: Table) -> tuple[list[int], list[int]]:
    if "bin" in table.roles and all(table.notes("bin")):
        return [], []
    parts, headings = {*table.roles.get("level", ())}, table.own_headings
    if "slot" in table.roles and (parts or "order" not in table.roles):
        parts.update(table.columns.claimants(headings, "slot"))
        parts.update(at for at, heading in enumerate(headings) if plain(heading) in _SIDES)
    parts -= {at for role, own in table.roles.items() if role != "level" for at in own}
    for index in parts:
        table.note_use(index, "bin")
    slot = table.roles.get("slot", [-1])[0]
    return sorted(at for at in parts if at < slot), sorted(at for at in parts if at > slot)


def _joined(table: Table, columns: Sequence[int]) -> list[str]:
    if not columns:
        return [""] * len(table.rows)
    rows = zip(*map(table.cells, columns), strict=True)
    return ["-".join(map(without_zero_decimals, filter(None, cells))) for cells in rows]


def named(locations: Sequence[Location], signs: Sequence[Signs]) -> Sequence[Location]:
    """A bin without a name gets the one that a picker can find."""
    return with_bin_names(locations, map(_stem, locations, signs))


def _stem(at: Location, signs: Signs) -> str:
    aisle, slot, before, after = signs
    if aisle or slot:
        parts = [aisle or f"x{at.x}", before, slot or f"y{at.y}", after]
    else:
        parts = [at.node or f"x{at.x}/y{at.y}", before, after] if before or after else []
    return "-".join(filter(None, parts))
