"""The MIP as a heuristic pricer and as an exact one, and the published hierarchy."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from pricing.hash_table import HashTable
from pricing.mip.model import solve_mip
from pricing.problem import Pricer, PricingProblem, PricingResult
from pricing.vnd import Descent

_EARLY_STOP = {"limits/solutions": 3}  # improving ones, and the others that SCIP met
_GLANCE = {**_EARLY_STOP, "limits/totalnodes": 50}


def published_hierarchy() -> list[Pricer]:
    table = HashTable()
    return [table, Descent(), ReducedMip(table), ExactMip(table)]


class ReducedMip:
    """Heuristic: only the orders that pay best, and so only the turning points that they need."""

    name = "reduced-mip"

    def __init__(self, table: HashTable | None = None) -> None:
        self._table = table or HashTable()

    def price(self, problem: PricingProblem) -> PricingResult:
        outcome = solve_mip(problem, _promising_orders(problem), _GLANCE)
        return PricingResult(_improving(problem, outcome.batches, self._table))


class ExactMip:
    """Finds improving batches or proves that there are none.

    With `to_the_end` it goes on until it has the batch of least reduced cost.
    """

    name = "exact-mip"

    def __init__(self, table: HashTable | None = None, *, to_the_end: bool = False) -> None:
        self._table = table or HashTable()
        self._limits = {} if to_the_end else _EARLY_STOP

    def price(self, problem: PricingProblem) -> PricingResult:
        orders = range(problem.oracle.order_count)
        refuted: list[tuple[int, ...]] = []
        while True:
            outcome = solve_mip(problem, orders, self._limits, refuted)
            found = _improving(problem, outcome.batches, self._table)
            if found or not outcome.claimed or problem.deadline.expired:
                return PricingResult(found, outcome.bound if math.isfinite(outcome.bound) else None)
            refuted += outcome.batches  # they paid only within SCIP's tolerances


def _promising_orders(problem: PricingProblem) -> list[int]:
    """The better half, by dual against the length of the order's own tour."""
    oracle = problem.oracle
    alone = oracle.costs([(order,) for order in range(oracle.order_count)])
    merit = problem.duals / np.maximum(alone, oracle.sites.unit)
    best = np.argsort(-merit, kind="stable")
    return sorted(best[: math.ceil(oracle.order_count / 2)].tolist())


def _improving(
    problem: PricingProblem, met: Sequence[tuple[int, ...]], table: HashTable
) -> list[Collection[int]]:
    """A batch may pay even if the tour that SCIP had for it did not."""
    table.remember(problem.oracle, met)
    pairs = zip(met, problem.reduced_costs(met).tolist(), strict=True)
    return [b for b, reduced in pairs if reduced < -problem.tolerance / 2 and problem.allows(b)]
