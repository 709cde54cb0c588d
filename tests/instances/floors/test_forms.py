import pickle
from dataclasses import replace

import pytest

from instances import InputError, Instance, Layout, Location, Order
from instances.floors.distance_table import DistanceTable
from instances.floors.forms import ends_of, is_plain, require_plain
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways

AISLES = Layout([0, 3], [0, 10], (0, 0))
WAYS = Walkways([("a", "b", 1), ("b", "trap", 1, True), ("source", "b", 1, True)], [], "a")
TABLE = DistanceTable([[0, 1, 1], [1, 0, None], [None, None, 0]], ["a", "b", "trap"], "a")
OPEN = OpenFloor([[(1, 1), (3, 1), (3, 3), (1, 3)]], (0, 0))


def on(layout, *point, **place):
    return Instance(layout, [Location("mug", *point, bin="M", **place)], [Order("1", ["mug"])])


@pytest.mark.parametrize(
    ("changes", "feature"),
    [
        ({"one_way": ["Up ", "both"]}, "one-way aisles"),
        ({"end": (3, 4)}, "tours that end away"),
        ({"aisle_ends": [-1, 10]}, "dead ends"),
        ({"cross_aisles": [0]}, "dead ends"),
        ({"depot": (3, 4)}, "a depot among the aisles"),
    ],
)
def test_what_makes_aisles_no_rectangle(changes, feature):
    with pytest.raises(InputError, match=f"^Parking needs a rectangle .* not {feature}.* Walk.$"):
        require_plain(replace(AISLES, **changes), "Parking", "Walk.")


def test_keys_that_change_nothing_leave_a_rectangle():
    same = replace(AISLES, one_way=["both", "both"], aisle_ends=[0, 10], end=(0, 0))
    assert same == AISLES
    assert is_plain(same)


def test_the_bins_give_the_ends_of_aisles_with_one_cross_aisle():
    assert on(replace(AISLES, cross_aisles=[0]), 3, -7).layout.aisle_ends == (-7, 0)


def test_where_tours_end():
    assert ends_of(replace(AISLES, end_depots=[(3, 0)])) == ((0, 0), (3, 0))
    assert ends_of(replace(AISLES, end=(3, 4))) == ((3, 4),)
    assert [ends_of(floor) for floor in (WAYS, TABLE, OPEN)] == [(("a",),), (("a",),), ((0, 0),)]


@pytest.mark.parametrize("instance", [on(WAYS, node="b"), on(TABLE, node="b"), on(OPEN, 1, 2)])
def test_an_instance_on_any_floor_is_a_value(instance):
    assert {pickle.loads(pickle.dumps(instance)), replace(instance)} == {instance}


def test_a_table_has_no_use_for_coordinates():
    assert on(TABLE, 1, 2, node="b", floor=1) == on(TABLE, node="b")


def test_nodes_and_floors_may_be_numbers():
    at = Location("mug", node=7, floor=0, sequence=2.0)
    assert (at.place, at.floor, repr(at.sequence)) == (("7",), "0", "2")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: replace(AISLES, one_way=["up"]), "1 entries for 2 aisles"),
        (lambda: replace(AISLES, one_way=["up", "dwn"]), "Did you mean 'down'"),
        (lambda: replace(AISLES, aisle_ends=[1, 10]), "the first of at most 0"),
        (lambda: replace(AISLES, end=(1, 5)), r"the end at \(1, 5\) lies between"),
        (lambda: replace(AISLES, end=(3, 0), end_depots=[(3, 10)]), "Keep one"),
        (lambda: Layout([0], [0], (0, -1), [1]), "Leave out depot_distances"),
        (lambda: on(replace(AISLES, one_way=["up", "up"]), 3, 4), "dead end that cannot be left"),
        (lambda: on(replace(AISLES, one_way=["down", "down"]), 3, 4), "cannot be reached"),
        (lambda: on(AISLES, node="b"), "names a node, but this layout has none"),
        (lambda: on(OPEN, 0, 0, floor=1), "names a floor"),
        (lambda: on(OPEN, 2, 2), r"bin 'M' of SKU 'mug' at \(2, 2\) lies inside obstacle 1"),
        (lambda: on(WAYS, node="trap"), "'mug' at node 'trap' is in a dead end"),
        (lambda: on(WAYS, node="source"), "'mug' at node 'source' cannot be reached"),
        (lambda: on(WAYS, node="c"), "'mug' is at the unknown node 'c'"),
        (lambda: on(WAYS, 0, 0), "the nodes have none"),
        (lambda: on(replace(WAYS, end="source"), node="b"), "no way leads from the depot"),
        (lambda: on(TABLE, node="trap"), "is in a dead end"),
        (lambda: on(TABLE, 0, 0), "has no node"),
        (lambda: Location("mug"), "the x of SKU 'mug' is None"),
        (lambda: Location("mug", 1, node="a"), "the y of SKU 'mug' is None"),
        (lambda: Location("mug", node=["a"]), "not text"),
        (lambda: Location("mug", 0, 0, sequence=-1), "sequence number of SKU 'mug' is negative"),
        (lambda: Walkways([], [], "a"), "there are no walkways"),
        (lambda: Walkways([("a", "b", None)], [], "a"), "has no length"),
        (lambda: Walkways([("a", "b", 1, "yes")], [], "a"), "Give true or false"),
        (lambda: Walkways([("a", "b", 1)], [("a", 0, 0), ("b",)], "a"), "'b' has no x and y"),
        (lambda: Walkways([("a", "b", 1)], [], "a", racks=[(0, 1)]), "no rectangle"),
        (lambda: DistanceTable([[0, 1], [1]], None, 0), "the row of '1' has 1 entries"),
        (lambda: DistanceTable([[0, 1], [1, 0]], ["a", "a"], "a"), "'a' is listed twice"),
        (lambda: DistanceTable([[0, float("nan")], [1, 0]], None, 0), "from '0' to '1' is nan"),
    ],
)
def test_bad_floors_and_places_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
