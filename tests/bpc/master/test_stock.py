"""Stock rows against all routes. Without heuristics, no good plan hides a wrong bound."""

from random import Random

import pytest

import bpc
from bpc.master import few_batches, listed_tree, listing
from bpc.relaxation.node import Node
from pricing.decisions import rules_on_spots
from tests.support.brute_force import BruteForce
from tests.support.rules import RULES, RuleBruteForce
from tests.support.stock import optimum_by_routes, thin_wave
from tests.support.strategies import SOAK, cases, random_shape


@pytest.fixture(scope="module")
def solved():
    """Only waves whose stock binds."""
    waves = []
    for rng in map(Random, range(40 * SOAK)):
        shape = random_shape(rng, 3) if rng.random() < 0.3 else {}
        brute = BruteForce(thin_wave(rng, rng.randint(6, 8), rng.choice([2, 3, 3]), **shape))
        if (best := optimum_by_routes(brute)) > brute.optimum():
            waves.append((brute.instance, best))
    assert len(waves) > 15
    return waves


@pytest.fixture
def nodes(monkeypatch):
    """All that are created."""
    created, children = [], Node.children

    def watched(node, *arguments):
        created.extend(made := children(node, *arguments))
        return made

    monkeypatch.setattr(Node, "children", watched)
    return created


def assert_proves(result, best):
    assert (result.status, result.cost) == ("optimal", best)
    assert all((state.bound or 0) <= best for state in result.trace)


@pytest.mark.parametrize("cuts", ["none", None])
@pytest.mark.parametrize("enumeration", [False, True])
def test_the_tree_alone_proves_the_optimum(solved, nodes, monkeypatch, cuts, enumeration):
    monkeypatch.setattr(listed_tree, "_COVER_STEPS", 0)
    for instance, best in solved:
        options = {"cuts": cuts, "enumeration": enumeration, "heuristics": False}
        assert_proves(bpc.solve(instance, pricers="search", **options), best)
    on_bins = [node for node in nodes if rules_on_spots(node.decisions)]
    assert max(node.depth for node in on_bins) >= 3
    assert any(node.is_listed for node in on_bins) == enumeration


@pytest.mark.parametrize("size", [8, 30_000])
def test_after_the_ascent_and_with_lists_that_end_at_a_horizon(solved, monkeypatch, size):
    monkeypatch.setattr(few_batches, "_MOST_BATCHES", 0)
    for name in "_EARLY_SIZE", "_FIRST_SIZE", "_LAST_SIZE":
        monkeypatch.setattr(listing, name, size)
    for number, (instance, best) in enumerate(solved):
        assert_proves(bpc.solve(instance, heuristics=number % 3 == 0, threads=1 + number % 2), best)


class KnowsNoStock:
    """An exact pricer as for release 1.0.0, which remembers lengths from round to round."""

    def __init__(self, brute):
        self.batches, self.lengths = brute.batches(), {}

    def price(self, problem):
        allowed = [batch for batch in self.batches if problem.allows(batch)]
        for batch in allowed:
            length = problem.oracle.cost(batch)
            assert self.lengths.setdefault(batch, length) == length
        reduced = problem.reduced_costs(allowed)
        paying = [batch for batch, cost in zip(allowed, reduced, strict=True) if cost < 0]
        return bpc.PricingResult(paying, float(reduced.min(initial=0)))


def test_pricers_that_know_no_stock_keep_working(solved):
    for instance, best in solved[:6]:
        pricer = KnowsNoStock(BruteForce(instance))
        assert_proves(bpc.solve(instance, pricers=[pricer], enumeration=False), best)
    instance, best = next(wave for wave in solved if wave[0].layout.blocks == 1)
    assert_proves(bpc.solve(instance, pricers="mip"), best)


@cases(20)
def test_under_a_rule(seed):
    rng = Random(seed)
    instance, policy = thin_wave(rng, 6, rng.choice([2, 3])), rng.choice(RULES)
    result = bpc.solve(instance, policy=policy, heuristics=False, enumeration=rng.random() < 0.5)
    assert_proves(result, optimum_by_routes(RuleBruteForce(instance, policy)))
