"""A small instance on each form of floor, with a valid plan that can be verified on paper."""

from bpc import Batch, Instance, Layout, Location, Order, Pick, Result
from instances.floors.distance_table import DistanceTable
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways


def one_tour(layout, locations, length, path=(), nodes=()):
    """One order for all `locations`, which are listed in walking order."""
    instance = Instance(layout, locations, [Order("a", {at.sku: 1 for at in locations}, due=1)])
    picks = tuple(Pick("a", at.sku, at.bin, at.x, at.y, 1, at.node) for at in instance.locations)
    if nodes and isinstance(layout, Walkways) and layout.has_coordinates:
        path = [layout.node_named[name][1:3] for name in nodes]
    batch = Batch(("a",), length, picks, tuple(path), nodes=tuple(nodes))
    return instance, Result("feasible", "optimal", length, None, 0, (batch,))


def one_way_aisles():
    """The racks reach beyond the back cross aisle, and tours end to the right of the aisles."""
    layout = Layout(
        [0, 4, 8], [0, 10], (0, -1), one_way=["up", "down", "both"], aisle_ends=[0, 13], end=(10, 0)
    )
    bins = [Location("bolt", 0, 12), Location("nut", 4, 5), Location("gear", 8, 2)]
    path = [(0, -1), (0, 12), (0, 10), (4, 10), (4, 0), (8, 0), (8, 2), (8, 0), (10, 0)]
    return one_tour(layout, bins, 39, path)


def mezzanine(upper="upper", shelf="shelf"):
    """Stairs lead up from the hall, and a one-way slide leads down to packing."""
    nodes = [
        ("dock", 0, 0, "ground"),
        ("hall", 6, 0, "ground"),
        ("bay", 6, 8, "ground"),
        ("packing", 0, 8, "ground"),
        ("landing", 6, 2, upper),
        (shelf, 3, 6, upper),
    ]
    ways = [
        ("dock", "hall", 9),
        ("dock", "hall", None),
        ("hall", "bay", None),
        ("bay", "packing", None, True),
        ("hall", "landing", 7),
        ("landing", shelf, None),
        (shelf, "packing", 4, True),
    ]
    layout = Walkways(ways, nodes, "dock", "packing", racks=[(1, 1, 5, 7)])
    bins = [Location("bolt", node="bay"), Location("nut", node=shelf)]
    tour = ["dock", "hall", "bay", "hall", "landing", shelf, "packing"]
    return one_tour(layout, bins, 38, nodes=tour)


def bare_walkways():
    ways = [("dock", "p", 2, True), ("p", "q", 3.5), ("q", "dock", 4, True)]
    bins = [Location("bolt", node="p"), Location("nut", node="q")]
    return one_tour(Walkways(ways, (), "dock"), bins, 9.5, nodes=["dock", "p", "q", "dock"])


def table():
    layout = DistanceTable([[0, 2, None], [6, 0, 3.5], [4, 1, 0]], ["dock", "p", "q"], "dock")
    bins = [Location("bolt", node="p"), Location("nut", node="q")]
    return one_tour(layout, bins, 9.5, nodes=["dock", "p", "q", "dock"])


def obstacles():
    """The first obstacle is a U that opens upwards, and the second a diamond."""
    u = [(2, 0), (8, 0), (8, 6), (6, 6), (6, 2), (4, 2), (4, 6), (2, 6)]
    layout = OpenFloor([u, [(10, 3), (11, 2), (12, 3), (11, 4)]], (0, 0))
    bins = [Location("bolt", 4, 3), Location("nut", 8, 1)]
    path = [(0, 0), (2, 6), (4, 6), (4, 3), (6, 6), (8, 6), (8, 1), (8, 0), (0, 0)]
    return one_tour(layout, bins, 30.930108, path)


FORMS = one_way_aisles, mezzanine, bare_walkways, table, obstacles
