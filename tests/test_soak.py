"""Whole solves of every kind of small instance, stopped at any moment, against the brute force.

JOBPRP_SOAK=25 runs about 9,000 instances.
"""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import bpc
from bpc.master import few_batches
from bpc.plans.result import place_of
from instances.model import from_ticks
from tests.support.any_floor import random_wave
from tests.support.brute_force import BruteForce, optimum_by_mip
from tests.support.own_routing import Depths, InTurn, OwnBruteForce
from tests.support.rules import BLOCK_RULES, RULES, BlockRuleBruteForce, RuleBruteForce
from tests.support.stock import optimum_by_routes, thin_wave
from tests.support.strategies import SOAK, random_instance, random_rules, random_shape, with_limits

SETTINGS = [
    *[{}] * 3,
    *[{"pricers": "search"}] * 2,  # which rules out the shortcuts for small instances
    *[{"enumeration": False}] * 2,
    {"enumeration": False, "heuristics": False, "cuts": "none"},
    {"enumeration": False, "heuristics": False, "strong_branching": False},
    {"pricers": "search", "threads": 2},
    {"method": "heuristic"},
]
_PLAIN = 200 * SOAK  # later seeds have tour costs, and orders that stay apart or go together
MIP_SETTINGS = [{"pricers": "mip"}, {"method": "compact"}]


def draw_layout_and_policy(rng):
    """Options of `random_layout`, a policy that it allows, and that policy's brute force."""
    kind = rng.choices(["plain", "rule", "any", "block rule", "tall"], [6, 5, 6, 4, 1])[0]
    if kind == "rule":
        return {}, rng.choice(RULES), RuleBruteForce
    if kind == "block rule":
        shape = random_shape(rng) | {"end_depots": False, "blocks": rng.randint(2, 4)}
        return shape, rng.choice(BLOCK_RULES), BlockRuleBruteForce
    shape = {"plain": {}, "any": random_shape(rng), "tall": random_shape(rng) | {"blocks": 9}}
    return shape[kind], "optimal", lambda instance, policy: BruteForce(instance)


def with_few_units(rng, instance, stocked):
    """So few that every bin can be tried for each. The stock may be scarce, or even too low."""
    orders, wanted = [], Counter()
    for order in instance.orders:
        lines = {order.lines[0].sku: 1}
        if wanted.total() + len(instance.orders) - len(orders) < 7:
            lines = Counter(lines) + Counter([rng.choice(order.lines).sku])
        wanted.update(lines)
        orders.append(replace(order, lines=lines))
    locations = []
    for sku, bins in instance.locations_of.items():
        units = max(0, wanted[sku] + rng.choices([-1, 0, 1, 4], [1, 30, 20, 10])[0])
        stock = Counter(rng.choices(bins[:3], k=units))
        for at in bins[:3]:
            locations.append(replace(at, stock=stock[at]) if stocked and rng.random() < 0.9 else at)
    return replace(instance, orders=orders, locations=locations)


@pytest.mark.parametrize("seed", range(_PLAIN + 100 * SOAK))
def test_no_wrong_optimum_and_no_invalid_bound(seed):
    rng = Random(seed)
    shape, policy, brute_force = draw_layout_and_policy(rng)
    storage = rng.choice(["dedicated", "scattered", "stock"])
    # Under these rules a further stop may shorten a tour, so even needless splits count.
    chooses_roughly = brute_force is BlockRuleBruteForce and storage != "dedicated"
    by_unit = storage == "stock" or chooses_roughly
    if by_unit:
        instance = random_instance(rng, rng.randint(1, 6), 3, "scattered", **shape)
        instance = with_few_units(rng, instance, stocked=storage == "stock")
    else:
        skus = 4 if storage == "scattered" and policy != "optimal" else 8
        orders = rng.randint(1, 6 if shape.get("blocks") == 9 else 11)
        instance = random_instance(rng, orders, skus, storage, **shape)
    if len(instance.orders) >= 3 and rng.random() < 0.3:
        instance = with_limits(rng, instance)
    has_pricing = not chooses_roughly and shape.get("blocks") != 9
    settings = rng.choice(SETTINGS if has_pricing else [{}, {}, {"method": "heuristic"}])
    if not shape and len(instance.orders) <= 5 and rng.random() < 0.2:
        settings = rng.choice(MIP_SETTINGS)
    is_heuristic = settings.get("method") == "heuristic"
    time_limit = rng.choice([0, *[10 ** rng.uniform(-3.5, -1)] * 5])
    if not is_heuristic and rng.random() < 0.5:
        time_limit = None

    rules = random_rules(rng, instance) if seed >= _PLAIN else {}

    result = bpc.solve(
        instance, policy=policy, time_limit=time_limit, seed=seed, **settings, **rules
    )

    bpc.check(instance, result)
    brute = brute_force(instance, policy).under(**rules)
    best = brute.optimum_unit_by_unit() if by_unit else brute.optimum()
    if best is None:
        assert result.status == "infeasible"
        return
    assert result.status == ("optimal" if result.bound == result.cost else "feasible")
    for state in (*result.trace, result):
        assert (state.bound or 0) <= best <= (best if state.cost is None else state.cost)
    assert (result.statistics.root_bound or 0) <= best
    if time_limit is None and has_pricing:
        assert (result.status, result.cost) == ("optimal", best)


@pytest.mark.parametrize("seed", range(9 * SOAK))
def test_mid_sized_waves_against_all_their_batches(seed, monkeypatch):
    """The brute force routes each batch on the walkable graph, and a plain MIP combines them."""
    rng = Random(seed)
    orders, shape = rng.randint(15, 30), random_shape(rng, 3) if rng.random() < 0.3 else {}
    instance = random_instance(rng, orders, 40, None, "whole", 1, lines=2, per_cart=3, **shape)
    instance = replace(instance, max_orders=4 if orders < 20 else 3)
    monkeypatch.setattr(few_batches, "_MOST_BATCHES", 0)

    heuristics, rules = rng.random() < 0.5, random_rules(rng, instance) if seed >= 6 * SOAK else {}

    result = bpc.solve(instance, heuristics=heuristics, seed=seed, **rules)

    best = optimum_by_mip(instance, **rules)
    assert (result.status, result.cost) == ("optimal", best)
    assert all((state.bound or 0) <= best for state in result.trace)
    used = {component.name for component in result.statistics.components}
    assert "dual ascent" in used or (rules and "single-order bound" in used)  # which may suffice


@pytest.mark.parametrize("seed", range(40 * SOAK))
def test_a_routing_of_one_s_own(seed):
    rng = Random(seed)
    is_monotone, storage = rng.random() < 0.6, rng.choice(["dedicated", "scattered", "stock"])
    by_unit = storage == "stock" or (storage == "scattered" and not is_monotone)
    orders, skus = (rng.randint(1, 6), 3) if by_unit else (rng.randint(1, 10), 5)
    bins = "dedicated" if storage == "dedicated" else "scattered"
    if form := rng.choice([None, None, None, "directed", "two-way", "table", "aisles"]):
        instance = random_wave(rng, form, orders, bins, skus)
    else:
        instance = random_instance(rng, orders, skus, bins, **random_shape(rng))
    if by_unit:
        instance = with_few_units(rng, instance, stocked=storage == "stock")
    has_pricing = is_monotone or storage == "dedicated"
    settings = rng.choice(SETTINGS if has_pricing else [{}])
    is_timed = not has_pricing or settings.get("method") == "heuristic" or rng.random() < 0.3
    time_limit = rng.choice([0, *[10 ** rng.uniform(-3, -1)] * 5]) if is_timed else None
    rules = random_rules(rng, instance) if rng.random() < 0.5 else {}
    routing = InTurn(instance, is_monotone, seed)

    result = bpc.solve(
        instance, policy=routing, time_limit=time_limit, seed=seed, **settings, **rules
    )

    brute = OwnBruteForce(instance, routing).under(**rules)
    best = brute.optimum_unit_by_unit() if by_unit else brute.optimum()
    if best is None:
        assert result.status == "infeasible"
        return
    for batch in result.batches:
        assert batch.length == from_ticks(routing.ticks({*map(place_of, batch.picks)}))
    assert result.status == ("optimal" if result.bound == result.cost else "feasible")
    for state in (*result.trace, result):
        assert (state.bound or 0) <= best <= (best if state.cost is None else state.cost)
    assert is_timed or (result.status, result.cost) == ("optimal", best)


@pytest.mark.parametrize("seed", range(4 * SOAK))
def test_a_monotone_routing_of_one_s_own_on_shared_stock(seed):
    rng = Random(seed)
    instance = thin_wave(rng, rng.randint(4, 6), rng.randint(2, 3))
    routing = InTurn(instance, True, seed)
    result = bpc.solve(instance, policy=routing, **rng.choice(SETTINGS[:-1]))
    best = optimum_by_routes(OwnBruteForce(instance, routing))
    assert (result.status, result.cost) == ("optimal", best)


@pytest.mark.parametrize("is_monotone", [True, False])
@pytest.mark.parametrize("seed", range(SOAK))
def test_a_routing_of_one_s_own_in_deep_trees(seed, is_monotone):
    """Waves are drawn, and all of them compared, until one needs three levels of branching."""
    rng, depths = Random(seed), Depths()
    while depths.deepest < 3:
        storage = rng.choice(["dedicated", "scattered"]) if is_monotone else "dedicated"
        instance = random_instance(rng, 13, 9, storage, "whole", 1, lines=2, per_cart=3)
        instance, routing = replace(instance, max_orders=3), InTurn(instance, is_monotone, seed)
        rules = random_rules(rng, instance) if rng.random() < 0.5 else {}
        plain = {"enumeration": False, "heuristics": False, "cuts": "none"}

        result = bpc.solve(instance, policy=routing, branching=depths, **plain, **rules)

        best = OwnBruteForce(instance, routing).under(**rules).optimum()
        assert (result.status, result.cost) == ("optimal", best)
        assert all((state.bound or 0) <= best for state in result.trace)
