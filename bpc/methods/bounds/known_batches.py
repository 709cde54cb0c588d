"""The batches that the ascent knows, and the pricing problems that it poses."""

from collections.abc import Callable

import numpy as np

from bpc.methods.bounds.central_duals import Takes
from bpc.plans.stock import Plan
from bpc.relaxation.routes import RouteBook
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import pack, singletons
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.stock_oracle import StockOracle

_ROUTED_PER_ORDER = 4  # carts of local search, in each round


class KnownBatches:
    """Each batch sees the whole stock. `least` is a floor for each order's own tour.

    `seen` gives the carts of local search, whose lengths may be too long.
    """

    def __init__(
        self, oracle: Oracle, standing: Standing, least: Floats, seen: Callable[[], Pool] | None
    ) -> None:
        self.oracle, self.stock = oracle, np.zeros(0)
        self._standing, self._seen = standing, seen or (lambda: Pool.of([], oracle))
        self._least, self._found = least, Pool.of([], oracle)

    def first_guess(self) -> Floats:
        """Each tour of the plan is shared among its orders, as far as they walk alone."""
        guess = np.zeros(self.oracle.order_count + len(self.stock))
        for batch, tour in self._standing.plan.items():
            shares = self._least[list(batch)] + self.oracle.unit
            guess[list(batch)] = tour.units * self.oracle.unit * shares / shares.sum()
        return guess

    def safe_duals(self) -> Floats:
        """Under which no batch pays: each order has its share of a cart on its own tour."""
        shares = self._least * self.oracle.weights / self.oracle.capacity
        return np.append(shares, 0 * self.stock)

    def problem(self, duals: Floats, decisions: Decisions) -> PricingProblem:
        """For the duals of the orders, and then the prices of the stock."""
        return PricingProblem(self.oracle, duals, decisions=decisions)

    def add(self, found: Pool, problem: PricingProblem) -> None:
        self._found = self._found.joined(found)

    def best(self, duals: Floats, most: int) -> tuple[Pool, Takes]:
        """So many, and each order by itself."""
        plan, count = self._standing.plan, self.oracle.order_count
        lengths = np.array([tour.units * self.oracle.unit for tour in plan.values()])
        pool = Pool(pack(list(plan), count), lengths).joined(self._found).joined(self._seen())
        pool = pool.best(PricingProblem(self.oracle, duals), most)
        return pool.joined(Pool(singletons(count), self._least)), (ints(0), ints(0), ints(0))


class KnownRoutes(KnownBatches):
    """With shared stock."""

    def __init__(
        self, book: RouteBook, standing: Standing, least: Floats, seen: Callable[[], Pool] | None
    ) -> None:
        super().__init__(book.oracle, standing, least, seen)
        self._book, self.stock, self._plan = book, book.stock, Plan()

    def problem(self, duals: Floats, decisions: Decisions) -> PricingProblem:
        orders, prices = np.split(duals, [self.oracle.order_count])
        oracle, value = self._book.priced(prices, decisions), float(prices @ self.stock)
        return PricingProblem(oracle, orders, decisions=decisions, prices=prices, stock_value=value)

    def add(self, found: Pool, problem: PricingProblem) -> None:
        assert isinstance(problem.oracle, StockOracle)
        count = self.oracle.order_count
        seen = self._seen().best(problem, _ROUTED_PER_ORDER * count)
        batches: Ints = np.vstack([found.batches, seen.batches, singletons(count)])
        self._book.add(problem.oracle.routes(batches))

    def best(self, duals: Floats, most: int) -> tuple[Pool, Takes]:
        book, problem = self._book, self.problem(duals, Decisions())
        if not self._plan:
            self.add(Pool.of([], self.oracle), problem)
        if self._plan is not self._standing.plan:
            self._plan = self._standing.plan
            book.add_plan(self._plan)
        paid = book.payments(np.arange(len(book.pool)), problem.prices)
        reduced = problem.reduce(book.pool.batches, book.pool.costs + paid)
        rows = np.argsort(reduced, kind="stable")[:most]
        return book.pool.select(rows), book.entries(rows)
