"""The master's linear relaxation over a pool: a simplex on few columns, priced from the rest."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bpc.relaxation.dense import simplex
from bpc.relaxation.dense.start import Basis, Start, least, ranked_start
from bpc.relaxation.node import DualBound, lagrangian_bound
from bpc.relaxation.restricted import count_multiples
from bpc.relaxation.routes import RouteBook
from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.cut import Cut, count_steps
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.kernels.bitsets import occur_in, to_flags, unpack
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem
from pricing.tally import Tally

MOST_ORDERS = 600
"""Beyond that, a dense inverse grows too slow."""

_NEW_COLUMNS = 60  # in one round
_PERTURBATION = 2e-9  # of the costs, downwards, against cycling among equally good batches
_TOLERANCE, _ROUTE_TOLERANCE = 1e-11, 1e-10
_FAR = 1e4  # stands in for the upper side of a cut that has none, for each of its steps
_PIVOTS_AT_ONCE = 1000
_MOST_SETBACKS, _SETBACKS_PER_BASIS = 90, 30
_NOTHING = ints(0)


class LinearMaster:
    """Variables: the rows' activities, the batch count, then the batches in `_columns`.

    Rows: the orders, the batch count, any shared stock or workloads, then the cuts.
    """

    def __init__(self, oracle: Oracle, decisions: Decisions, start: Start, tally: Tally) -> None:
        self.oracle, self.decisions, self.pool = oracle, decisions, start.pool
        self._tally, self._stock, self._prices = tally, start.stock, np.zeros(0)
        self._supplies = start.stock.book.stock if start.stock else np.zeros(0)
        if oracle.workloads:
            self._supplies = oracle.workloads.limits
        self._first_cut = oracle.order_count + 1 + len(self._supplies)
        if start.stock:
            book, self._prices = start.stock.book, start.stock.prices
            start = start.only_rows(lambda routes: book.allow(routes, decisions))
        self._scale = max(float(self.pool.costs[:100].max(initial=0)), oracle.least_scale)
        self._trial: simplex.Simplex | None = None
        self._is_column: Flags
        self._load(start, ())

    @property
    def listed(self) -> Pool:
        """The batches still in play. With shared stock, costs are floors at the last prices."""
        return self._stock.floors(self._prices) if self._stock else self._alive_pool

    @property
    def shares_stock(self) -> bool:
        return self._stock is not None

    @property
    def has_more_rules(self) -> bool:
        """Whether a cover of the orders may be no plan at its cost."""
        return self.shares_stock or self.oracle.workloads is not None

    def solve(self, cutoff: float) -> DualBound | None:
        """Optimise, or stop at `cutoff`, and drop the batches that cannot stay below it.

        The bound holds for all plans from the batches in play. There is none if the deadline or
        rounding errors got in the way.
        """
        while (duals := self._solve_pool(cutoff)) is not None and self._stock:
            priced = self._stock.price(duals.problem, cutoff - duals.value)
            self._tally.work += priced.work
            if self.oracle.deadline.expired:
                return None
            value = self._bound(duals.problem, priced.reduced)
            self._stock = priced.listed.select(priced.reduced < cutoff - value)
            if value >= cutoff or not self._add_routes(priced.listed.book, priced.routes):
                return DualBound(duals.problem, value)
        return duals

    def _solve_pool(self, cutoff: float) -> DualBound | None:
        limit, setbacks = cutoff / self._scale + 1e-6, 0
        while setbacks < _MOST_SETBACKS and not self.oracle.deadline.expired:
            status = self._pivot(self._lp, _PIVOTS_AT_ONCE, limit)[0]
            if status == simplex.UNFINISHED or (status == simplex.OPTIMAL and self._has_drifted()):
                setbacks += 1
                basis = self._basis() if setbacks % _SETBACKS_PER_BASIS else Basis()
                self._load(replace(self._start, basis=basis), self._like.cuts)
                continue
            problem, near, alive = self._duals(), self._start.near, self._start.alive
            if len(near) < len(alive) and self._price(
                near, self._reduce(problem, near, self._near_pool)
            ):
                continue
            reduced = self._reduce(problem, alive, self._alive_pool)
            self._tally.work += 20 + len(alive) // 200
            value = self._bound(problem, reduced)
            if value >= cutoff:
                return DualBound(problem, value)
            if self._price(self._start.alive, reduced):
                self._narrow(reduced, cutoff - value)
            elif status == simplex.OPTIMAL:
                self._narrow(reduced, cutoff - value)
                return DualBound(problem, value)
            else:
                setbacks += _SETBACKS_PER_BASIS // 3
                limit += 2 * (cutoff - value) / self._scale
        return None

    def _reduce(self, problem: PricingProblem, rows: Ints, pool: Pool) -> Floats:
        paid = self._stock.book.payments(rows, problem.prices) if self._stock else None
        return problem.reduce(pool.batches, pool.costs if paid is None else pool.costs + paid)

    def _bound(self, problem: PricingProblem, reduced: Floats) -> float:
        # No plan uses a batch twice. Huge duals, as of an infeasible LP, are less exact.
        error = 1e-13 * np.abs(self._lp.duals).sum() * self._scale
        return float(lagrangian_bound(problem, 0.0) + reduced[reduced < 0].sum() - error)

    def solution(self) -> FractionalSolution:
        used = self._used()
        batches = unpack(self.pool.batches[list(used)])
        return FractionalSolution.of(
            self.oracle, zip(batches, used.values(), strict=True), self.decisions
        )

    def offer_solution(self, standing: Standing) -> None:
        """One whose batches are integral."""
        if self._stock:
            self._stock.book.offer(self._used(), standing)
        else:
            standing.offer(self.solution().batches)

    def branch_on_bins(self) -> tuple[Decisions, ...]:
        return self._stock.book.branch(self._used()) if self._stock else ()

    def _used(self) -> dict[int, float]:
        values = self._lp.value[self._rows + 1 :]
        used = np.flatnonzero(values > 1e-6)
        return dict(zip(self._columns[used].tolist(), values[used].tolist(), strict=True))

    def start(self) -> Start:
        """For the LPs that follow from this one. Cuts that are not tight stay behind."""
        return replace(self._start, basis=self._basis(), stock=self._stock)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        self._load(self.start(), cuts)

    def add_batches(self, offered: Pool) -> int:
        """Bring batches into play. Returns how many are no columns already."""
        columns = self.pool.batches.take(self._columns, axis=0)
        new = offered.select(~occur_in(offered.batches, columns))
        start, rows = self._start, len(self.pool) + np.arange(len(new))
        self.pool = self.pool.joined(new)
        self._is_column = np.append(self._is_column, np.zeros(len(new), np.bool_))
        alive, near = np.append(start.alive, rows), np.append(start.near, rows)
        self._keep(replace(start, pool=self.pool, alive=alive, near=near))
        return len(new)

    def _add_routes(self, book: RouteBook, routes: Ints) -> bool:
        """Returns whether any was no column already."""
        self._is_column = np.pad(self._is_column, (0, len(book.pool) - len(self._is_column)))
        self.pool, start, new = book.pool, self._start, routes[~self._is_column[routes]]
        if len(new):
            alive, near = np.union1d(start.alive, new), np.union1d(start.near, new)
            self._keep(replace(start, pool=self.pool, alive=alive, near=near))
            self._add(new)
        # A column that only helped to rebuild the basis is in play again.
        uppers = self._lp.upper[self._rows + 1 :]
        idle = (uppers == 0) & np.isin(self._columns, routes)
        uppers[idle] = 1
        return bool(len(new) or idle.any())

    def estimate(self, child: Decisions, pivots: int, cutoff: float) -> float:
        """The objective under further decisions, after so many pivots and without pricing.

        The LP must already hold the child's rows, without their sides.
        """
        if self._trial is None:
            self._trial = simplex.copy_of(self._lp)
        trial, count = self._trial, self._rows
        simplex.reset(trial, self._lp)
        trial.upper[count + 1 :] *= child.allow(self.pool.batches.take(self._columns, axis=0))
        sides = [(count, float(child.min_batches), float(child.max_batches))]
        for row in child.rows:
            place = self._first_cut + self._like.cuts.index(row.without_sides())
            sides.append((place, row.lower, row.upper))
        for variable, lower, upper in sides:
            trial.lower[variable] = max(trial.lower[variable], lower)
            trial.upper[variable] = min(trial.upper[variable], upper)
            if trial.lower[variable] > trial.upper[variable]:
                return cutoff
        return self._pivot(trial, pivots, cutoff / self._scale)[1] * self._scale

    def _load(self, start: Start, new_cuts: Sequence[Cut]) -> None:
        count, basis, limits = self.oracle.order_count, start.basis, self.decisions
        cuts = tuple(dict.fromkeys([*basis.cuts, *limits.rows, *new_cuts]))
        self._like = PricingProblem(
            self.oracle,
            np.zeros(count),
            0.0,
            cuts,
            decisions=limits,
            tolerance=_ROUTE_TOLERANCE * self._scale,
        )
        self._rows, self._multiples = (
            self._first_cut + len(cuts),
            count_multiples(cuts, self.oracle),
        )
        self._sides = np.array([(cut.lower, cut.upper) for cut in cuts]).reshape(-1, 2).T
        far = [_FAR * len(cut.thresholds) for cut in cuts]
        lower = np.concatenate(
            [np.ones(count), [0], 0 * self._supplies, np.maximum(self._sides[0], 0)]
        )
        upper = np.concatenate(
            [np.ones(count), [0], self._supplies, np.minimum(self._sides[1], far)]
        )
        self._lp = simplex.with_columns(
            simplex.build_simplex(lower, upper),
            np.concatenate([ints(count), [-1], ints(len(self._supplies)), self._multiples])[
                np.newaxis
            ],
            np.full(1, self.oracle.tour_cost / self._scale),
            np.full(1, limits.min_batches),
            np.full(1, min(limits.max_batches, count)),
        )
        self._columns, self._is_column = _NOTHING, np.zeros(len(self.pool), np.bool_)
        self._is_column[basis.batches] = True
        self._add(np.append(basis.batches, start.columns[~self._is_column[start.columns]]))
        # Basic batches that are out of play only help to rebuild the basis.
        in_play = np.isin(basis.batches, start.alive, kind="table")
        self._lp.upper[self._rows + 1 : self._rows + 1 + len(in_play)] *= in_play
        self._keep(start)
        if len(basis.tight):
            leaving = np.append(basis.tight, self._first_cut + np.arange(len(basis.cuts)))
            entering = self._rows + np.arange(1 - basis.has_count, 1 + len(basis.batches))
            simplex.solve(self._lp, entering, leaving, 0, 0.0)
            self._tally.work += len(entering) // 3  # they are that much quicker than the others

    def _keep(self, start: Start) -> None:
        self._start = start
        self._alive_pool = self.pool.select(start.alive)
        self._near_pool = self.pool.select(start.near)

    def _narrow(self, reduced: Floats, gap: float) -> None:
        """Reduced-cost fixing. Columns of the LP stay until it is loaded again."""
        kept = np.flatnonzero(reduced < gap)
        alive, basis = self._start.alive[kept], self._start.basis
        self._keep(ranked_start(self.pool, alive, reduced[kept], self._rows, basis))

    def _price(self, batches: Ints, reduced: Floats) -> bool:
        improving = np.flatnonzero(reduced < -_TOLERANCE * self._scale)
        improving = improving[~self._is_column[batches[improving]]]
        if len(improving):
            self._add(batches[improving[least(reduced[improving], _NEW_COLUMNS)]])
        return len(improving) > 0

    def _add(self, batches: Ints) -> None:
        new, count = self.pool.select(batches), self.oracle.order_count
        matrix = np.ones((len(new), self._rows))
        matrix[:, :count] = to_flags(new.batches, count)
        if self._stock:
            column, row, units = self._stock.book.entries(batches)
            matrix[:, count + 1 : self._first_cut], matrix[column, count + 1 + row] = 0, units
        elif workloads := self.oracle.workloads:
            matrix[:, count + 1 : self._first_cut] = workloads.entries(new.batches, new.costs)
        matrix[:, self._first_cut :] = count_steps(self._like.steps, new.batches) - self._multiples
        noise = _PERTURBATION * (1 + batches * 0.6180339887 % 1)
        # Very short tours get less, so that no plan loses more than the trees' precision.
        costs, ones = new.costs / self._scale, np.ones(len(new))
        costs -= noise * np.minimum(1, 2 * costs)
        self._lp = simplex.with_columns(self._lp, matrix, costs, 0 * ones, ones)
        self._trial = None
        self._columns = np.append(self._columns, batches)
        self._is_column[batches] = True

    def _pivot(self, lp: simplex.Simplex, most: int, limit: float) -> tuple[int, float]:
        status, pivots, objective = simplex.solve(lp, _NOTHING, _NOTHING, most, limit)
        self._tally.work += pivots + 2
        return status, objective

    def _has_drifted(self) -> bool:
        """Whether the values no longer cover each order once."""
        values, count = self._lp.value[self._rows + 1 :], self.oracle.order_count
        used = np.flatnonzero(values)
        members = to_flags(self.pool.batches[self._columns[used]], count)
        covered = (members * values[used, np.newaxis]).sum(axis=0)
        return not np.abs(covered - 1).max() < 1e-6

    def _duals(self) -> PricingProblem:
        duals, count = self._lp.duals * self._scale, self.oracle.order_count
        of_cuts = duals[self._first_cut :]
        batch_dual = duals[count] - of_cuts[self._multiples].sum()
        # The simplex gave every cut two sides. A dual on a side that it made up counts for nothing.
        of_cuts[np.abs(np.where(of_cuts > 0, *self._sides)) == math.inf] = 0.0
        prices = self._prices = np.maximum(0.0, -duals[count + 1 : self._first_cut])
        value = float(prices @ self._supplies)
        return self._like.with_duals(
            duals[:count], batch_dual, of_cuts, prices=prices, stock_value=value
        )

    def _basis(self) -> Basis:
        is_basic = np.zeros(len(self._lp.cost), np.bool_)
        is_basic[self._lp.basic] = True
        loose = is_basic[self._first_cut : self._rows].tolist()
        return Basis(
            self._columns[is_basic[self._rows + 1 :]],
            tuple(cut for cut, basic in zip(self._like.cuts, loose, strict=True) if not basic),
            np.flatnonzero(~is_basic[: self._first_cut]),
            bool(is_basic[self._rows]),
        )
