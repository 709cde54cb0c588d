import pickle
from dataclasses import FrozenInstanceError, replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from instances import InputError, Instance, Layout, Location, Order, OrderLine
from instances.model import from_ticks, to_ticks

LAYOUT = Layout([0, 3], [0, 10], [0, 0])


def instance(**changes):
    parts = {"layout": LAYOUT, "locations": [Location("a", 3, 4)], "orders": [Order("0", ["a"])]}
    return Instance(**parts | changes)


def test_numbers_are_rounded_and_whole_ones_become_ints():
    layout = Layout(np.array([0.0, 2.4 * 3]), (Decimal("-0.0"), np.int64(6)), [1e-9, -0.0000016])
    assert (
        repr((layout.aisles, layout.cross_aisles, layout.depot))
        == "((0, 7.2), (0, 6), (0, -2e-06))"
    )


@settings(derandomize=True)
@given(st.integers(-(10**15), 10**15))
def test_ticks_round_trip(ticks):
    assert to_ticks(from_ticks(ticks)) == ticks


def test_large_weights_have_exact_ticks():
    assert to_ticks(999_999_999_999.1) == 999_999_999_999_100_000


@pytest.mark.parametrize(
    ("depot", "junction"), [((0, 0), (0, 0)), ((1, -2), (1, 0)), ((9, 12), (9, 10))]
)
def test_depot_junction(depot, junction):
    assert replace(LAYOUT, depot=depot).depot_junction == junction


@pytest.mark.parametrize(
    "lines", [{"a": 2, "b": 1}, ["a", "b", "a"], [("a", 1), "b", ["a", 1.0]], iter("aba")]
)
def test_lines_are_merged(lines):
    order = Order("0", lines)
    assert order.lines == (OrderLine("a", 2), OrderLine("b", 1))
    assert order.weight == 3


def test_a_weight_of_zero_is_kept():
    assert Order("0", ["a"], 0).weight == 0


def test_an_order_fits_at_the_models_precision():
    assert instance(orders=[Order("0", ["a"], 0.1 + 0.2)], capacity=0.3).orders[0].weight == 0.3


def test_unnamed_bins_get_distinct_names():
    named = instance(locations=[Location("a", 3, 4), Location("a", 3, 4), Location("b", 3, 4)])
    assert [location.bin for location in named.locations] == ["x3/y4", "x3/y4/2", "x3/y4"]
    assert named.locations_of == {"a": named.locations[:2], "b": named.locations[2:]}


def test_the_ends_of_an_aisle_and_too_little_stock_are_valid():
    locations = (Location("a", 0, 0, "front", stock=0), Location("a", 0, 10, "back", stock=0))
    assert instance(locations=locations).locations == locations


def test_an_instance_is_a_frozen_value():
    original = instance(capacity=5)
    assert {pickle.loads(pickle.dumps(original))} == {original}
    assert replace(original, capacity=None) == instance()
    assert replace(original, locations=[Location("a", 0, 1)]).locations_of["a"][0].y == 1
    with pytest.raises(FrozenInstanceError):
        original.capacity = 1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Layout([], [0, 1], (0, 0)), "no aisle"),
        (lambda: Layout(3, [0, 1], (0, 0)), "aisles must be a list"),
        (lambda: Layout([0, 1e-7], [0, 1], (0, 0)), "aisles must increase"),
        (lambda: Layout([0], [1, 0], (0, 0)), "cross_aisles must increase"),
        (lambda: Layout([0], [], (0, 0)), "has no cross aisle"),
        (lambda: Layout([0, 4], [0, 9], (0, -1), [1]), "one for each aisle"),
        (lambda: Layout([0, 4], [0, 9], (0, 0), [1, 4]), "lies on a cross aisle"),
        (lambda: Layout([0, 4], [0, 9], (0, -1), [0, 4]), "above zero"),
        (lambda: Layout([0, 4], [0, 9], (0, -1), [1, 2.9]), "shorter than the cross aisle"),
        (lambda: Layout([0, 4], [0, 9], (0, 0), end_depots=[(4, 8)]), r"nearest is \(4, 9\)"),
        (lambda: Layout([0, 4], [0, 9], (0, 0), end_depots=[4, 9]), "must be a list"),
        (lambda: Layout([0], [0, 2], (1, 1)), "between the cross aisles"),
        (lambda: Layout([0], [0, 2], (0,)), "not a point"),
        (lambda: Layout([0, 1e7 + 1], [0, 2], (0, 0)), "at most 10,000,000"),
        (lambda: Location("a", float("nan"), 0), "x of SKU 'a' is nan"),
        (lambda: Location("a", 0, 10**5000), "finite number"),
        (lambda: Location("a", True, 0), "not a number"),
        (lambda: Location("a", "3", 0), "not a number"),
        (lambda: Location(7, 0, 0), "not text"),
        (lambda: Location(" ", 0, 0), "is empty"),
        (lambda: Location("\ud800", 0, 0), "broken Unicode"),
        (lambda: Location("a", 0, 0, stock=-1), "stock of SKU 'a' is -1"),
        (lambda: Order("0", []), "has no lines"),
        (lambda: Order("0", "abc"), "must be a list"),
        (lambda: Order("0", ("a", 2)), "has the line 2"),
        (lambda: Order("0", {"a": 0}), "number of more than 0"),
        (lambda: Order("0", {"a": -1.5}), "number of more than 0"),
        (lambda: Order("0", ["a"], -1), "negative"),
        (lambda: Order("0", ["a"], 1e-9), "smaller unit"),
        (lambda: instance(layout=None), "Give a Layout"),
        (lambda: instance(orders=["a"]), r"Order\(\.\.\.\)"),
        (lambda: instance(orders=[]), "no orders"),
        (lambda: instance(orders=[Order("0", ["a"])] * 2), "two orders have the id '0'"),
        (lambda: instance(orders=[Order("0", ["b"])]), "unknown SKU 'b'"),
        (lambda: instance(orders=[Order(i, ["a"], 1e12) for i in "01"]), "larger unit"),
        (lambda: instance(locations=[Location("a", 2, 4)]), "the nearest is 3"),
        (lambda: instance(locations=[Location("a", 3, 10.000001)]), "outside the layout"),
        (lambda: instance(locations=[Location("a", 3, y, "b") for y in (1, 2)]), "listed twice"),
        (lambda: instance(capacity=0), "capacity is 0"),
        (lambda: instance(capacity=float("inf")), "finite number"),
        (lambda: instance(capacity=0.999999), "has 1 item, more than"),
    ],
)
def test_bad_values_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_an_error_survives_pickling():
    error = pickle.loads(pickle.dumps(InputError("bad. Fix it.", "f.txt", 3)))
    assert isinstance(error, ValueError)
    assert str(error) == "f.txt:3: bad. Fix it."
