from random import Random

import numpy as np
import pytest

from instances.model import from_ticks
from pricing.decisions import SpotDecisions
from pricing.kernels.bitsets import pack
from pricing.oracle import Oracle
from pricing.routing.demand import scattered_sources
from pricing.stock_oracle import StockOracle
from tests.support.brute_force import BruteForce
from tests.support.stock import routes_of, thin_wave
from tests.support.strategies import cases, random_shape


@cases(60)
def test_costs_and_routes_are_the_cheapest_that_keep_the_rules(seed):
    rng = Random(seed)
    brute = BruteForce(thin_wave(rng, 5, **random_shape(rng, 3) if seed % 3 == 0 else {}))
    plain, walks = Oracle(brute.instance), rng.random() < 0.8
    sources, point_of = scattered_sources(brute.instance, plain.sites), plain.sites.point_of
    if not sources:
        return
    prices = [rng.choice([0, rng.uniform(0, brute.length((0,)))]) for _ in sources]
    price_of = {(sku, point_of[spot]): p for (sku, spot, _), p in zip(sources, prices, strict=True)}
    passes, spares = (
        tuple((rng.randrange(5), rng.choice(sources)[1]) for _ in range(rng.randint(0, 2)))
        for _ in range(2)
    )
    rules = (*((*pair, True) for pair in passes), *((*pair, False) for pair in spares))
    oracle = StockOracle(plain, np.array(prices, float), SpotDecisions(rules=rules), walks)

    def cost(batch, takes):
        spared = {point_of[spot] for order, spot in spares if order in batch}
        if any(key in price_of and key[1] in spared for key in takes):
            return np.inf
        stops = {point for _, point in takes} | {point_of[s] for o, s in passes if o in batch}
        paid = sum(price_of.get(key, 0) * units for key, units in takes.items())
        return paid + walks * from_ticks(brute.ticks_through(frozenset(stops)))

    for batch in brute.batches():
        best = min(cost(batch, takes) for takes in routes_of(brute, batch))
        route = oracle.routes(packed := pack([batch], 5))
        assert (route.length[0] < 0) == (best == np.inf)
        if best < np.inf:
            paid = np.array(prices)[route.taken[0]] @ route.units[0]
            assert paid + walks * route.length[0] * plain.unit == pytest.approx(best, abs=1e-6)
            cutoff = best + rng.choice([-1, 1e-3, 50])
            measured = oracle.measure(packed, np.array([cutoff])).costs[0]
            assert measured == pytest.approx(max(0, min(best, cutoff)), abs=1e-6)
