"""A list of batches under shared stock. Its LP holds routes, and each batch has many of those.

So the list keeps each batch's cheapest cost at some former prices. Less what the prices have fallen
since, that is a floor, and only the batches whose floor leaves a doubt are routed again.
"""

from dataclasses import dataclass, replace

import numpy as np

from bpc.relaxation.routes import RouteBook
from pricing.kernels.arrays import Flags, Floats, Ints
from pricing.pool import Pool
from pricing.problem import PricingProblem

_RENEWAL = 0.3  # of the batches: with more in doubt, all are measured at the new prices
_NEW_ROUTES, _PIVOT_WORK = 60, 2000


@dataclass(frozen=True)
class StockList:
    book: RouteBook
    batches: Pool
    prices: Floats

    def select(self, chosen: Flags) -> "StockList":
        return replace(self, batches=self.batches.select(chosen))

    def floors(self, prices: Floats) -> Pool:
        """The batches, with no more than they cost at these prices."""
        savings = PricingProblem(self.book.oracle, self.book.most_savings(self.prices, prices))
        return Pool(self.batches.batches, savings.reduce(self.batches.batches, self.batches.costs))

    def price(self, problem: PricingProblem, gap: float) -> "Priced":
        """A batch whose reduced cost reaches `gap` is of no more use."""
        oracle, batches = self.book.priced(problem.prices, problem.decisions), self.batches.batches
        before = oracle.work
        profits = -problem.reduce(batches, np.zeros(len(batches)))
        reduced = self.floors(problem.prices).costs - profits
        doubtful, renewed = np.flatnonzero(reduced < 0), self
        is_stale = len(doubtful) > _RENEWAL * len(batches)
        doubtful = np.flatnonzero(reduced < max(gap, 0)) if is_stale else doubtful
        measured = oracle.measure(batches[doubtful], profits[doubtful] + max(gap, 0) * is_stale)
        reduced[doubtful] = measured.costs - profits[doubtful]
        if is_stale:
            renewed = replace(self, batches=Pool(batches, reduced + profits), prices=problem.prices)
        best = measured.within(problem, -problem.tolerance).best(problem, _NEW_ROUTES)
        work = 50 + len(batches) // 200 + (oracle.work - before) // _PIVOT_WORK
        return Priced(renewed, reduced, self.book.add(oracle.routes(best.batches)), work)


@dataclass(frozen=True)
class Priced:
    listed: StockList
    reduced: Floats
    """By batch: exact where it is negative, and otherwise a floor."""
    routes: Ints
    """Some of those that pay."""
    work: int
