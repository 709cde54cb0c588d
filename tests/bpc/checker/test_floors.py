import math
import random
import time
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

from bpc import Instance, Layout, Location
from bpc.checker.check import find_faults
from bpc.plans.result import SideTrip
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from instances.parking import Parking
from instances.shift import Shift
from tests.support.floor_tours import (
    FORMS,
    bare_walkways,
    mezzanine,
    obstacles,
    one_tour,
    one_way_aisles,
    table,
)


def faults(case, **changes):
    instance, plan = case
    batch = replace(plan.batches[0], **changes)
    return " | ".join(
        find_faults(instance, replace(plan, batches=(batch,), cost=batch.length), None)
    )


def tour_of(case):
    return case[1].batches[0]


@pytest.mark.parametrize("form", FORMS)
def test_a_right_plan_passes_and_a_tick_more_or_less_does_not(form):
    assert faults(case := form()) == ""
    for tick in 1e-6, -1e-6:
        assert "its length is given as" in faults(case, length=tour_of(case).length + tick)


@pytest.mark.parametrize("form", FORMS)
def test_picks_must_be_at_their_bins_and_in_walking_order(form):
    first, *others = tour_of(case := form()).picks
    assert "out of walking order" in faults(case, picks=(*others, first))
    moved = replace(others[0], sku=first.sku, bin=first.bin)
    assert "is not where that bin is" in faults(case, picks=(moved, *others))
    for damage in {"x": None, "y": 77}, {"node": "nowhere"}:
        assert "is not where that bin is" in faults(case, picks=(replace(first, **damage), *others))


@pytest.mark.parametrize("form", FORMS)
def test_a_tour_runs_from_the_depot_to_the_end(form):
    tour = tour_of(case := form())
    assert "the path starts at" in faults(case, path=tour.path[1:], nodes=tour.nodes[1:])
    assert "the path ends at" in faults(case, path=tour.path[:-1], nodes=tour.nodes[:-1])
    assert faults(case, path=(), nodes=()).startswith(
        ("batch 1: it has no", "batch 1: it lists no")
    )


def test_a_plan_for_another_form_of_floor_gets_faults():
    for (instance, _), (_, plan) in permutations([form() for form in FORMS], 2):
        if plan != table()[1] or instance.locations != table()[0].locations:
            assert find_faults(instance, plan, None)


@pytest.mark.parametrize("form", FORMS)
def test_parking_and_blocking_need_a_rectangle(form):
    instance, plan = form()
    parked = replace(plan, parking=Parking(1, 1))
    trip = SideTrip((0, 0), 0, 1, 1, ())
    assert "but parking does not cover" in faults((instance, parked), side_trips=(trip,))
    timed = replace(plan, shift=Shift(pickers=1, speed=1, item_time=0, setup_time=0))
    times = {"picker": 1, "start": 0, "end": plan.cost}
    assert faults((instance, timed), **times) == ""
    assert "but none covers" in faults((instance, replace(timed, blocking="exclusive")), **times)


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        ([(0, 6), (0, 5), (0, 0)], "from (0, 6) to (0, 5), against a one-way aisle"),
        ([(0, 12), (0, 9)], "from (0, 12) to (0, 9), against a one-way aisle"),
        ([(0, 0), (4, 0), (4, 1)], "from (4, 0) to (4, 1), against a one-way aisle"),
        ([(0, 14)], "leaves the aisles between (0, -1) and (0, 14)"),
        ([(0, 0), (0, -1)], "ends at (0, -1), not at the end (10, 0)"),
    ],
)
def test_aisles_are_walked_in_their_direction_and_to_their_ends(path, fault):
    assert fault in faults(one_way_aisles(), path=((0, -1), *path))


def test_a_single_cross_aisle_and_a_depot_in_an_aisle():
    layout, bins = Layout([0, 4], [5], (0, 7)), [Location("bolt", 0, 9), Location("nut", 4, 1)]
    path = [(0, 7), (0, 9), (0, 5), (4, 5), (4, 1), (4, 5), (0, 5), (0, 7)]
    assert faults(case := one_tour(layout, bins, 24, path)) == ""
    assert "leaves the aisles" in faults(case, path=((0, 7), (0, 9), (4, 9), *path[4:]))


@pytest.mark.parametrize(
    ("form", "nodes", "fault"),
    [
        (bare_walkways, "dock q p dock", "node 'dock' to node 'q', against a one-way walkway"),
        (bare_walkways, "dock p r dock", "the layout has no node 'r'"),
        (bare_walkways, "dock", "is off the path"),
        (table, "dock q p dock", "from node 'dock' to node 'q'"),
        (table, "dock p q p dock", "given as 9.5, but its path is 12.5"),
        (mezzanine, "dock packing", "its path has 7 points for 2 nodes"),
        (mezzanine, "dock hall bay hall landing shelf bay", "node 'bay' at (0, 8), not at (6, 8)"),
    ],
)
def test_nodes_must_follow_the_ways(form, nodes, fault):
    assert fault in faults(form(), nodes=tuple(nodes.split()))


def test_points_agree_with_the_nodes():
    assert "no direct way" in faults(mezzanine(), nodes=("dock", "packing"), path=((0, 0), (0, 8)))
    assert "the layout has no coordinates" in faults(table(), path=((0, 0),) * 4)
    assert "it names nodes" in faults(obstacles(), nodes=("dock",))


def test_a_tour_that_never_moves_has_one_node():
    layout = bare_walkways()[0].layout
    assert faults(one_tour(layout, [Location("bolt", node="dock")], 0, nodes=["dock"])) == ""


@pytest.mark.parametrize(
    ("a", "b", "entered"),
    [
        ((2, 0), (8, 0), None),
        ((2, 6), (8, 6), None),
        ((4, 2), (6, 6), None),
        ((10, 2), (12, 2), None),
        ((9, 4), (12, 1), None),
        ((2, 0.000002), (8, 0.000002), None),
        ((2, 0.000003), (8, 0.000003), 1),
        ((2, 0), (4, 2), 1),
        ((2, 0), (8, 6), 1),
        ((0, 2), (9, 2), 1),
        ((4, 6), (4, 0), 1),
        ((9, 3), (13, 3), 2),
        ((11, 2), (11, 4), 2),
    ],
)
def test_a_step_may_touch_an_obstacle_but_not_enter_it(a, b, entered):
    for path in (a, b), (b, a):
        found = faults(obstacles(), path=path)
        assert ("enters" in found) == (entered is not None)
        assert entered is None or f"enters obstacle {entered} between {path[0]}" in found


def test_a_path_far_beyond_any_floor_is_a_fault():
    assert "leaves the floor" in faults(obstacles(), path=((0, 0), (1e308, 1e308), (0, 0)))


def test_steps_around_a_concave_obstacle_agree_with_exact_sampling():
    instance, plan = obstacles()
    case = replace(instance, layout=OpenFloor(instance.layout.obstacles[:1], (0, 0))), plan

    def is_inside(x, y):
        return 2 < x < 8 and 0 < y < 6 and not (4 <= x <= 6 and y >= 2)

    outside = [(x, y) for x in range(1, 10) for y in range(-1, 8) if not is_inside(x, y)]
    generator = random.Random(1)
    for _ in range(300):
        (ax, ay), (bx, by) = path = generator.sample(outside, 2)
        cuts = 2 * (abs(bx - ax) or 1) * (abs(by - ay) or 1)
        shares = (Fraction(cut, cuts) for cut in range(cuts))
        enters = any(is_inside(ax + (bx - ax) * at, ay + (by - ay) * at) for at in shares)
        assert ("enters" in faults(case, path=tuple(path))) == enters, path


@pytest.mark.parametrize(
    ("numbers", "fault"),
    [
        ((1, 2), ""),
        ((2, 2), ""),
        ((2, None), ""),
        ((None, None), ""),
        ((2, 1), "has the sequence number 1, but comes after 2"),
        ((None, 0), "has the sequence number 0, but comes after a bin without one"),
    ],
)
def test_the_policy_sequence_holds_on_any_floor(numbers, fault):
    bins = [Location("bolt", 0, 2), Location("nut", 0, 4)]
    plain = one_tour(Layout([0], [0, 9], (0, 0)), bins, 8, [(0, 0), (0, 4), (0, 0)])
    for instance, plan in plain, table(), obstacles():
        numbered = (
            replace(at, sequence=n) for at, n in zip(instance.locations, numbers, strict=True)
        )
        instance = Instance(instance.layout, numbered, instance.orders)
        assert faults((instance, plan)) == ""
        found = faults((instance, replace(plan, policy="sequence")))
        assert fault in found if fault else found == ""


def test_long_tours_on_large_floors_are_checked_quickly():
    names = list(map(str, range(5_000)))
    ring = Walkways([(names[at - 1], name, 1) for at, name in enumerate(names)], (), "0")
    around = one_tour(ring, [Location("bolt", node="77")], len(names), nodes=[*names, "0"])
    racks = [[(x, 0), (x + 1, 0), (x + 1, 4), (x, 4)] for x in range(0, 2000, 2)]
    path = [corner for rack in racks for corner in (rack[0], rack[3], rack[2], rack[1])]
    weaving = one_tour(
        OpenFloor(racks, (0, 0), path[-1]),
        [Location("bolt", 0, 4)],
        sum(map(math.dist, path, path[1:])),
        path,
    )
    start = time.process_time()
    assert faults(around) == faults(weaving) == ""
    assert time.process_time() - start < 3
