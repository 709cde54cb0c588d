import hashlib
import pickle
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from instances import InputError, example, generate
from instances.formats.native import dump
from instances.generators import STORAGE_POLICIES, suite
from instances.generators.draws import Draws
from instances.generators.storage import Grid, article_classes, store, zones

GRID = Grid(aisles=10, cells=40)
CELLS = set(product(range(10), range(40)))


def test_the_suite_is_the_same_everywhere():
    makers = suite("scattered-600")
    text = "".join(dump(makers[f"{storage}_Q20_s5_n10_3"]()) for storage in STORAGE_POLICIES)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "b596d3546e91a3b8"


def test_the_example_is_generated():
    assert example() == generate(orders=15, capacity=20, name="example")


def test_the_seed_matters():
    assert generate(seed=1).orders == generate(seed=1).orders != generate(seed=2).orders


@pytest.mark.parametrize(
    ("policy", "in_zone_a"),
    [
        ("within-aisle", lambda aisle, place: aisle == 0),
        ("across-aisle", lambda aisle, place: place < 4),
        ("diagonal", lambda aisle, place: 3 * aisle + place < 14),
    ],
)
def test_zones(policy, in_zone_a):
    a, b, c = zones(GRID, policy, (200, 300, 1500), Draws(0))
    assert set(a) == {cell for cell in CELLS if in_zone_a(*cell)}
    assert (len(b), len(c), {*a, *b, *c}) == (60, 300, CELLS)


def test_the_perimeter_takes_the_aisle_ends_and_then_the_outer_aisles():
    a, _, _ = zones(GRID, "perimeter", (200, 300, 1500), Draws(0))
    ends = {cell for cell in CELLS if cell[1] in (0, 39)}
    assert ends < set(a)
    assert {aisle for aisle, _ in set(a) - ends} == {0, 9}


@pytest.mark.parametrize(("zone_sizes", "aisles"), [("pairs", {0}), ("articles", {0, 3})])
def test_zone_sizes(zone_sizes, aisles):
    instance = generate(storage="within-aisle", zone_sizes=zone_sizes)
    assert {location.x for location in instance.locations if location.sku[0] == "A"} == aisles


def test_storage_has_the_pairs_asked_for_and_respects_the_racks():
    classes, draws = article_classes(1000), Draws(0)
    class_zones = zones(GRID, "diagonal", (20, 30, 50), draws)
    cells_of = store(classes, (1500, 300, 500), class_zones, draws)
    assert [len(skus) for skus in classes] == [200, 300, 500]
    assert [sum(len(set(cells_of[sku])) for sku in skus) for skus in classes] == [1500, 300, 500]
    for skus, zone in zip(classes, class_zones, strict=True):
        assert all(cells_of[sku] and set(cells_of[sku]) <= set(zone) for sku in skus)
    assert max(Counter(cell for cells in cells_of.values() for cell in cells).values()) == 20


def test_orders():
    instance = generate(orders=1000, scatter=(1, 1, 1), capacity=None)
    lines = [line for order in instance.orders for line in order.lines]
    classes = Counter(line.sku[0] for line in lines)
    shares = [classes[name] / len(lines) for name in "ABC"]
    assert shares == pytest.approx([0.8, 0.15, 0.05], abs=0.02)
    assert {len(order.lines) for order in instance.orders} == {3, 4, 5, 6, 7}
    assert {line.quantity for line in lines} == {1}
    assert sorted(each.sku for each in instance.locations) == sorted({line.sku for line in lines})


@pytest.mark.parametrize("storage", STORAGE_POLICIES)
@pytest.mark.parametrize("articles", [3, 200])
def test_a_tiny_warehouse(storage, articles):
    instance = generate(
        storage=storage, aisles=1, cells=3, articles=articles, order_size=3, scatter=(1, 1, 1)
    )
    assert {len(order.lines) for order in instance.orders} == {3}


def test_suites():
    full, firsts = suite("scattered-600"), suite("scattered-60")
    assert len({maker.keywords["seed"] for maker in full.values()}) == 600
    assert list(firsts) == [name for name in full if name.endswith("_0")]
    assert len(firsts) == 60
    name = "perimeter_Q50_s15_n20_0"
    instance = pickle.loads(pickle.dumps(firsts[name]))()
    assert instance == full[name]()
    expected = generate(storage="perimeter", order_size=(10, 20), seed=59_000)
    assert instance == replace(expected, name=name)
    with pytest.raises(InputError, match="Use one of: scattered-600, scattered-60"):
        suite("all")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"orders": 0}, "orders is 0"),
        ({"orders": 10**9}, "too many"),
        ({"aisles": 2.5}, "aisles is 2.5"),
        ({"cells": 10**9}, "too many"),
        ({"articles": 10**9}, "too many"),
        ({"articles": 5}, "only 5 articles"),
        ({"capacity": 6}, "raise the capacity"),
        ({"order_size": (7, 3)}, "least and then the greatest"),
        ({"storage": "within_aisle"}, "Did you mean 'within-aisle'"),
        ({"zone_sizes": "equal"}, "pairs, articles"),
        ({"scatter": (1, 1)}, "three numbers"),
        ({"scatter": (0.5, 1, 1)}, "1 or more"),
        ({"scatter": (401, 1, 1)}, "Lower scatter"),
        ({"storage": "diagonal", "aisles": 1, "cells": 2}, "three zones"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": None}, "seed is None"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
