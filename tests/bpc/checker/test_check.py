import json
import math
import pickle
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bpc import (
    Batch,
    CheckError,
    InputError,
    Instance,
    Layout,
    Location,
    Order,
    Pick,
    Result,
    check,
)
from tests.support.plans import DEPOT, small_instance, small_plan

PLAN = small_plan()
FIRST, SECOND = PLAN.batches
BOLT, FAR_NUTS, NEAR_NUT = FIRST.picks


def faults(plan, instance=None):
    try:
        check(instance or small_instance(), plan)
    except CheckError as error:
        return list(error.faults)
    return []


def with_first(**changes):
    return replace(PLAN, batches=(replace(FIRST, **changes), SECOND))


def with_bolt(**changes):
    return with_first(picks=(replace(BOLT, **changes), FAR_NUTS, NEAR_NUT))


def test_a_valid_plan_passes():
    assert check(small_instance(), PLAN) is None
    assert faults(replace(PLAN, status="optimal", bound=45.8)) == []
    assert faults(replace(PLAN, bound=None), small_instance(capacity=None)) == []


def test_float_noise_below_a_tick_is_no_fault():
    assert faults(replace(PLAN, cost=45.79999999999)) == []


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (replace(PLAN, batches=(FIRST,)), "order 'b' is in no batch"),
        (with_first(orders=("a", "b")), "order 'b' is listed more than once (batches 1, 2)"),
        (with_first(orders=("a", "a")), "order 'a' is listed more than once (batches 1, 1)"),
        (with_first(orders=("a", "z")), "batch 1: the instance has no order 'z'"),
        (with_first(orders=()), "batch 1: it has no orders"),
        (
            with_first(orders=("a", "c")),
            "batch 1: it has 5 items, more than the cart's capacity of 4",
        ),
        (with_first(picks=(BOLT, FAR_NUTS)), "order 'a' needs 3 of SKU 'nut', but gets 2"),
        (with_bolt(quantity=2), "order 'a' needs 1 of SKU 'bolt', but gets 2"),
        (with_bolt(order="b"), "SKU 'bolt' for order 'b' is not a line of this batch"),
        (with_bolt(bin="B2"), "SKU 'bolt' is not stored in bin 'B2'"),
        (with_bolt(y=5), "at (0, 5) is not where that bin is, at (0, 4)"),
        (with_bolt(quantity=-1), "has the quantity -1"),
        (with_bolt(quantity=1.5), "has the quantity 1.5"),
        (with_bolt(x=math.nan), "not a finite number"),
        (with_first(picks=(BOLT, NEAR_NUT, FAR_NUTS)), "at (3, 8) is out of walking order"),
        (with_first(path=SECOND.path), "at (0, 4) is off the path"),
        (with_first(path=()), "it has no path"),
        (with_first(path=FIRST.path[1:]), "starts at (1.5, 0), not at the depot (1.5, -1)"),
        (with_first(path=FIRST.path[:-1]), "ends at (1.5, 0), not at the depot"),
        (with_first(length=27.999999), "given as 27.999999, but its path is 28"),
        (replace(PLAN, cost=45.799999), "given as 45.799999, but the batches add up to 45.8"),
        (replace(PLAN, cost=None), "there is no cost"),
        (replace(PLAN, bound=45.800001), "the bound 45.800001 is above the cost 45.8"),
        (replace(PLAN, bound=math.inf), "not a finite number"),
        (replace(PLAN, status="optimal", bound=45.799999), "the bound is only 45.799999"),
        (replace(PLAN, status="optimal", bound=None), "but there is no bound"),
        (replace(PLAN, status="good"), "the status 'good' is none of"),
        (replace(PLAN, status="infeasible"), "the plan has batches or a cost"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_kind_of_fault_is_named(plan, fault):
    assert fault in "\n".join(faults(plan))


@pytest.mark.parametrize(
    "detour",
    [
        [(0, 0)],  # askew
        [(1.5, 10)],  # from the depot straight through a rack
        [(0, -1)],  # before the front cross aisle
        [(1.5, -2)],  # behind the depot
        [(1.5, 0), (8, 0), (1.5, 0)],  # beyond the last aisle
        [(1.5, 0), (0, 0), (0, 11), (0, 0), (1.5, 0)],  # beyond the back cross aisle
        [(1.5, 0), (0, 0), (0, 4), (3, 4), (3, 0), (1.5, 0)],  # across a rack
    ],
)
def test_a_path_must_keep_to_the_aisles(detour):
    found = faults(with_first(path=(DEPOT, *detour, *FIRST.path)))
    assert found
    assert all("the path leaves the aisles between" in fault for fault in found)


def test_all_batches_share_the_stock():
    assert faults(PLAN, small_instance(nuts_in_front=1)) == [
        "bin 'B2' holds 1 of SKU 'nut', but the plan takes 2"
    ]


def test_infeasible_is_accepted_only_when_the_stock_is_short():
    claim = Result("infeasible", "optimal", None, None, 0, ())
    assert faults(claim, small_instance(nuts_in_front=1)) == []
    assert faults(claim) == ["the status is infeasible, but the stock covers all orders"]


def test_decimal_weights_fill_a_cart_exactly():
    orders = [Order("a", ["s"], 0.1), Order("b", ["s"], 0.2)]
    instance = Instance(Layout([0], [0, 9], (0, 0)), [Location("s", 0, 0, "at depot")], orders, 0.3)
    picks = tuple(Pick(order.id, "s", "at depot", 0, 0, 1) for order in orders)
    plan = Result("optimal", "optimal", 0, 0, 0, (Batch(("a", "b"), 0, picks, ((0, 0),)),))
    assert faults(plan, instance) == []
    assert len(faults(plan, replace(instance, capacity=0.299999))) == 1


@pytest.mark.parametrize(
    ("changes", "valid"),
    [
        ({"gap": 0.126638}, True),
        ({"gap": None}, True),
        ({"gap": 0}, False),
        ({"bound": None}, False),
    ],
)
def test_the_gap_in_a_file_must_fit(changes, valid, tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps(PLAN.to_dict() | changes))
    assert [fault[:16] for fault in faults(path)] == ([] if valid else ["the gap is given"])


def test_the_error_lists_every_fault_and_crosses_processes():
    with pytest.raises(CheckError) as caught:
        check(small_instance(nuts_in_front=1), replace(PLAN, bound=50))
    assert str(pickle.loads(pickle.dumps(caught.value))).splitlines() == [
        "the plan has 2 faults:",
        "- bin 'B2' holds 1 of SKU 'nut', but the plan takes 2",
        "- the bound 50 is above the cost 45.8",
    ]


def test_a_file_name_in_place_of_the_instance_is_explained():
    with pytest.raises(InputError, match=r"bpc\.read"):
        check("orders.txt", PLAN)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    turns=st.lists(st.integers(0, 6), max_size=5),
    stops=st.lists(st.integers(0, 6), min_size=1, max_size=4),
)
def test_walking_order_agrees_with_a_walk_in_unit_steps(turns, stops):
    ys = [0, *turns, 0]
    visited = [0]
    for a, b in pairwise(ys):
        visited += range(a + 1, b + 1) if a < b else range(a - 1, b - 1, -1)
    reachable = {0}
    for stop in stops:
        reachable = {
            t for t, y in enumerate(visited) if y == stop and any(s <= t for s in reachable)
        }

    locations = [Location(str(n), 0, y, "bin") for n, y in enumerate(stops)]
    order = Order("o", [location.sku for location in locations])
    instance = Instance(Layout([0], [0, 6], (0, 0)), locations, [order])
    picks = tuple(Pick("o", location.sku, "bin", 0, location.y, 1) for location in locations)
    batch = Batch(("o",), len(visited) - 1, picks, tuple((0, y) for y in ys))
    plan = Result("feasible", "optimal", batch.length, None, 0, (batch,))
    assert (faults(plan, instance) == []) == bool(reachable)


def _tour_for_one_pick(layout, point, path, length):
    instance = Instance(layout, [Location("a", *point, "A")], [Order("o", ["a"])])
    batch = Batch(("o",), length, (Pick("o", "a", "A", *point, 1),), path)
    return faults(Result("feasible", "optimal", length, None, 0, (batch,)), instance)


def test_a_middle_cross_aisle_can_be_walked_and_a_rack_cannot():
    layout = Layout([0, 3], [0, 5, 12], (0, 0))
    path = [(0, 0), (0, 5), (3, 5), (3, 0), (0, 0)]
    assert _tour_for_one_pick(layout, (3, 4), path, 16) == []
    path[1:3] = (0, 6), (3, 6)
    assert "leaves the aisles" in _tour_for_one_pick(layout, (3, 4), path, 18)[0]


def test_a_tour_ends_at_the_depot_or_at_an_end_depot():
    layout = Layout([0, 3], [0, 5], (0, 0), end_depots=[(3, 5)])
    path = [(0, 0), (3, 0), (3, 5)]
    assert _tour_for_one_pick(layout, (3, 4), path, 8) == []
    assert "or at an end depot" in _tour_for_one_pick(layout, (3, 4), [*path, (0, 5)], 11)[0]
    assert "starts at (3, 5)" in _tour_for_one_pick(layout, (3, 4), path[::-1], 8)[0]


def test_the_depot_s_own_ways_have_their_own_lengths_and_pass_nothing():
    layout = Layout([0, 3, 6], [0, 5], (0, -1), depot_distances=[2, 3.2, 6.1])
    around = [(0, -1), (0, 5), (6, 5), (6, 0), (0, -1)]
    assert _tour_for_one_pick(layout, (6, 4), around, 24.1) == []
    assert "its path is 24.1" in _tour_for_one_pick(layout, (6, 4), around, 23.1)[0]
    assert "off the path" in _tour_for_one_pick(layout, (3, 0), around, 24.1)[0]
    askew = [(0, -1), (6, 4), (6, 0), (0, -1)]
    assert "leaves the aisles" in _tour_for_one_pick(layout, (6, 4), askew, 21.1)[0]
