"""Where on the floor each row of a table of locations lies, whatever the floor's form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from instances.errors import InputError, listing, shown
from instances.floors.distance_table import DistanceTable
from instances.floors.forms import Floor
from instances.floors.snapping import OnFloor, floor_meant, nearest_walkways
from instances.floors.walkways import Walkways
from instances.tables.drawing import Access, Drawing
from instances.tables.numbers import Numbers
from instances.tables.racks import Racks
from instances.tables.snap_limit import SnapLimit
from instances.tables.table import PLACE_ROLES, BadCellError, Table

_POINT_ROLES = ("x", "y", "point")


class Spot(NamedTuple):
    """A point, or a node."""

    x: float | None = None
    y: float | None = None
    floor: str | None = None
    node: str | None = None


@dataclass(frozen=True)
class Ground:
    """A floor, and what its layout file adds for placing bins on it."""

    floor: Floor
    racks: Racks | None = None
    drawing: Drawing | None = None
    max_snap: float | None = None

    @property
    def roles(self) -> tuple[str, ...]:
        """The columns that can give a place, the usual one first."""
        if not isinstance(floor := self.floor, Walkways | DistanceTable):
            return PLACE_ROLES if self.racks else _POINT_ROLES
        names = ("bin", "node") if self.drawing else ("node", "bin")
        return names + (
            _POINT_ROLES if isinstance(floor, Walkways) and floor.has_coordinates else ()
        )


def spots_off_aisles(
    table: Table, bins: Sequence[str | None], numbers: Numbers, ground: Ground
) -> Sequence[Spot | None]:
    """A row that has a fault gets None."""
    floor = ground.floor
    if not isinstance(floor, Walkways | DistanceTable):
        warn_of_floors(table)
        return [point and Spot(*point) for point in _points(table, numbers)]
    nodes = _nodes_named(table, bins, floor, ground)
    spots = [Spot(node=node) if node else None for node in nodes]
    loose = [row for row, node in enumerate(nodes) if node == ""]
    if loose and isinstance(floor, Walkways):
        part = table.where(node == "" for node in nodes)
        points = _near_walkways(part, numbers.of(part), floor, ground.max_snap)
        for row, point in zip(loose, points, strict=True):
            spots[row] = point and Spot(*point)
    return spots


def warn_of_floors(table: Table) -> None:
    """For a layout that has only one."""
    for column in table.roles.get("floor", [])[:1]:
        floors = sorted({row[column].strip() for row in table.rows} - {""})
        if len(floors) > 1 and not table.columns.ignores("floor"):
            table.source.warn(
                f"the column {shown(table.headings[column])} names {len(floors)} floors "
                f"({listing([*map(shown, floors)], 5)}), but the layout has one, so bins above "
                "each other are one stop and no stairs are walked. Describe the floors by "
                "walkways and nodes with a floor, or say --column floor= if these are shelves.",
                table.header_line,
            )


def _points(table: Table, numbers: Numbers) -> Sequence[tuple[float, float] | None]:
    if "point" in table.roles and not {"x", "y"} <= table.roles.keys():
        return numbers.points()
    pairs = zip(numbers.coordinates("x"), numbers.coordinates("y"), strict=True)
    return [None if x is None or y is None else (x, y) for x, y in pairs]


def _nodes_named(
    table: Table, bins: Sequence[str | None], floor: Walkways | DistanceTable, ground: Ground
) -> list[str | None]:
    """For each row its node, or "" if it is placed by its point, or None if it has a fault."""
    known = floor.node_named if isinstance(floor, Walkways) else floor.index_of
    drawing, unclear = ground.drawing, dict[str, tuple[int, Access]]()
    access = cache(drawing.access) if drawing else None
    given = table.ids("node", may_be_empty=True) if "node" in table.roles else [""] * len(bins)
    columns = [table.roles[r][0] for r in _POINT_ROLES if r in table.roles and r in ground.roles]

    def node_of(node: str, bin: str, has_point: bool, line: int) -> str:
        if node and node not in known:
            what = "walkable cell, such as B4" if drawing else "node of the layout"
            raise BadCellError(f"the node {shown(node)} is unknown. Name a {what}.")
        if node:
            return node
        if access and drawing and bin and (bin in drawing or not has_point):
            if (found := access(bin)).rival:
                unclear.setdefault(bin, (line, found))
            return found.node
        if has_point or bin in known:
            return "" if has_point else bin
        fault = f"the bin {shown(bin)} is no node's name" if bin else "the row gives no place"
        others = ", or its x and y" if "x" in ground.roles else ""
        wanted = "its bin's name" if drawing else "its node in a column 'node'"
        raise BadCellError(f"{fault}. Give {wanted}{others}.")

    nodes: list[str | None] = []
    for node, bin, row, line in zip(given, bins, table.rows, table.lines, strict=True):
        has_point = any(row[column].strip() for column in columns)
        try:
            nodes.append(None if node is None else node_of(node, bin or "", has_point, line))
        except BadCellError as error:
            table.faults.add(table.source, line, "node", str(error))
            nodes.append(None)
    for bin, (line, (node, rival)) in list(unclear.items())[:1]:
        table.source.warn(
            f"bin {shown(bin)} is picked from cell {node}, but {rival} lies beside it too "
            f"({len(unclear)} such in all). To choose, draw a '#' behind the bin, or name the "
            "cell in a column 'node'.",
            line,
        )
    return nodes


def _near_walkways(
    table: Table, numbers: Numbers, floor: Walkways, max_snap: float | None
) -> list[OnFloor | None]:
    levels: Sequence[str | None] = [None] * len(table.rows)
    if floor.floors == (None,):
        warn_of_floors(table)
    elif "floor" in table.roles or len(floor.floors) > 1:
        levels = table.floors()
    points: list[OnFloor | None] = []
    for point, level, line in zip(_points(table, numbers), levels, table.lines, strict=True):
        try:
            points.append(point and (*point, floor_meant(floor, level, "this location")))
        except InputError as error:
            table.faults.add(table.source, line, "floor", error.message)
            points.append(None)
    distinct, limit = [*{point for point in points if point}], SnapLimit(floor, max_snap)
    feet = zip(distinct, nearest_walkways(floor, distinct), strict=True)
    faults = {point: limit.fault(point, foot.distance) for point, foot in feet}
    for at, line in zip(points, table.lines, strict=True):
        if at and (fault := faults[at]):
            table.faults.add(table.source, line, "snap", f"the point {fault}")
    if limit.is_huddle(distinct):
        table.source.warn(
            "all these points lie in a tiny part of the floor. Check that they are in the unit of "
            "its nodes; if so, set max_snap in the layout file.",
            table.header_line,
        )
    return points
