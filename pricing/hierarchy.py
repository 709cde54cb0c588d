"""Runs pricers from the cheapest to the exact one, until one finds a batch or proves none."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.bitsets import pack
from pricing.pool import Pool
from pricing.problem import Pricer, PricingProblem, PricingResult
from pricing.tally import Tally, name_of


@dataclass(frozen=True)
class Priced:
    improving: Pool
    """Allowed batches with a negative reduced cost, all of it recomputed."""
    bound: float | None


def price(problem: PricingProblem, pricers: Sequence[Pricer], tally: Tally) -> Priced:
    priced = _verify(problem, PricingResult())
    for pricer in pricers:
        with tally.account(f"pricer {name_of(pricer)}") as account:
            priced = _verify(problem, pricer.price(problem))
            account.found += len(priced.improving)
        if len(priced.improving) or proves_none(problem, priced.bound) or problem.deadline.expired:
            break
    return priced


def proves_none(problem: PricingProblem, bound: float | None) -> bool:
    """Whether the bound rules out improving batches, but for rounding."""
    return bound is not None and bound >= -2 * problem.tolerance


def _verify(problem: PricingProblem, result: PricingResult) -> Priced:
    oracle = problem.oracle
    batches = pack(result.batches, oracle.order_count)
    found = Pool(batches, oracle.costs(result.batches))
    reduced = problem.reduce(found.batches, found.costs)
    assert np.all(problem.decisions.allow(batches))
    return Priced(found.select(reduced < -problem.tolerance / 2), result.bound)
