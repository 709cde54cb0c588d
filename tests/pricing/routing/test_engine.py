"""An engine of a few lines is all that the solver needs."""

from random import Random

import pytest

import bpc
from pricing.routing.engine import Card
from pricing.routing.engines import catalogue
from tests.support.brute_force import BruteForce
from tests.support.toy_engine import ToyEngine


def wave(seed, orders):
    rng, layout = Random(seed), bpc.Layout([0, 3, 6, 9], [0, 8, 16], (0, 0))
    bins = [
        bpc.Location(f"s{sku}", rng.choice(layout.aisles), rng.randint(1, 15))
        for sku in range(orders)
        for _ in range(rng.randint(1, 2))
    ]
    listed = [bpc.Order(f"o{sku}", [f"s{sku}"], rng.randint(3, 5)) for sku in range(orders)]
    return bpc.Instance(layout, bins, listed, 12)


def use(monkeypatch, engine):
    monkeypatch.setattr(catalogue, "ENGINES", [engine])


@pytest.mark.parametrize("settings", [{}, {"enumeration": False, "heuristics": False, "cuts": []}])
def test_it_is_solved_to_proven_optimality(settings, monkeypatch):
    use(monkeypatch, ToyEngine)
    nodes = []
    for instance in (wave(seed, 10) for seed in range(6)):
        result = bpc.solve(instance, **settings)
        assert (result.status, result.cost) == ("optimal", BruteForce(instance).optimum())
        nodes.append(result.statistics.nodes)
    assert max(nodes) > 3 or not settings


def test_local_search_baselines_and_single_tours_run_on_it(monkeypatch):
    instance, few = wave(0, 30), wave(0, 4)
    best, tour = bpc.solve(instance).cost, bpc.route(few).cost
    use(monkeypatch, ToyEngine)
    assert bpc.solve(instance, threads=2).cost == best <= bpc.solve(instance, method="savings").cost
    assert (bpc.route(few).status, bpc.route(few).cost) == ("optimal", tour)


def test_an_engine_that_promises_less_proves_no_more(monkeypatch):
    class Vague(ToyEngine):
        card_for = staticmethod(lambda instance, policy: Card(why_inexact="it guesses"))

    use(monkeypatch, Vague)
    result = bpc.solve(wave(0, 8), time_limit=0.5)
    assert (result.status, result.bound) == ("feasible", 0)


def test_a_fault_inside_a_kernel_s_call_reaches_the_caller(monkeypatch):
    class Faulty(ToyEngine):
        def tour(self, batch, floor=0):
            if sorted(batch) == [1, 2]:
                raise KeyError("mine")
            return super().tour(batch)

    use(monkeypatch, Faulty)
    with pytest.raises(KeyError, match="mine"):
        bpc.solve(wave(0, 8))
