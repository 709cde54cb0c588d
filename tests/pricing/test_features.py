import math

import numpy as np
import pytest

import bpc
from instances.pairs import pairing_of
from pricing.oracle import Oracle

BINS = [("nut", 3, 4, "", 9), ("bolt", 0, 2), ("nut", 0, 7), ("nut", 0, 8, "", 0), ("pin", 0, 1)]
ORDERS = [("a", {"bolt": 2}, 1.5, 4), ("b", {"nut": 3, "bolt": 1}, 2, 1, 30), ("c", ["nut"], 1)]
WAVE = bpc.Instance(
    bpc.Layout([0, 3], [0, 10], (0, 0)),
    [bpc.Location(*each) for each in BINS],
    [bpc.Order(*each) for each in ORDERS],
    4,
)


def features_of(instance):
    return bpc.PricingProblem(Oracle(instance), np.zeros(len(instance.orders))).features


def test_they_describe_the_orders_the_lines_and_the_bins():
    expected = bpc.Features(
        *([1.5, 2, 1], [4, 1, 0], [2, 4, 1], [math.nan, 30, math.nan], [4, 14, 14]),
        *([0, 1, 1, 2], [0, 1, 0, 1], [2, 3, 1, 1]),
        *([0, 1, 1], [0, 3, 0], [2, 4, 7], [2, 7, 7], [math.inf, 9, math.inf]),
    )
    np.testing.assert_equal(features_of(WAVE), expected)
    with pytest.raises(ValueError, match="read-only"):
        features_of(WAVE).order_weight[0] = 0


def test_orders_that_go_together_are_one_with_their_sums():
    features = features_of(pairing_of(WAVE, (), [("a", "b")]).folded)
    np.testing.assert_equal(features[:4], ([3.5, 1], [5, 0], [6, 1], [30, math.nan]))
