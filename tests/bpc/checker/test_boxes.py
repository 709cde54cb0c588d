"""Plans whose orders are cut into boxes."""

from dataclasses import replace

import pytest

import bpc
from bpc.checker.check import find_faults

WAVE = bpc.Instance(
    bpc.Layout([0], [0, 9], (0, 0)),
    [bpc.Location("a", 0, 1, "A"), bpc.Location("b", 0, 2, "B"), bpc.Location("c", 0, 2, "C")],
    [bpc.Order("7", {"a": 3, "b": 2}), bpc.Order("8", {"b": 1})],
    max_orders=2,
    boxes=bpc.Boxes({"a": (0.1, 1), "b": (0, 4)}, max_weight=0.2, max_volume=6, most={"7": 3}),
)
EIGHT = {"8/1": {"b": 1}}
FIRST, SECOND = {"7/1": {"a": 2, "b": 1}}, {"7/2": {"a": 1, "b": 1}}


def plan(*carts):
    batches = []
    for cart in carts:
        picks = [
            bpc.Pick(box, sku, sku.upper(), 0, 1 if sku == "a" else 2, units)
            for box, lines in cart.items()
            for sku, units in lines.items()
        ]
        picks.sort(key=lambda pick: pick.y)
        batches.append(bpc.Batch(tuple(cart), 4, tuple(picks), ((0, 0), (0, 2), (0, 0))))
    return bpc.Result("feasible", "any", 4 * len(carts), None, 0, tuple(batches))


def test_an_order_s_boxes_may_share_a_line_and_ride_on_different_carts():
    assert find_faults(WAVE, plan(FIRST | EIGHT, SECOND), None) == []


@pytest.mark.parametrize(
    ("carts", "fault"),
    [
        (
            [FIRST | SECOND | EIGHT],
            "batch 1: it has 3 orders, more than the cart's max_orders of 2",
        ),
        ([FIRST | SECOND], "order '8' is in no box"),
        ([FIRST | EIGHT], "order '7' needs 3 of SKU 'a', but its boxes get 2"),
        ([FIRST | SECOND, {"8/1": {"b": 1, "c": 1}}], "needs 0 of SKU 'c', but its boxes get 1"),
        ([FIRST | SECOND, {"8": {"b": 1}}], "'8' is no box of an order, as '7/1' would be"),
        ([FIRST | SECOND, {"9/1": {"b": 1}}], "'9/1' is no box of an order"),
        ([FIRST | SECOND, EIGHT | {"8/2": {}}], "box '8/2' is empty"),
        ([FIRST | SECOND, {"8/1": {"b": 2}, "8/2": {"b": -1}}], "gets -1 of SKU 'b', not a"),
        ([FIRST | SECOND, {"8/1": {"b": float("nan")}}], "gets nan of SKU 'b', not a"),
        ([{"7/1": {"a": 3}, "7/2": {"b": 1}}, {"7/3": {"b": 1}} | EIGHT], "weighs 0.3, more than"),
        (
            [{"7/1": {"a": 2}, "7/2": {"a": 1}}, {"7/3": {"b": 2}} | EIGHT],
            "has a volume of 8, more",
        ),
        ([FIRST | {"7/2": {"a": 1}}, {"7/2": {"b": 1}} | EIGHT], "'7/2' is listed more than once"),
        (
            [FIRST, {"7/2": {"a": 1}, "7/3": {"b": 1}}, {"7/4": {"a": 1}} | EIGHT],
            "order '7' has 4 boxes, but may use only 3",
        ),
    ],
)
def test_each_fault_is_found(carts, fault):
    assert fault in "\n".join(find_faults(WAVE, plan(*carts), None))


def test_a_box_that_no_cart_takes():
    faults = find_faults(replace(WAVE, max_items=2), plan(FIRST, SECOND, EIGHT), None)
    assert faults == ["box '7/1' has 3 items, more than the cart's max_items of 2"]


def test_a_box_must_be_on_the_cart_that_picks_for_it():
    result = plan(FIRST | EIGHT, SECOND)
    one, other = result.batches
    moved = replace(one, orders=("7/1",)), replace(other, orders=("7/2", "8/1"))
    with pytest.raises(bpc.CheckError, match="'8/1' is not a line of this batch"):
        bpc.check(WAVE, replace(result, batches=moved))


def test_a_report_refuses_the_boxes_of_another_wave(tmp_path):
    with pytest.raises(bpc.InputError, match="no order for the box '9/1'"):
        bpc.write_report(WAVE, plan(FIRST | SECOND, {"9/1": {"b": 1}}), tmp_path)
