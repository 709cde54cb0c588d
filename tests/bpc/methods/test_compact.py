from functools import cache, partial
from itertools import product
from random import Random

import pytest

import bpc
from bpc.cuts.capacity import CapacityCuts
from bpc.cuts.subset_row import SubsetRowCuts
from bpc.methods.compact import solve_compact
from bpc.methods.exact import solve_exactly
from bpc.methods.settings import Settings
from bpc.plugins.catalogue import branching_rules
from instances.model import from_ticks
from pricing.mip import ExactMip, published_hierarchy
from pricing.mip.batch_tour import batching_model
from pricing.oracle import Oracle
from pricing.routing.policies import POLICIES
from tests.support.brute_force import BruteForce, cheapest_partition, optimum
from tests.support.rules import RULES
from tests.support.runs import run_method as run
from tests.support.strategies import cases, random_instance, random_shape


@cases(20)
def test_the_optimum(seed):
    instance = random_instance(Random(seed), 6)
    result = run(instance, solve_compact)
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@cases(6)
def test_the_optimum_on_other_layouts(seed):
    rng = Random(seed)
    instance = random_instance(rng, 4, skus=4, **random_shape(rng, 2))
    result = run(instance, solve_compact)
    assert (result.status, result.cost) == ("optimal", optimum(instance))


@pytest.mark.parametrize("policy", RULES)
@cases(6)
def test_the_optimum_under_a_rule(policy, seed):
    instance = random_instance(Random(seed), 5)
    oracle, batches = Oracle(instance, policy=POLICIES[policy]), BruteForce(instance).batches()
    best = cheapest_partition(5, dict(zip(batches, oracle.units(batches), strict=True)))
    result = run(instance, solve_compact, policy)
    assert (result.status, result.cost) == ("optimal", oracle.sites.to_length(best))


def contested(seed):
    """Four orders for single units of three SKUs, each with about one unit in each bin."""
    rng = Random(seed)
    orders = [bpc.Order(str(i), rng.sample("abc", rng.randint(1, 2)), 1) for i in range(4)]
    locations = [
        bpc.Location(sku, rng.choice([0, 3, 6, 9]), rng.randint(0, 12), stock=rng.choice([1, 1, 2]))
        for sku in "abc"
        for _ in range(max(1, sum(sku in dict(order.lines) for order in orders)))
    ]
    return bpc.Instance(bpc.Layout([0, 3, 6, 9], [0, 12], (3, 0)), locations, orders, 2)


def best_on_shared_stock(instance, plans):
    """Tries every bin for every line."""

    @cache
    def ticks(points):
        locations = [bpc.Location(str(index), *point) for index, point in enumerate(points)]
        order = bpc.Order("all", [at.sku for at in locations])
        return BruteForce(bpc.Instance(instance.layout, locations, [order])).ticks((0,))

    lines = [(index, sku) for index, order in enumerate(instance.orders) for sku, _ in order.lines]
    lengths = []
    for bins in product(*(instance.locations_of[sku] for _, sku in lines)):
        if all(bins.count(at) <= at.stock for at in bins):
            stops = [(order, (at.x, at.y)) for (order, _), at in zip(lines, bins, strict=True)]
            lengths += [
                sum(ticks(frozenset(at for order, at in stops if order in batch)) for batch in plan)
                for plan in plans
            ]
    return from_ticks(min(lengths))


def test_batches_share_the_stock():
    conflicts = 0
    for instance in map(contested, range(12)):
        brute = BruteForce(instance)
        best = best_on_shared_stock(instance, brute.plans())
        result = run(instance, solve_compact)
        assert (result.status, result.cost) == ("optimal", best)
        conflicts += brute.optimum() < best
    assert conflicts >= 3


def test_limits_leave_a_plan_and_a_valid_bound(monkeypatch):
    def with_three_nodes(name):
        (model := batching_model(name)).setParam("limits/totalnodes", 3)
        return model

    instance = bpc.generate(orders=8, capacity=20, seed=5)
    assert run(instance, solve_compact, time_limit=0).status == "feasible"
    monkeypatch.setattr("bpc.methods.compact.batching_model", with_three_nodes)
    first, second = (run(instance, solve_compact) for _ in range(2))
    assert (first.status, first.statistics.nodes) == ("feasible", 3)
    assert 0 < first.bound <= bpc.solve(instance).cost <= first.cost
    assert (first.bound, first.batches) == (second.bound, second.batches)


def test_a_huge_model_is_refused():
    with pytest.raises(bpc.InputError, match="Use the default method, exact"):
        run(bpc.generate(orders=400), solve_compact)


class WatchedMip(ExactMip):
    def __init__(self):
        super().__init__()
        self.seen = set()

    def price(self, problem):
        active = zip(problem.cuts, problem.cut_duals, strict=True)
        self.seen |= {"subset-row" if c.upper == 1 else "capacity" for c, dual in active if dual}
        self.seen |= {kind for kind in ("together", "apart") if getattr(problem.decisions, kind)}
        return super().price(problem)


class RootCut:
    """Too few cuts to close the root, so that cuts and decisions meet in pricing."""

    def __init__(self, family):
        self.family, self.spent = family, False

    def separate(self, solution):
        cuts = [] if self.spent else list(self.family.separate(solution))[-1:]
        self.spent |= bool(cuts)
        return cuts


def test_search_mip_and_compact_model_agree_under_cuts_and_branching():
    watched = WatchedMip()
    for seed in range(10):
        instance = random_instance(Random(seed), 9, skus=8, weights="whole", per_cart=3)
        cuts = [RootCut(SubsetRowCuts()), RootCut(CapacityCuts())]
        pricers = [*published_hierarchy()[:-1], watched]
        rules = branching_rules("batch-count,load")
        by_mip = Settings(pricers, cuts, rules, enumeration=False, heuristics=False)
        methods = partial(solve_exactly, by_mip), partial(solve_exactly, Settings()), solve_compact
        results = [run(instance, method) for method in methods]
        assert {(r.status, r.cost) for r in results} == {("optimal", optimum(instance))}
    assert watched.seen == {"subset-row", "capacity", "together", "apart"}
