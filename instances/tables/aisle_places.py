"""Where in parallel aisles each row of a table of locations lies."""

from collections.abc import Sequence

from instances.errors import listing
from instances.tables.numbers import Numbers
from instances.tables.places import Spot, warn_of_floors
from instances.tables.racks import Racks
from instances.tables.table import BadCellError, Table

_Coordinates = Sequence[float | None]
_MANY_STRAYS = 3


def spots_in_aisles(table: Table, numbers: Numbers, racks: Racks) -> list[Spot | None]:
    """As the table gives them: not yet moved into an aisle."""
    xs, ys = _coordinates(table, numbers, racks)
    _list_xs_if_astray(table, xs, racks)
    warn_of_floors(table)
    return [None if x is None or y is None else Spot(x, y) for x, y in zip(xs, ys, strict=True)]


def by_aisle(table: Table, racks: Racks) -> bool:
    roles = table.roles.keys()
    return "aisle" in roles and (bool(racks.aisle_names) or not {"x", "point"} & roles)


def by_slot(table: Table) -> bool:
    return "slot" in table.roles and not {"y", "point"} & table.roles.keys()


def _coordinates(table: Table, numbers: Numbers, racks: Racks) -> tuple[_Coordinates, _Coordinates]:
    roles = table.roles
    points = numbers.points() if "point" in roles and not {"x", "y"} <= roles.keys() else None
    xs: _Coordinates
    if by_aisle(table, racks):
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
