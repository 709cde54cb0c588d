import hashlib
import pickle
from collections import Counter
from itertools import product
from statistics import mean

import pytest

from instances import InputError, generate
from instances.formats.native import dump
from instances.generators import SUITES, suite
from instances.generators.goeke import goeke
from instances.generators.scholz import scholz, scholz_batching
from instances.generators.theys import theys

SMALL = {
    "scholz": {"aisles": 2, "picks": 5},
    "scholz-batching": {"aisles": 2, "orders": 3, "capacity": 30},
    "theys": {"aisles": 2, "cross_aisles": 3, "picks": 5},
    "goeke": {"aisles": 2, "cells": 5, "picks": 3, "duplication": 2},
}


def test_the_suites_are_the_same_everywhere():
    names = [name for name in SUITES if not name.startswith(("scattered", "waves"))]
    text = "".join(dump(list(suite(name).values())[-1]()) for name in names)
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "78eeb3b03613cec5"


@pytest.mark.parametrize("name", [name for name in SUITES if name[-1].isdigit()])
def test_a_suite_has_as_many_seeds_as_its_name_says(name):
    makers = suite(name)
    assert len({make.keywords["seed"] for make in makers.values()}) == int(name.split("-")[-1])
    first, make = next(iter(makers.items()))
    assert pickle.loads(pickle.dumps(make))().name == first


@pytest.mark.parametrize("recipe", SMALL)
def test_the_seed_matters(recipe):
    first, again, other = (generate(recipe=recipe, seed=s, **SMALL[recipe]) for s in (1, 1, 2))
    assert first == again
    assert first.locations != other.locations


@pytest.mark.parametrize(("blocks", "cross_aisles"), [(1, (0, 46)), (3, (0, 26, 52, 78))])
def test_scholz_has_two_slots_at_every_point(blocks, cross_aisles):
    points = set(product((0, 5), set(range(cross_aisles[-1])) - set(cross_aisles)))
    instance = scholz(aisles=2, picks=2 * len(points), blocks=blocks)
    assert instance.layout.cross_aisles == cross_aisles
    assert Counter((each.x, each.y) for each in instance.locations) == dict.fromkeys(points, 2)


@pytest.mark.parametrize("storage", ["uniform", "abc"])
def test_scholz_reaches_the_farthest_block(storage):
    for seed in range(20):
        instance = scholz(aisles=2, picks=1, blocks=3, storage=storage, seed=seed)
        assert instance.locations[0].y > 52


def test_end_depots_are_nested_and_leave_the_picks_alone():
    none, some, every = (scholz(aisles=200, picks=30, end_depots=p) for p in (0, 0.5, 1))
    assert none.locations == some.locations == every.locations
    assert none.layout.end_depots == ()
    assert 170 < len(some.layout.end_depots) < 230
    assert set(every.layout.end_depots) == set(product(range(0, 1000, 5), (0, 46)))
    fewer = scholz(aisles=200, picks=30, end_depots=0.2)
    assert set(fewer.layout.end_depots) < set(some.layout.end_depots)


def test_scholz_batching_favours_the_near_subaisles():
    instance = scholz_batching(aisles=10, orders=400, capacity=30, storage="abc")
    assert {len(order.lines) for order in instance.orders} == set(range(5, 26))
    picked = [instance.locations_of[sku][0] for order in instance.orders for sku, _ in order.lines]
    ways = [each.x + 26 * (each.y > 26) for each in picked]
    assert mean(way <= 5 for way in ways) == pytest.approx(0.52, abs=0.02)
    assert mean(way > 30 for way in ways) == pytest.approx(0.12, abs=0.02)


def test_theys_layout():
    central, corner = (theys(5, 3, 600, depot=depot) for depot in ("central", "corner"))
    assert (central.layout.depot, corner.layout.depot) == ((10, 0), (0, 0))
    assert central.layout.cross_aisles == (0, 25, 50)
    assert central.locations == corner.locations
    assert len(central.orders[0].lines) == 600
    assert {each.y for each in central.locations} == {5, 10, 15, 20, 30, 35, 40, 45}


def test_volume_storage_lies_at_the_front():
    instance = theys(aisles=15, cross_aisles=6, picks=2000, storage="volume")
    assert mean(each.y < 25 for each in instance.locations) == pytest.approx(0.9, abs=0.02)


def test_goeke_fills_every_cell_and_covers_the_demand():
    instance = goeke(aisles=10, cells=100, picks=50, duplication=20)
    assert len({each.bin for each in instance.locations}) == len(instance.locations) == 1000
    assert {each.stock for each in instance.locations} == {1, 2, 3}
    copies = Counter(each.sku[0] for each in instance.locations)
    assert [copies[name] for name in "ABC"] == pytest.approx([770, 157, 72], abs=30)
    for sku, quantity in instance.orders[0].lines:
        assert quantity <= min(6, sum(each.stock for each in instance.locations_of[sku]))


def test_goeke_without_duplication_is_dedicated_storage():
    assert len(goeke(aisles=5, cells=30, picks=15, duplication=1).locations) == 15


@pytest.mark.parametrize(
    ("recipe", "changes", "message"),
    [
        ("scholz", {"picks": 181}, "only 180 slots"),
        ("scholz", {"blocks": 0}, "blocks is 0"),
        ("scholz", {"aisles": 10**9}, "too many"),
        ("scholz", {"end_depots": 1.5}, "from 0 to 1"),
        ("scholz", {"storage": "abc"}, "a subaisle for each class"),
        ("scholz", {"storage": "volume"}, "uniform, abc"),
        ("scholz", {"cells": 3}, "takes no 'cells'. Drop it, or choose the recipe scattered or go"),
        ("scholz", {"block": 3}, "Did you mean 'blocks'"),
        ("scholz-batching", {"capacity": 24}, "Raise the capacity"),
        ("scholz-batching", {"orders": 10**9}, "too many"),
        ("theys", {"cross_aisles": 1}, "2 or more"),
        ("theys", {"depot": "left"}, "central, corner"),
        ("theys", {"picks": 10**9}, "too many"),
        ("goeke", {"picks": 11}, "only 10"),
        ("goeke", {"duplication": 0}, "duplication is 0"),
        ("goeke", {"seed": -1}, "seed is -1"),
    ],
)
def test_bad_arguments(recipe, changes, message):
    with pytest.raises(InputError, match=message):
        generate(recipe=recipe, **SMALL[recipe] | changes)


def test_a_recipe_must_be_known_and_complete():
    with pytest.raises(InputError, match="Did you mean 'theys'"):
        generate(recipe="they")
    with pytest.raises(InputError, match="Give cross_aisles, picks"):
        generate(recipe="theys", aisles=5)
