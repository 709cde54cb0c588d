"""SCIP's master with a row for each bin that may run out. See `routes.py`."""

from dataclasses import replace

import numpy as np
from pyscipopt import quicksum

from bpc.plans.stock import Plan
from bpc.relaxation.restricted import RestrictedMaster
from bpc.relaxation.routes import RouteBook, Used
from bpc.running.standing import Standing
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Ints, ints
from pricing.kernels.bitsets import occur_in
from pricing.pool import Pool
from pricing.problem import PricingProblem


class StockMaster(RestrictedMaster):
    """It begins with the `plan`, and with the `start` batches by their routes in the book."""

    def __init__(self, book: RouteBook, limits: Decisions, start: Pool, plan: Plan) -> None:
        self._book, self._routes = book, ints(0)  # by column
        self._priced = book.priced(0 * book.stock, limits)
        super().__init__(book.oracle, limits, start)
        known = np.flatnonzero(occur_in(book.pool.batches, start.batches))
        self._add_routes(np.append(book.add_plan(plan), known), priced=False)

    def _add_rows(self) -> None:
        for units in self._book.stock.tolist():
            self._constraints.append(self.scip.addCons(quicksum([]) <= units, modifiable=True))

    def add_columns(self, pool: Pool, priced: bool = True) -> int:
        """Each batch with the bins that are cheapest in the last pricing problem."""
        return self._add_routes(self._book.add(self._priced.routes(pool.batches)), priced)

    def _add_routes(self, routes: Ints, priced: bool) -> int:
        first, rows = len(self._routes), self._constraints[self.oracle.order_count + 1 :]
        new = routes[self._add_variables(self._book.pool.select(routes), routes.tolist(), priced)]
        self._routes = np.append(self._routes, new)
        for column, row, units in np.transpose(self._book.entries(new)).tolist():
            self.scip.addCoefLinear(rows[row], self._variables[first + column], units)
        return len(new)

    def pricing_problem(self, decisions: Decisions, farkas: bool) -> PricingProblem:
        plain = super().pricing_problem(decisions, farkas)
        duals = self._duals(self._constraints[self.oracle.order_count + 1 :], farkas)
        prices = np.maximum(0.0, -duals)
        self._priced = self._book.priced(prices, decisions, walks=not farkas)
        value = float(prices @ self._book.stock)
        return replace(
            plain, oracle=self._priced, farkas=False, prices=prices, stock_value=value, plain=plain
        )

    def allow(self, decisions: Decisions, columns: slice) -> Flags:
        return super().allow(decisions, columns) & self._book.allow(
            self._routes[columns], decisions
        )

    def offer_solution(self, standing: Standing) -> None:
        self._book.offer(self._used_routes(), standing)

    def branch_on_bins(self) -> tuple[Decisions, ...]:
        return self._book.branch(self._used_routes())

    def _used_routes(self) -> Used:
        return {int(self._routes[column]): value for column, value in self._used().items()}
