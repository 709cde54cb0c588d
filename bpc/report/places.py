"""How a floor names its places: by points, by nodes, and by the floors of a building."""

from collections.abc import Collection

from bpc.plans.result import Pick
from bpc.report.text import count
from instances.floors.distance_table import DistanceTable
from instances.floors.forms import Floor
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways


def has_points(layout: Floor) -> bool:
    if isinstance(layout, Walkways):
        return layout.has_coordinates
    return not isinstance(layout, DistanceTable)


def nodes_of(layout: Floor) -> Collection[str]:
    if isinstance(layout, Walkways):
        return layout.node_named
    return layout.index_of if isinstance(layout, DistanceTable) else ()


def has_floors(layout: Floor) -> bool:
    return isinstance(layout, Walkways) and layout.floors != (None,)


def floor_of(layout: Floor, node: str | None) -> str | None:
    if node is None or not isinstance(layout, Walkways):
        return None
    return layout.node_named[node].floor


def has_name(pick: Pick) -> bool:
    """Whether its bin's name is the user's own, and not one made of its place."""
    stem = pick.node or f"x{pick.x}/y{pick.y}"
    return pick.bin != stem and pick.bin.rpartition("/")[0] != stem


def floor_in_words(name: str) -> str:
    """The name "mezzanine" speaks for itself, but "2" or "B" does not."""
    return name if sum(map(str.isalpha, name)) > 2 else f"floor {name}"


def in_brief(layout: Floor) -> str:
    if isinstance(layout, Walkways):
        floors = f" on {count(len(layout.floors), 'floor')}" if has_floors(layout) else ""
        return f"{count(len(layout.walkways), 'walkway')}{floors}"
    if isinstance(layout, DistanceTable):
        return f"distances between {count(len(layout.names), 'node')}"
    if isinstance(layout, OpenFloor):
        return f"an open floor with {count(len(layout.obstacles), 'obstacle')}"
    blocks = f"in {count(layout.blocks, 'block')}" if layout.blocks else "off one cross aisle"
    return f"{count(len(layout.aisles), 'aisle')} {blocks}"
