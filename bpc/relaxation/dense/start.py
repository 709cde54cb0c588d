"""What an LP over a pool hands on to the next: the batches still in play, and its basis."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from bpc.relaxation.dense.stock import StockList
from bpc.relaxation.routes import RouteBook
from pricing.cut import Cut
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.pool import Pool
from pricing.problem import PricingProblem

_NEAR, _FIRST_ROUTES = 4000, 3000
_COLUMNS_PER_ROW, _SPARE_COLUMNS = 3, 50


@dataclass(frozen=True)
class Basis:
    batches: Ints = field(default_factory=lambda: ints(0))
    cuts: tuple[Cut, ...] = ()
    """Those that are tight."""
    tight: Ints = field(default_factory=lambda: ints(0))
    """The rows of the orders, the batch count and the stock whose activity is not basic."""
    has_count: bool = False


@dataclass(frozen=True)
class Start:
    """Batches are named by their rows in `pool`, in three circles of rising promise."""

    pool: Pool
    alive: Ints
    near: Ints
    columns: Ints
    basis: Basis
    stock: StockList | None = None
    """With shared stock, the rows are routes, and only this list of their batches is complete."""

    def only(self, keeps: Callable[[Ints], Flags]) -> "Start":
        """Without the batches for whose bit sets `keeps` says no."""
        stock = self.stock and self.stock.select(keeps(self.stock.batches.batches))
        start = self.only_rows(lambda rows: keeps(self.pool.batches.take(rows, axis=0)))
        return replace(start, stock=stock)

    def only_rows(self, keeps: Callable[[Ints], Flags]) -> "Start":
        alive, near, columns = (rows[keeps(rows)] for rows in (self.alive, self.near, self.columns))
        return replace(self, alive=alive, near=near, columns=columns)


def cold_start(pool: Pool, problem: PricingProblem, book: RouteBook | None = None) -> Start:
    """Begins with the problem's cuts, and with the batches that its duals favour.

    With a `book`, the costs in the pool are those of the problem's oracle, prices included.
    """
    rows, basis = problem.oracle.order_count + len(problem.cuts), Basis(cuts=problem.cuts)
    if book is None:
        reduced = problem.reduce(pool.batches, pool.costs)
        return ranked_start(pool, np.arange(len(pool)), reduced, rows, basis)
    oracle = book.priced(problem.prices, problem.decisions)
    routes = np.unique(book.add(oracle.routes(pool.best(problem, _FIRST_ROUTES).batches)))
    routed = book.pool.select(routes)
    reduced = problem.reduce(routed.batches, routed.costs + book.payments(routes, problem.prices))
    start = ranked_start(book.pool, routes, reduced, rows, basis)
    return replace(start, stock=StockList(book, pool, problem.prices))


def ranked_start(pool: Pool, alive: Ints, reduced: Floats, rows: int, basis: Basis) -> Start:
    near = least(reduced, _NEAR)
    columns = near[least(reduced[near], _COLUMNS_PER_ROW * rows + _SPARE_COLUMNS)]
    return Start(pool, alive, alive[near], alive[columns], basis)


def least(values: Floats, count: int) -> Ints:
    """Where the `count` least values are, ascending by place. Ties go to the first."""
    if len(values) <= count:
        return np.arange(len(values))
    last = np.partition(values, count - 1)[count - 1]
    chosen = values < last
    chosen[np.flatnonzero(values == last)[: count - np.count_nonzero(chosen)]] = True
    return np.flatnonzero(chosen)
