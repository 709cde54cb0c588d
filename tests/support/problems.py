"""Random pricing problems and fractional solutions, and oracles with unusual settings."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

from bpc.relaxation.solution import FractionalSolution
from pricing.cut import Cut
from pricing.decisions import Decisions
from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from pricing.routing.space.state_space import build_state_space
from tests.support.brute_force import respects, set_partitioning


def table_driven_oracle(instance):
    def without_unrolling(grid, policy, with_arcs):
        return replace(build_state_space(grid, policy, with_arcs), unrolled=False)

    with patch("pricing.routing.engines.aisles.build_state_space", without_unrolling):
        return Oracle(instance)


def sociable_orders(brute):
    """The orders that can share a cart; all of them if too few can."""
    orders = {order for batch in brute.batches() if len(batch) > 1 for order in batch}
    return sorted(orders) if len(orders) >= 4 else list(range(brute.count))


def random_cut(rng, orders):
    """A row in the shape of a cut. Pricing does not need it to be valid."""
    kind = rng.randrange(4)
    if kind == 0:
        return Cut(tuple(rng.sample(orders, 3)), (1, 1, 1), (2,), upper=1)
    if kind == 1:
        return Cut(tuple(rng.sample(orders, 4)), (2, 1, 1, 1), (3,), upper=1)
    members = tuple(rng.sample(orders, rng.randint(1, len(orders))))
    if kind == 2:
        return Cut(members, (1,) * len(members), (1,), lower=1)
    weights = tuple(rng.randint(1, 3) for _ in members)
    return Cut(members, weights, tuple(sorted(rng.choices(range(1, 8), k=3))), upper=2)


def random_load_cut(rng, oracle):
    """It counts carts by their loads, as rounding cuts and the load branching's rows do."""
    weights = tuple(oracle.weights.tolist())
    near = [sum(rng.sample(weights, rng.randint(1, 3))) + rng.choice([0, 1]) for _ in range(6)]
    thresholds = sorted(max(1, load) for load in near[: rng.choice([1, 1, 2, 6])])
    return Cut(tuple(range(len(weights))), weights, tuple(thresholds), upper=2)


def random_decisions(rng, orders):
    """They may contradict each other, or join more than a cart holds."""

    def pairs(counts):
        return tuple(tuple(rng.sample(orders, 2)) for _ in range(rng.choice(counts)))

    return Decisions(together=pairs([0, 0, 1, 2, 3]), apart=pairs([0, 0, 1, 4]))


def random_problem(rng, brute, oracle, farkas=False):
    """Duals of both signs, on a scale at which some batches pay and others do not."""
    orders = sociable_orders(brute)
    alone = [1.0 if farkas else brute.length((order,)) for order in range(brute.count)]
    scale, least = rng.choice([0.4, 0.7, 1.2]), rng.choice([-1, -0.2, 0.5])
    mean = scale * max(1.0, sum(alone) / len(alone))
    cuts = tuple(random_cut(rng, orders) for _ in range(rng.choice([0, 1, 3, 8])))
    cuts += tuple(random_load_cut(rng, oracle) for _ in range(rng.choice([0, 0, 1, 3])))
    lowest, highest = rng.choice([(-1, 0), (-0.5, 0.5), (0, 0.3)])
    return PricingProblem(
        oracle,
        duals=np.array([scale * length * rng.uniform(least, 1) for length in alone]),
        batch_dual=rng.choice([0.0, mean * rng.uniform(-2, 1)]),
        cuts=cuts,
        cut_duals=np.array([mean * rng.uniform(lowest, highest) for _ in cuts]),
        decisions=random_decisions(rng, orders),
        farkas=farkas,
    )


def random_solution(rng, brute, decisions=None):
    """A vertex of the master's relaxation. Nearly equal costs make most vertices fractional."""
    decisions = decisions or Decisions()
    allowed = [batch for batch in brute.batches() if respects(decisions, batch)]
    # The smallest batch of each order keeps the model feasible.
    smallest = [min((b for b in allowed if order in b), key=len) for order in range(brute.count)]
    some = rng.sample(allowed, min(len(allowed), rng.choice([15, 30, 60])))
    costs = {batch: rng.uniform(1, 1.2) for batch in [*smallest, *some]}
    return as_solution(brute.instance, set_partitioning(brute.count, costs, False), decisions)


def as_solution(instance, values, decisions=None):
    return FractionalSolution(
        Oracle(instance), tuple(values), np.array([*values.values()]), decisions or Decisions()
    )
