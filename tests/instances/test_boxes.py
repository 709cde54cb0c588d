"""Boxes in the model, and in its file."""

import json
import pickle

import pytest

import bpc

SIZES = {"a": (2, 1), "b": (0.5, 4)}


def wave(boxes, **limits):
    bins = [bpc.Location("a", 0, 1), bpc.Location("b", 0, 2)]
    orders = [bpc.Order("x", {"a": 5, "b": 1}), bpc.Order("y", {"b": 2})]
    return bpc.Instance(bpc.Layout([0], [0, 3], (0, 0)), bins, orders, boxes=boxes, **limits)


def test_an_order_in_boxes_may_exceed_the_cart():
    instance = wave(bpc.Boxes(SIZES, max_weight=4), max_items=2)
    assert instance.orders[0].items > instance.max_items
    assert {pickle.loads(pickle.dumps(instance))} == {instance}


@pytest.mark.parametrize(
    ("sizes", "keywords", "message"),
    [
        (SIZES, {}, "a box has no limit"),
        (SIZES, {"max_weight": 0}, "the max_weight of a box is 0"),
        ([1], {"max_weight": 4}, "Give a mapping"),
        ({"a": (1, 2, 3)}, {"max_weight": 4}, r"Give \[weight, volume\]"),
        ({"a": (1, 1)}, {"max_weight": 4}, "SKU 'b' has no size"),
        (SIZES, {"max_volume": 3}, "SKU 'b' has a volume of 4, but a box takes only 3"),
        (SIZES, {"max_weight": 4, "most": {"x": 2}}, "at least 3 boxes, but may use only 2"),
        (SIZES, {"max_weight": 4, "most": {"x": 0}}, "whole number of 1 or more"),
        (SIZES, {"max_weight": 4, "most": {"z": 2}}, "unknown order 'z'"),
    ],
)
def test_what_cannot_be_packed_is_refused(sizes, keywords, message):
    with pytest.raises(bpc.InputError, match=message):
        wave(bpc.Boxes(sizes, **keywords))


def test_a_unit_must_fit_the_cart_too():
    with pytest.raises(bpc.InputError, match="one unit of SKU 'a' weighs 2, more than the cart's"):
        wave(bpc.Boxes(SIZES, max_weight=4), capacity=1)


def test_an_order_of_very_many_boxes_is_refused():
    one, order = wave(None), bpc.Order("x", {"a": 10**9})
    with pytest.raises(bpc.InputError, match="more than 2,000 boxes for one order"):
        bpc.Instance(one.layout, one.locations, [order], boxes=bpc.Boxes(SIZES, max_weight=4))


def test_boxes_are_saved_in_format_2(tmp_path):
    instance = wave(bpc.Boxes(SIZES, max_weight=4, most={"x": 3}), max_orders=2, name="wave")
    bpc.write(instance, file := tmp_path / "wave.json")
    saved = json.loads(file.read_text())
    assert saved["format"] == 2
    assert saved["boxes"] == {
        "max_weight": 4,
        "most": {"x": 3},
        "sizes": {"a": [2, 1], "b": [0.5, 4]},
    }
    assert bpc.read(file) == instance
    file.write_text(file.read_text().replace('"a": [2, 1]', '"b": [2, 1]'))
    with pytest.raises(
        bpc.InputError, match=r"json:\d+: boxes.sizes.b: the key 'b' is given twice"
    ):
        bpc.read(file)
