import hashlib
from collections import Counter

import pytest

import bpc
from instances.demand import demand_by_sku
from instances.formats.native import dump
from instances.generators import generate, suite


def test_every_article_has_its_bins_and_the_cart_counts_orders():
    wave = generate(recipe="wave-scatter", orders=200, bins=6)
    assert {len(bins) for bins in wave.locations_of.values()} == {6}
    assert {len(order.lines) for order in wave.orders} == {3, 4, 5, 6, 7}
    assert (wave.limits, len(wave.layout.aisles)) == ({"max_orders": 6}, 20)
    assert generate(recipe="wave-totes", max_orders=12).limits == {"max_orders": 12}


def test_half_of_the_small_orders_have_one_line_and_few_articles_are_popular():
    wave = generate(recipe="wave-large", orders=4000, bins=1)
    sizes, demand = Counter(len(order.lines) for order in wave.orders), demand_by_sku(wave)
    assert sizes[1] == pytest.approx(2000, rel=0.06)
    assert max(sizes) == 6
    assert demand["S0"] / demand["S3"] == pytest.approx(4**0.8, rel=0.25)


@pytest.mark.parametrize("supply", [1, 2, 1.5])
def test_thin_stock_just_covers_its_multiple_of_the_demand(supply):
    wave = generate(recipe="wave-stock", orders=96, supply=supply)
    for sku, wanted in demand_by_sku(wave).items():
        stocks = [at.stock for at in wave.locations_of[sku]]
        assert set(stocks) <= {1, 2, 3}
        assert sum(stocks) >= supply * wanted
        assert len(stocks) == 2 or sum(stocks[:-1]) < supply * wanted


@pytest.mark.parametrize("blocks", [1, 3, 4, 7, 40])
def test_cross_aisles_lie_between_the_cells(blocks):
    wave = generate(recipe="wave-blocks", orders=400, blocks=blocks)
    cells, cross_aisles = {at.y for at in wave.locations}, wave.layout.cross_aisles
    assert (len(cells), len(cross_aisles)) == (40, blocks + 1)
    assert sorted([*cells, *cross_aisles]) == list(range(41 + blocks))


def test_the_suite_has_six_of_each_family_and_is_the_same_everywhere():
    makers = suite("waves-30")
    families = Counter(name.partition("_")[0] for name in makers)
    assert families == dict.fromkeys(["scatter", "totes", "stock", "blocks", "large"], 6)
    text = "".join(dump(make()) for name, make in makers.items() if name.endswith(("n24", "n40")))
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "8e5b54d6428a831e"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"recipe": "wave-stock", "supply": 0.5}, "Give 1 or more"),
        ({"recipe": "wave-stock", "supply": 1e6}, "too many to generate"),
        ({"recipe": "wave-blocks", "blocks": 41}, "at most 40 blocks"),
        ({"recipe": "wave-scatter", "bins": 0}, "bins"),
        ({"recipe": "wave-totes", "max_orders": 0}, "max_orders"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(bpc.InputError, match=message):
        generate(**arguments)
