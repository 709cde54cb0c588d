from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

from instances.graph import walkable_graph
from instances.model import Instance, Layout, Location, Order, to_ticks
from pricing.deadline import Deadline
from pricing.kernels.arrays import INFINITE
from pricing.kernels.bitsets import pack
from pricing.lengths.cache import cached_length
from pricing.oracle import Oracle
from pricing.routing.exact.shortest import length_through_spots
from pricing.routing.measure import load_fixed_spots
from tests.support.brute_force import BruteForce
from tests.support.problems import table_driven_oracle
from tests.support.strategies import STORAGES, cases, crowded_instance, random_instance


def some_batches(rng, count, number, largest=5):
    sizes = [rng.randint(1, min(count, largest)) for _ in range(number)]
    return [tuple(sorted(rng.sample(range(count), size))) for size in sizes]


def walked(brute, path):
    """The nodes of the graph that a polyline passes, in order. Fails if it leaves the walkways."""
    graph = walkable_graph(brute.instance.layout, [*brute.graph, *path])
    nodes = [path[0]]
    for start, end in pairwise(path):
        assert start[0] == end[0] or start[1] == end[1]
        (left, right), (low, high) = map(sorted, zip(start, end, strict=True))
        passed = [(x, y) for x, y in graph if left <= x <= right and low <= y <= high]
        nodes += sorted(passed, reverse=end < start)[1:]
    assert all(graph.has_edge(*step) for step in pairwise(nodes))
    return nodes


def checked_ticks(brute, oracle, batch):
    """The length of the oracle's tour, once that is found to be a real one."""
    tour = oracle.tour(batch)
    assert tour.path[0] == tour.path[-1] == brute.instance.layout.depot
    nodes = walked(brute, tour.path)
    steps = (zip(*step, strict=True) for step in pairwise(nodes))
    ticks = sum(abs(to_ticks(a) - to_ticks(b)) for step in steps for a, b in step)
    assert ticks == to_ticks(oracle.sites.to_length(tour.units))
    assert tour.units % oracle.sites.step == 0
    ahead = iter(nodes)
    assert all(stop in ahead for stop in tour.stops), "the stops are not in walking order"
    assert len(set(tour.stops)) == len(tour.stops)
    for sku, wanted in brute.demand(batch).items():
        assert brute.supply(sku, tour.stops) >= wanted
    return ticks


def assert_shortest(brute, oracle, batches):
    # The first tour meets an empty cache, the others a full one.
    assert checked_ticks(brute, oracle, batches[0]) == brute.ticks(batches[0])
    lengths = [brute.length(batch) for batch in batches]
    assert oracle.costs(batches).tolist() == pytest.approx(lengths, abs=1e-9)
    assert [oracle.cost(batch) for batch in batches] == lengths
    for batch in batches[:4]:
        assert checked_ticks(brute, oracle, batch) == brute.ticks(batch)


def test_the_brute_force_on_a_case_worked_on_paper():
    layout = Layout([0, 3], [0, 10], (1, -1))
    orders = [Order("one", {"a": 1}), Order("two", {"a": 1, "b": 1})]
    bins = [Location("a", 0, 1), Location("a", 3, 9), Location("b", 0, 8)]
    free = BruteForce(Instance(layout, bins, orders))
    assert [free.length(batch) for batch in free.batches()] == [6, 20, 20]
    assert free.optimum() == 20
    scarce = BruteForce(Instance(layout, [replace(at, stock=1) for at in bins], orders))
    assert [scarce.length(batch) for batch in scarce.batches()] == [6, 20, 28]


@pytest.mark.parametrize("storage", STORAGES)
@pytest.mark.parametrize("build", [Oracle, table_driven_oracle])
@cases(50)
def test_lengths_and_tours_are_the_shortest(build, storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=5 if storage == "stock" else 9, storage=storage, lines=4)
    assert_shortest(BruteForce(instance), build(instance), some_batches(rng, 6, 8))


@pytest.mark.parametrize(("storage", "orders"), [("dedicated", 135), ("scattered", 6)])
@pytest.mark.parametrize("build", [Oracle, table_driven_oracle])
@cases(5)
def test_more_than_64_positions_in_an_aisle(build, storage, orders, seed):
    rng = Random(seed)
    instance = crowded_instance(rng, orders, storage)
    oracle = build(instance)
    assert oracle.sites.words > 1
    assert_shortest(BruteForce(instance), oracle, some_batches(rng, orders, 10, largest=4))


@pytest.mark.parametrize("storage", STORAGES)
@cases(5)
def test_more_than_64_orders(storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, orders=135, storage=storage)
    batches = [(63, 64), (127,), (0, 128), *some_batches(rng, 135, 30)]
    assert_shortest(BruteForce(instance), Oracle(instance), batches)


@cases(30)
def test_a_batch_fits_exactly_if_its_weight_does(seed):
    instance = random_instance(Random(seed))
    brute, oracle = BruteForce(instance), Oracle(instance)
    batches = [batch for size in range(1, 7) for batch in combinations(range(6), size)]
    assert [batch for batch in batches if oracle.fits(batch)] == [*filter(brute.fits, batches)]


@pytest.mark.parametrize("storage", ["scattered", "stock"])
@cases(30)
def test_cutoffs_and_floors_give_lower_bounds_and_leave_the_cache_true(storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=5 if storage == "stock" else 9, storage=storage, lines=4)
    brute, oracle = BruteForce(instance), Oracle(instance)
    batches = some_batches(rng, 6, 4)
    measure = cached_length if oracle.has_choices else length_through_spots
    for batch, bits in zip(batches, pack(batches, 6), strict=True):
        true = brute.ticks(batch) // to_ticks(oracle.sites.unit)
        cutoffs = [rng.randint(true // 2, true), true - 1, true, true + 1, true + 3, INFINITE]
        for cutoff in [cutoffs[0], *rng.sample(cutoffs, 3)]:
            floor = rng.choice([0, 0, rng.randint(0, true), true])
            compiled = oracle.compiled()
            with np.errstate(over="ignore"):  # these run uncompiled here, and hashes wrap
                load_fixed_spots(compiled.query, bits)
                length = measure(compiled.length.record, bits, floor, cutoff)
            assert min(cutoff, true) <= length <= true
    assert_shortest(brute, oracle, batches)


@pytest.mark.parametrize(("most_bytes", "grows"), [(0, False), (1 << 20, True)])
@cases(4)
def test_evictions_and_growth_of_the_cache_change_no_length(most_bytes, grows, seed):
    rng = Random(seed)
    instance = random_instance(rng, orders=135, storage="scattered")
    # Keys that agree in all words but one.
    batches = [(3, order) for order in range(4, 135)] + [(order, 134) for order in range(134)]
    brute = BruteForce(instance)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pricing.oracle._FIRST_CACHE_ROWS", 4)
        patch.setattr("pricing.oracle._MOST_CACHE_BYTES", most_bytes)
        oracle = Oracle(instance)
        for batch in rng.choices(batches, k=600):
            assert oracle.cost(batch) == brute.length(batch)
        assert (len(oracle.compiled().length.record.table) > 4) == grows


@pytest.mark.parametrize("storage", STORAGES)
@cases(30)
def test_after_the_deadline_tours_are_real_and_are_not_cached(storage, seed):
    rng = Random(seed)
    instance = random_instance(rng, skus=5 if storage == "stock" else 9, storage=storage, lines=4)
    brute, oracle = BruteForce(instance), Oracle(instance, Deadline(0))
    assert oracle.deadline.expired
    batches = some_batches(rng, 6, 4)
    for batch in batches:
        assert brute.ticks(batch) <= checked_ticks(brute, oracle, batch)
        assert brute.length(batch) <= oracle.cost(batch)
    oracle.deadline.flag[0] = 0
    assert [oracle.cost(batch) for batch in batches] == [brute.length(b) for b in batches]


@pytest.mark.parametrize("batch", [(), (-1,), (0, 6)])
def test_a_batch_of_unknown_orders_is_refused(batch):
    oracle = Oracle(random_instance(Random(0)))
    for ask in oracle.cost, oracle.tour:
        with pytest.raises(ValueError, match="order indices from 0 to 5"):
            ask(batch)
