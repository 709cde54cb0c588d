import random
from itertools import combinations

from instances.tables.holding import fewest_to_hold
from tests.support.tables import export, left_out, lines_of, refusal

ORDERS = "order,sku,qty,due\n1,nut,2,90\n1,bolt,1,90\n2,nut,2,30\n3,nut,1,60\n"
PLACES = "sku,bin,x,y,stock\nnut,P,0,1,3\nnut,Q,3,1,1\nbolt,R,6,1,\n"


def test_a_shortage_names_its_orders(tmp_path, caplog):
    assert len(export(tmp_path, ORDERS, PLACES).orders) == 3
    assert "SKU 'nut' is short. It is wanted by order '2', '3', '1'" in caplog.text


def test_the_least_urgent_order_is_held(tmp_path):
    instance = export(tmp_path, ORDERS, PLACES, shortage="hold")
    assert list(lines_of(instance)) == ["2", "3"]
    assert left_out(instance) == [(2, "1", "nut", "2"), (3, "1", "bolt", "1")]


def test_the_least_urgent_order_is_picked_short(tmp_path):
    orders = "order,sku,qty,due,total weight\n1,nut,3,90,6\n2,nut,2.5,30,5\n"
    instance = export(tmp_path, orders, PLACES, shortage="partial")
    assert lines_of(instance) == {"1": {"nut": 1.5}, "2": {"nut": 2.5}}
    assert (instance.orders[0].weight, left_out(instance)) == (3, [(2, "1", "nut", "1.5")])


def test_a_kept_bin_may_be_short_by_itself(tmp_path):
    orders = "order,sku,qty,bin\n1,nut,2,Q\n2,nut,1,\n"
    cut = export(tmp_path, orders, PLACES, shortage="partial", keep_bins=True)
    assert cut.orders[0].kept_bins == (("nut", "Q", 1),)
    assert list(lines_of(export(tmp_path, orders, PLACES, shortage="hold", keep_bins=True))) == [
        "2"
    ]


def test_lines_without_a_location(tmp_path, caplog):
    orders = "order,sku\n1,nut\n1,POSTAGE\n2,\n3,bolt\n3,nut\n"
    assert "--skip-unknown" in refusal(tmp_path, orders, PLACES)
    instance = export(tmp_path, orders, PLACES, skip_unknown=True)
    assert left_out(instance) == [(3, "1", "POSTAGE", ""), (4, "2", "", "")]
    assert "SKU 'POSTAGE' has no location" in caplog.text
    # Stock that a filter bars is short, and not unknown.
    held = export(tmp_path, orders, PLACES, skip_unknown=True, where="bin!=R", shortage="hold")
    assert lines_of(held) == {"1": {"nut": 1}}


def best_to_hold(needs, stock):
    for count in range(len(needs) + 1):
        enough = [
            held
            for held in combinations(range(len(needs)), count)
            if all(
                sum(own.get(sku, 0) for at, own in enumerate(needs) if at not in held) <= units
                for sku, units in stock.items()
            )
        ]
        if enough:
            return set(max(enough))
    raise AssertionError


def test_the_fewest_are_held_as_by_brute_force():
    draws = random.Random(0)
    for _ in range(150):
        stock = {sku: draws.randint(0, 9) for sku in "abcd"}
        needs = [
            {sku: draws.randint(1, 4) for sku in draws.sample("abcd", draws.randint(0, 3))}
            for _ in range(8)
        ]
        assert fewest_to_hold(needs, stock) == (best_to_hold(needs, stock), True)
