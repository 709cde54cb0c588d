from dataclasses import replace
from random import Random

import pytest

import bpc
from bpc.heuristics.local_search.by_stops import StopAnnealer
from bpc.heuristics.local_search.by_swaps import SwapAnnealer
from bpc.heuristics.local_search.clustering import cluster
from bpc.heuristics.local_search.footprints import footprints_of
from bpc.plans.picks import list_picks
from bpc.plans.stock import units_of
from instances.model import Instance, Layout, Location, Order
from pricing.deadline import Deadline
from pricing.kernels.bitsets import unpack
from pricing.oracle import Oracle
from pricing.routing.engines.walking import InsertionEngine
from tests.support.brute_force import BruteForce
from tests.support.strategies import STORAGES, cases, random_instance, random_shape, with_limits


def build(kind, oracle, *arguments, **keywords):
    own = {"footprints": footprints_of(oracle)} if kind is SwapAnnealer else {}
    return kind(oracle, *arguments, **keywords, **own)


def annealed(kind, oracle, work, seed=0, start=None, remembered=0):
    annealer = build(kind, oracle, seed, remembered)
    annealer.start_from(start or {(order,): () for order in range(oracle.order_count)})
    for stage in range(10):
        annealer.cool(stage / 9, work // 10)
    return annealer


def checked_length(oracle, plan):
    """By the checker: limits, stock, paths and lengths."""
    cost, batches = (
        oracle.sites.to_length(units_of(plan)),
        list_picks(oracle.instance, oracle.sites, plan),
    )
    bpc.check(oracle.instance, bpc.Result("feasible", "optimal", cost, None, 0.0, batches))
    return cost


def random_wave(rng, orders, storage=None):
    shape = rng.choice([{}, random_shape(rng), random_shape(rng) | {"blocks": 9}])
    storage = storage or rng.choice(STORAGES)
    return with_limits(rng, random_instance(rng, orders, rng.choice([3, 9]), storage, **shape))


@pytest.mark.parametrize(("orders", "threads"), [(3, 1), (20, 1), (20, 2), (300, 1), (300, 3)])
@cases(12)
def test_ruin_and_recreate_keeps_to_limits_and_stock_and_knows_its_length(orders, threads, seed):
    rng = Random(seed)
    oracle = Oracle(random_wave(rng, orders), threads=threads, engine=InsertionEngine)
    first = annealed(StopAnnealer, oracle, 0, seed).shortest
    annealer = annealed(StopAnnealer, oracle, 10_000 * orders, seed)
    plan = annealer.best_plan()
    checked_length(oracle, plan)
    assert units_of(plan) <= annealer.shortest <= first


@pytest.mark.parametrize(("orders", "threads"), [(20, 2), (300, 1), (300, 3), (1100, 2)])
@cases(4)
def test_swaps_keep_to_all_limits_and_know_their_length(orders, threads, seed):
    rng = Random(seed)
    instance = with_limits(rng, random_instance(rng, orders, skus=8))
    brute, oracle = BruteForce(instance), Oracle(instance, threads=threads)
    annealer = annealed(SwapAnnealer, oracle, 10_000 * orders, seed)
    plan = annealer.best_batches()
    assert sorted(order for batch in plan for order in batch) == list(range(orders))
    assert all(map(brute.fits, plan))
    assert sum(map(brute.ticks, plan)) == annealer.shortest * oracle.sites.unit_ticks
    assert annealer.shortest < annealed(SwapAnnealer, oracle, 0).shortest


@pytest.mark.parametrize("kind", [StopAnnealer, SwapAnnealer])
def test_it_solves_most_small_instances(kind):
    solved = 0
    for seed in range(20):
        instance = random_instance(Random(seed), 7, skus=6)
        oracle = Oracle(instance)
        batches = annealed(kind, oracle, 2_000_000, seed).best_batches()
        solved += oracle.costs(batches).sum() == pytest.approx(BruteForce(instance).optimum())
    assert solved >= 17


def test_carts_trade_a_contested_bin_and_a_line_is_split():
    """The far order passes the second bin anyway, so the near one must have the first."""
    bins = [
        Location("a", 0, 1, stock=2),
        Location("a", 0, 8, stock=1),
        Location("a", 0, 9, stock=2),
    ]
    orders = [Order("far", {"a": 3, "b": 1}), Order("near", {"a": 2})]
    layout = Layout([0], [0, 30], (0, 0))
    oracle = Oracle(Instance(layout, [*bins, Location("b", 0, 10)], orders, max_orders=1))
    start = {(0,): [(0, 1), (0, 8), (0, 10)], (1,): [(0, 9)]}
    for seed in range(5):
        plan = annealed(StopAnnealer, oracle, 300_000, seed, start).best_plan()
        assert checked_length(oracle, plan) == 22


@pytest.mark.parametrize("kind", [StopAnnealer, SwapAnnealer])
@cases(10)
def test_a_run_repeats_and_never_ends_above_its_start(kind, seed):
    instance = random_instance(Random(seed), 25, skus=9, decimals=0)
    first, again = (annealed(kind, Oracle(instance), 300_000, seed) for _ in range(2))
    assert (first.best_batches(), first.shortest) == (again.best_batches(), again.shortest)
    plan = first.best_plan() or {}
    start = {batch: plan[batch].stops if plan else () for batch in first.best_batches()}
    assert annealed(kind, first.oracle, 5000, seed + 1, start).shortest <= first.shortest


@pytest.mark.parametrize("kind", [StopAnnealer, SwapAnnealer])
def test_the_carts_seen_fit_and_are_no_shorter_than_their_best_tours(kind):
    oracle = Oracle(bpc.generate(orders=20, capacity=20))
    annealer = annealed(kind, oracle, 1_000_000, remembered=1 << 12)
    seen = annealer.carts_seen(2 * annealer.shortest)
    batches = unpack(seen.batches)
    assert len(set(batches)) == len(batches) > len(annealer.carts_seen(annealer.shortest))
    assert oracle.fitting(seen.batches).all()
    assert (seen.costs >= oracle.costs(batches)).all()
    for batch, cost in list(zip(batches, seen.costs, strict=True))[:20] * (kind is StopAnnealer):
        assert oracle.cost(batch) <= oracle.tour_through(annealer.recall(batch)).units <= cost


def test_a_floor_of_many_points_needs_no_table_and_few_zones(monkeypatch):
    oracle = Oracle(bpc.generate(recipe="wave-large", orders=200))
    start = dict.fromkeys(cluster(oracle, footprints_of(oracle)), ())
    tabulated = annealed(StopAnnealer, oracle, 10_000_000, start=start)
    monkeypatch.setattr("pricing.routing.distances._MOST_TABULATED", 0)
    assert annealed(StopAnnealer, oracle, 10_000_000, start=start).shortest == tabulated.shortest
    monkeypatch.setattr("bpc.heuristics.local_search.guide._MOST_ZONES", 100)
    plan = annealed(StopAnnealer, oracle, 10_000_000, start=start).best_plan()
    assert checked_length(oracle, plan) < 1.05 * tabulated.shortest


def test_partners_chosen_by_footprint_beat_those_drawn_blindly(monkeypatch):
    instance = bpc.generate(orders=600, order_size=3, scatter=(1, 1, 1), capacity=20)
    oracle = Oracle(replace(instance, max_orders=6))
    start = {tuple(range(first, first + 6)): () for first in range(0, 600, 6)}
    guided = annealed(SwapAnnealer, oracle, 5_000_000, start=start)
    monkeypatch.setattr("bpc.heuristics.local_search.by_swaps._MOST_SCANNED", 0)
    assert guided.shortest < 0.98 * annealed(SwapAnnealer, oracle, 5_000_000, start=start).shortest


@pytest.mark.parametrize("kind", [StopAnnealer, SwapAnnealer])
def test_after_the_deadline_it_keeps_its_start(kind):
    oracle = Oracle(random_instance(Random(0), 12, weights="unit"), Deadline(0))
    assert oracle.deadline.expired
    assert annealed(kind, oracle, 10**9).best_batches() == [(order,) for order in range(12)]
