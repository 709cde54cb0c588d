"""Groups, further loads, kept bins, lots in turn and fractions, against trying every pick."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import pytest

import bpc
from instances.model import from_ticks
from tests.support.any_floor import FloorBruteForce, random_floor
from tests.support.brute_force import cheapest_partition
from tests.support.strategies import cases, random_rules

SETTINGS = [
    {},
    {"pricers": "search", "threads": 2},
    {"enumeration": False, "heuristics": False, "cuts": "none"},
]
RECTANGLE = bpc.Layout([0, 3, 6, 10], [0, 12], (0, 0))


def wave(rng, orders=5, layout=RECTANGLE, places=None):
    """Salt counts in halves. A bin has one or two lots, and few turns make many ties."""
    places = places or [{"x": x, "y": y} for x in layout.aisles for y in (1, 5, 11)]
    unit, locations, named = {"tea": 1, "salt": 0.5}, [], []
    for sku in unit:
        has_lots = rng.random() < 0.8
        for shelf, at in enumerate(rng.choices(places, k=4)):
            sizes = rng.choice([[1], [1, 2], [2], [4]]) if shelf else [2 * orders]
            lots = [(rng.randint(not shelf, 2), unit[sku] * size) for size in sizes]
            stock, lots = sum(units for _, units in lots), lots if has_lots else ()
            locations.append(bpc.Location(sku, **at, bin=str(shelf), stock=stock, lots=lots))
    for number in range(orders):
        sku = rng.choice([*unit])
        lines = Counter({sku: unit[sku]})
        if rng.random() < 0.4:
            other = rng.choice([*unit])
            lines[other] += unit[other]
        kept = [(sku, rng.choice("001"), unit[sku])] if rng.random() < 0.2 else []
        group, loads = rng.choice("aab"), {"totes": rng.randint(1, 2)}
        named.append(bpc.Order(str(number), lines, due=9, group=group, loads=loads, kept_bins=kept))
    return bpc.Instance(layout, locations, named, max_loads={"totes": 4, "lines": 3})


def ways_to_pick(instance, sku):
    """Each gives the places of each order. Units leave one by one, the kept ones first."""
    unit, bins = 0.5 if sku == "salt" else 1, instance.locations_of[sku]
    kept = [
        (number, name)
        for number, order in enumerate(instance.orders)
        for own, name, _ in order.kept_bins
        if own == sku
    ]
    free = Counter(
        {n: round(dict(o.lines).get(sku, 0) / unit) for n, o in enumerate(instance.orders)}
    )
    free = list((free - Counter(number for number, _ in kept)).elements())
    turns = {
        at.bin: [
            turn for turn, units in at.lots or [(0, at.stock)] for _ in range(round(units / unit))
        ]
        for at in bins
    }
    place, ways = {at.bin: at.place for at in bins}, set()
    for names in product(turns, repeat=len(free)):
        first, then = Counter(name for _, name in kept), Counter(names)
        if all(first[name] + then[name] <= len(turns[name]) for name in turns):
            taken = [t for name in turns for t in turns[name][first[name] :][: then[name]]]
            left = [t for name in turns for t in turns[name][first[name] + then[name] :]]
            if max(taken, default=0) <= min(left, default=9):
                picks = [*kept, *zip(free, names, strict=True)]
                ways.add(frozenset((number, place[name]) for number, name in picks))
    return ways


def optimum(instance, batches=None, **rules):
    brute, orders = FloorBruteForce(instance).under(**rules), instance.orders
    through = cache(brute.ticks_through)
    batches = batches or [
        batch
        for batch in brute.batches()
        if len({orders[one].group for one in batch}) == 1
        and sum(dict(orders[one].loads)["totes"] for one in batch) <= 4
        and sum(len(orders[one].lines) for one in batch) <= 3
    ]
    best = math.inf
    for tea, salt in product(*(ways_to_pick(instance, sku) for sku in ("tea", "salt"))):
        costs = {
            batch: brute.toll + through(frozenset(at for order, at in tea | salt if order in batch))
            for batch in batches
        }
        best = min(best, cheapest_partition(len(orders), costs))
    return None if best == math.inf else from_ticks(best)


@cases(60)
def test_the_optimum_under_all_rules(seed):
    rng = Random(seed)
    floor = random_floor(rng, "directed") if rng.random() < 0.3 else ()
    instance = wave(rng, rng.randint(1, 5), *floor)
    result, best = bpc.solve(instance, **rng.choice(SETTINGS)), optimum(instance)
    assert (result.status, result.cost) == ("infeasible" if best is None else "optimal", best)
    assert bpc.route(instance).cost == optimum(instance, [tuple(range(len(instance.orders)))])


@cases(30)
def test_orders_that_go_together_keep_their_bins_lots_and_fractions(seed):
    rng = Random(seed)
    instance = wave(rng, rng.randint(2, 5))
    rules = random_rules(rng, instance)
    assert bpc.solve(instance, **rules).cost == optimum(instance, **rules)


def test_the_master_sees_to_it_that_old_stock_leaves():
    """Without its rows for that, it would settle for the near bins and leave a gap."""
    bins = [
        bpc.Location("milk", 10, 11, "old", lots=[(1, 1)]),
        bpc.Location("milk", 0, 1, "new", lots=[(2, 3)]),
        bpc.Location("milk", 3, 1, "as new", lots=[(2, 3)]),
    ]
    orders = [bpc.Order(name, ["milk"]) for name in "abcd"]
    result = bpc.solve(bpc.Instance(RECTANGLE, bins, orders, max_orders=1))
    assert (result.status, result.cost) == ("optimal", 42 + 3 * 2)


@cases(12)
def test_groups_give_the_sum_of_their_own_optima(seed):
    rng = Random(seed)
    whole = bpc.generate(orders=rng.choice([8, 16]), capacity=20, seed=seed % 999)
    orders = [replace(order, group=rng.choice("abc")) for order in whole.orders]
    parts = [[order for order in orders if order.group == name] for name in "abc"]
    total = sum(bpc.solve(replace(whole, orders=part)).cost for part in parts if part)
    mips = [{"pricers": "mip"}, {"method": "compact"}] * (len(orders) == 8)
    result = bpc.solve(replace(whole, orders=orders), **rng.choice(SETTINGS + mips))
    assert (result.status, result.cost) == ("optimal", total)


@pytest.mark.parametrize("seed", range(3))
def test_every_method_keeps_the_rules(seed, tmp_path):
    instance = wave(Random(seed), 24)
    instance = replace(instance, locations=[_with_plenty(at) for at in instance.locations])
    bpc.write(instance, tmp_path / "wave.json")
    assert bpc.read(tmp_path / "wave.json").orders == instance.orders
    assert bpc.read(tmp_path / "wave.json").locations == instance.locations
    assert bpc.read(tmp_path / "wave.json").limits == instance.limits
    methods = "heuristic", "single-order", "fcfs", "seed", "savings", "ils", "fixed-bins"
    plans = [bpc.solve(instance, method=method, time_limit=0.1) for method in methods]
    plans.append(bpc.solve(instance, policy="s-shape", time_limit=0.1))
    plans.append(bpc.schedule(instance, bpc.Shift(pickers=2), time_limit=0.1))
    plans.append(bpc.solve(instance, initial=plans[0], time_limit=0))
    assert plans[-1].cost <= plans[0].cost
    for plan in plans:
        plan.save(tmp_path / "plan.json")
        bpc.check(instance, tmp_path / "plan.json")


def _with_plenty(at):
    return replace(at, stock=at.stock + 24) if at.bin == "1" else at


def test_the_checker_holds_a_plan_against_each_rule():
    bins = [bpc.Location("milk", 0, 2, "near", 9), bpc.Location("milk", 6, 9, "far", 9)]
    orders = [bpc.Order("1", {"milk": 2}), bpc.Order("2", {"milk": 1})]
    plain = bpc.Instance(RECTANGLE, bins, orders)
    plan = bpc.solve(plain)
    stricter = {
        "mixes the groups '', 'cold'": {"orders": [orders[0], replace(orders[1], group="cold")]},
        "has 2 lines, more than the cart's limit on lines of 1": {"max_loads": {"lines": 1}},
        "keeps 1 of SKU 'milk' in bin 'far', but takes 0 there": {
            "orders": [orders[0], replace(orders[1], kept_bins=[("milk", "far", 1)])]
        },
        "from bin 'near', but leaves older stock in bin 'far'": {
            "locations": [bins[0], replace(bins[1], lots=[(1, 1)])]
        },
    }
    for fault, changes in stricter.items():
        with pytest.raises(bpc.CheckError, match=fault):
            bpc.check(replace(plain, **changes), plan)
