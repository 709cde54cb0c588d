"""The checker on plans with parking."""

import json
import math
from dataclasses import replace
from itertools import pairwise

import pytest

import bpc
from bpc import Batch, CheckError, InputError, Instance, Layout, Location, Order, Parking, Pick
from bpc.plans.result import Result, SideTrip
from bpc.report.summary import tour_summary

LAYOUT = Layout([0, 3, 6], [0, 10, 20], (0, -1), end_depots=[(6, 0)])
BINS = {"a": (0, 4), "b": (0, 8), "c": (3, 2), "d": (6, 3)}
INSTANCE = Instance(
    LAYOUT, [Location(sku, *at, sku) for sku, at in BINS.items()], [Order("o", list(BINS))]
)
TO_THE_AISLE = [(0, -1), (0, 4)]
FOR_B = [(0, 4), (0, 8), (0, 4)]
FOR_C_AND_D = [(0, 0), (3, 0), (3, 2), (3, 0), (6, 0), (6, 3), (6, 0), (0, 0)]


def plan_of(*parts, capacity=2, pace=0.5, order="abcd"):
    """Parts are pushed and walked alone in turn. A side trip comes with the SKUs that it lists."""
    path, trips = [parts[0][0]], []
    for place, part in enumerate(parts):
        points, skus = part if place % 2 else (part, "")
        start = len(path) - 1
        path += points[1:]
        if place % 2:
            picks = tuple(map(order.index, skus))
            trips.append(SideTrip(points[0], start, len(path) - 1, _length(points), picks))
    picks = tuple(Pick("o", sku, sku, *BINS[sku], 1) for sku in order)
    batch = Batch(("o",), _length(path), picks, tuple(path), tuple(trips))
    cost = batch.length - (1 - pace) * sum(trip.length for trip in trips)
    return Result("feasible", "optimal", cost, None, 0, (batch,), parking=Parking(capacity, pace))


def _length(points):
    return sum(math.dist(a, b) for a, b in pairwise(points))


def usual(last_trip=(FOR_C_AND_D, "cd"), way_home=((0, 0), (0, -1)), **settings):
    return plan_of(TO_THE_AISLE, (FOR_B, "b"), [(0, 4), (0, 0)], last_trip, way_home, **settings)


PLAN = usual()
(BATCH,) = PLAN.batches


def faults(plan):
    try:
        bpc.check(INSTANCE, plan)
    except CheckError as error:
        return list(error.faults)
    return []


def with_trip(**changes):
    trips = BATCH.side_trips[0], replace(BATCH.side_trips[1], **changes)
    return replace(PLAN, batches=(replace(BATCH, side_trips=trips),))


def test_valid_plans_pass():
    assert (PLAN.cost, BATCH.length, faults(PLAN)) == (25, 40, [])
    to_the_end_depot = plan_of(TO_THE_AISLE, (FOR_B, "b"), [(0, 4), *FOR_C_AND_D[:-1]])
    assert faults(to_the_end_depot) == []
    assert faults(plan_of([(0, -1), (0, 8), *FOR_C_AND_D, (0, -1)])) == []


def test_the_cost_counts_side_trips_at_their_pace_to_six_decimals():
    assert "add up to 25 when side trips of 30 count 0.5 times" in faults(replace(PLAN, cost=24))[0]
    assert "add up to 25" in faults(replace(PLAN, cost=40))[0]
    assert "add up to 32.5" in faults(replace(PLAN, parking=Parking(2, 0.75)))[0]
    assert faults(replace(PLAN, parking=Parking(2, 0.333333), cost=19.99999)) == []


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (usual(capacity=1), "side trip 2 fetches 2 items, but the picker carries at most 1"),
        (usual((FOR_C_AND_D, "c")), "lists the picks [2], but those on its way are [2, 3]"),
        (usual((FOR_C_AND_D, "acd")), "lists the picks [0, 2, 3]"),
        (with_trip(cart=(3, 0)), "starts at (0, 0), not at the cart (3, 0)"),
        (with_trip(end=10), "ends at (6, 0), not at the cart (0, 0)"),
        (with_trip(length=21), "length given as 21, but is 22"),
        (with_trip(length=math.nan), "not a finite number"),
        (with_trip(start=2), "no part of the path from index 3 to 12"),
        (with_trip(start=-9), "no part of the path"),
        (with_trip(end=13), "no part of the path"),
        (with_trip(end=4), "no part of the path"),
        (with_trip(end=11.0), "no part of the path"),
        (replace(PLAN, parking=None, cost=40), 'the plan has no "parking"'),
        (usual(([*FOR_C_AND_D, (0, -1), (0, 0)], "cd")), "uses the way to the depot"),
        (usual(([(0, 0), (3, 0), (3, 10), *FOR_C_AND_D[3:]], "cd")), "cross aisle at y = 10"),
        (usual(([*FOR_C_AND_D, (0, 1), (0, 0)], "cd")), "meets the cart's path at (0, 1)"),
        (usual(way_home=[(0, 0), (1, 0), (0, 0), (0, -1)]), "meets the cart's path at (1, 0)"),
    ],
)
def test_tampering_is_found(plan, fault):
    assert fault in faults(plan)[0]


def test_a_load_counts_units():
    instance = replace(INSTANCE, orders=[Order("o", {"a": 1, "b": 3, "c": 1, "d": 1})])
    picks = tuple(replace(pick, quantity=3) if pick.sku == "b" else pick for pick in BATCH.picks)
    with pytest.raises(CheckError, match="side trip 1 fetches 3 items"):
        bpc.check(instance, replace(PLAN, batches=(replace(BATCH, picks=picks),)))


def test_side_trips_keep_clear_of_each_other():
    for_c, for_d = [*FOR_C_AND_D[:4], (0, 0)], [(0, 0), *FOR_C_AND_D[4:]]
    parts = [(0, -1), (0, 8), (0, 0)], (for_c, "c"), [(0, 0)], (for_d, "d"), [(0, 0), (0, -1)]
    assert faults(plan_of(*parts)) == ["batch 1: side trip 2 meets side trip 1 at (3, 0)"]


def test_a_side_trip_may_not_cross_the_cart_s_path():
    across = [(0, 10), (6, 10), (0, 10)]
    around = [(0, 10), (0, 20), (3, 20), (3, 0), (6, 0), (6, 3), (6, 0)]
    assert faults(plan_of([(0, -1), (0, 10)], (across, ""), around)) == [
        "batch 1: side trip 1 meets the cart's path at (3, 10)"
    ]


def test_the_file_keeps_the_settings_and_the_side_trips(tmp_path):
    PLAN.save(file := tmp_path / "plan.json")
    written = json.loads(file.read_text())
    assert written["parking"] == {"capacity": 2, "pace": 0.5}
    trip = {"cart": [0, 4], "start": 1, "end": 3, "length": 8, "picks": [1]}
    assert written["batches"][0]["side_trips"][0] == trip
    assert bpc.read_plan(file) == PLAN
    assert faults(file) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"pace": 0.5', '"pace": 2', "parking is not valid: the parking pace is 2"),
        ('"capacity": 2, ', "", 'parking has no "capacity"'),
        ('"cart": [0, 4]', '"cart": 4', r"side_trips\[0\].cart is 4. Give a point"),
        ('"picks": [1]', '"picks": ["b"]', r"side_trips\[0\].picks\[0\] is 'b'"),
    ],
)
def test_a_malformed_file_is_refused(old, new, message, tmp_path):
    PLAN.save(file := tmp_path / "plan.json")
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        bpc.read_plan(file)


def test_the_summary_says_where_the_cart_stands():
    lines = tour_summary(replace(PLAN, bound=20)).splitlines()
    assert lines[:3] == [
        "Best tour found: cost 25, 4 picks, 0.00 s",
        "Not proven optimal: no tour costs less than 20 (gap 20.00%).",
        "Length 10 with the cart and 30 alone at a pace of 0.5, "
        "on 2 side trips of at most 2 items.",
    ]
    assert [line.split()[6:] for line in lines[5:7]] == [[], ["1", "(0,", "4)"]]
