"""The first packing of an order, and what is tried when that takes too many boxes."""

import pytest

import bpc
from bpc.heuristics.packing.first import first_packing


def packing(sizes, most, units=1):
    """The SKUs are numbered in walking order."""
    skus = [*map(str, range(len(sizes)))]
    boxes = bpc.Boxes(
        dict(zip(skus, sizes, strict=True)), max_weight=1, max_volume=10, most={"7": most}
    )
    bins = [bpc.Location(sku, 0, 1) for sku in skus]
    order = bpc.Order("7", dict.fromkeys(reversed(skus), units), due=5)
    instance = bpc.Instance(bpc.Layout([0], [0, 2], (0, 0)), bins, [order], boxes=boxes)
    return first_packing(instance, boxes, {sku: int(sku) for sku in skus}).orders


def test_boxes_are_filled_along_the_way_and_lines_are_cut():
    assert packing([(0.1, 1), (0.3, 1)], 9, units=4) == (
        bpc.Order("7/1", {"0": 4, "1": 2}, 1, 6, due=5),
        bpc.Order("7/2", {"1": 2}, 0.6, 2, due=5),
    )


@pytest.mark.parametrize(
    "volumes",
    [(6, 6, 4, 4), (4, 4, 6, 6), (4, 4, 3, 3, 3, 3)],
    ids=["first fit", "largest first", "MIP"],
)
def test_a_tight_order_is_packed_in_another_way(volumes):
    boxes = packing([(0, volume) for volume in volumes], 2)
    assert [box.volume for box in boxes] == [10, 10]
    assert len({sku for box in boxes for sku, _ in box.lines}) == len(volumes)


def test_an_order_that_cannot_be_packed_is_named():
    with pytest.raises(bpc.InputError, match="no way was found to pack order '7' into 2 boxes"):
        packing([(0.6, 1)] * 3, 2)
