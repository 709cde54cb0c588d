"""The restricted master in SCIP: a column for each known batch, a row for each order and cut."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Model, quicksum

from bpc.relaxation.solution import FractionalSolution
from bpc.running.standing import Standing
from pricing.cut import Cut, Steps, build_steps, count_steps
from pricing.decisions import Decisions
from pricing.kernels.arrays import Flags, Floats, Ints, ints
from pricing.kernels.bitsets import pack, unpack, word_count
from pricing.oracle import Oracle
from pricing.pool import Pool
from pricing.problem import PricingProblem

_PARAMETERS = {
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,
    "conflict/enable": False,
    "propagating/maxrounds": 0,
    "propagating/maxroundsroot": 0,
    "separating/maxstallrounds": -1,  # the cut loop decides when to stop
    "separating/maxstallroundsroot": -1,
    "separating/poolfreq": -1,
    "pricing/maxvars": 10_000,
    "pricing/maxvarsroot": 10_000,
    "nodeselection/bfs/stdpriority": 1_000_000,
}
_TOLERANCE = 1e-6  # on reduced costs: ten times the LP solver's


def objective_scale(oracle: Oracle, columns: Pool) -> float:
    """Dividing by this brings tours into the hundreds, where the LP's tolerances suit them."""
    return float(2.0 ** math.ceil(math.log2(max(columns.costs.max(), oracle.least_scale) / 1024)))


def count_multiples(cuts: Sequence[Cut], oracle: Oracle) -> Flags:
    """Which cuts count most batches. Their rows are sparser as the batch count less the others."""
    size = oracle.order_count * oracle.capacity / oracle.weights.sum()

    def counts_most(cut: Cut) -> bool:
        missed = (1 - len(cut.orders) / oracle.order_count) ** size
        return (cut.thresholds == (1,) and missed < 0.5) or (
            len(cut.thresholds) == 1 and not missed
        )

    return np.array([counts_most(cut) for cut in cuts], np.bool_)


class RestrictedMaster:
    """Lengths go in and come out in the user's unit."""

    def __init__(self, oracle: Oracle, limits: Decisions, start: Pool) -> None:
        self.oracle = oracle
        self.scale = objective_scale(oracle, start)
        self.scip: Any = Model()
        self.scip.hideOutput()
        for switch in self.scip.setPresolve, self.scip.setHeuristics, self.scip.setSeparating:
            switch(SCIP_PARAMSETTING.OFF)
        self.scip.setParams(_PARAMETERS)
        self.scip.setParam("limits/time", min(1e20, oracle.deadline.remaining))
        self._cutoff = math.inf

        # The tour cost lies on the count, so pricing meets it only in that row's dual.
        self._count = self.scip.addVar(
            "count", "I", limits.min_batches, limits.max_batches, oracle.tour_cost / self.scale
        )
        rows = [quicksum([]) == 1 for _ in range(oracle.order_count)] + [-self._count == 0]
        self._constraints = [self.scip.addCons(row, modifiable=True) for row in rows]
        self._add_rows()
        self.rows: dict[Cut, Any] = {}
        self._dense: set[Cut] = set()
        self._steps: Steps | None = None
        self.columns = Pool(ints(0, word_count(oracle.order_count)), np.zeros(0))
        self._variables: list[Any] = []
        self._keys: set[Hashable] = set()
        self._batches: list[tuple[int, ...]] = []
        self.add_columns(start, priced=False)

    def _add_rows(self) -> None:
        """For a subclass, before the first columns."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.scip.free()

    def transform(self) -> None:
        """Switch to the copies that SCIP solves. Changing the originals would have no effect."""
        self._constraints = [self.scip.getTransformedCons(row) for row in self._constraints]
        self._variables = [self.scip.getTransformedVar(column) for column in self._variables]
        self._count = self.scip.getTransformedVar(self._count)

    def add_columns(self, pool: Pool, priced: bool = True) -> int:
        """Add the batches that are new; return their number."""
        return len(self._add_variables(pool, None, priced))

    def _add_variables(
        self, pool: Pool, keys: Sequence[Hashable] | None, priced: bool
    ) -> list[int]:
        """Returns the rows of the pool whose keys are new. By default a key is the batch."""
        if not len(pool):
            return []
        scip, first, new = self.scip, len(self._variables), []
        for index, batch in enumerate(unpack(pool.batches)):
            if (key := keys[index] if keys else batch) in self._keys:
                continue
            self._keys.add(key)
            column = len(self._variables)
            # No upper bound: it would take a dual that pricing cannot see.
            cost = pool.costs[index] / self.scale
            variable = scip.addVar(f"x{column}", "I", obj=cost, pricedVar=priced)
            for row in (*batch, self.oracle.order_count):
                scip.addCoefLinear(self._constraints[row], variable, 1.0)
            self._variables.append(variable)
            self._batches.append(batch)
            new.append(index)
        self.columns = self.columns.joined(pool.select(np.array(new, np.int64)))
        if new and self.rows:
            self._steps = self._steps or build_steps(list(self.rows), self.oracle.order_count)
            self._fill(list(self.rows), self._steps, first)
        return new

    def add_cuts(self, cuts: Sequence[Cut], local: bool = False) -> int:
        """Put the cuts into the LP that are not in it; return their number.

        `local` ones hold at the current node and below.
        """
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self.rows]
        for cut, dense in zip(new, count_multiples(new, self.oracle), strict=True):
            lower, upper = (
                side if math.isfinite(side) else None for side in (cut.lower, cut.upper)
            )
            self.rows[cut] = self.scip.createEmptyRowUnspec(
                "cut", lower, upper, local=local, modifiable=True, removable=not local
            )
            if dense:
                self._dense.add(cut)
                self.scip.addVarToRow(self.rows[cut], self._count, 1.0)
        if new:
            self._steps = None
            self._fill(new, build_steps(new, self.oracle.order_count), 0)
        outside = [self.rows[cut] for cut in dict.fromkeys(cuts) if self.rows[cut].getLPPos() < 0]
        for row in outside:
            self.scip.addCut(row, forcecut=True)
        return len(outside)

    def release_rows(self) -> None:
        for row in self.rows.values():
            self.scip.releaseRow(row)
        self.rows.clear()

    def forbid(self, columns: Ints) -> None:
        """Fix columns to zero at the current node and below."""
        for column in columns.tolist():
            self.scip.chgVarUb(self._variables[column], 0.0)

    def create_child(self, decisions: Decisions, bound: float) -> int:
        """Returns the child's number. Its columns are fixed when it comes into focus."""
        child = self.scip.createChild(0.0, max(0.0, bound) / self.scale)
        if decisions.min_batches > self._count.getLbLocal():
            self.scip.chgVarLbNode(child, self._count, decisions.min_batches)
        if decisions.max_batches < self._count.getUbLocal():
            self.scip.chgVarUbNode(child, self._count, decisions.max_batches)
        number = int(child.getNumber())
        self.scip.updateNodeLowerbound(child, max(0.0, bound) / self.scale)
        return number

    def set_cutoff(self, cutoff: float) -> None:
        """Have SCIP prune the nodes whose bound reaches `cutoff`."""
        if cutoff < self._cutoff:
            self._cutoff = cutoff
            self.scip.setObjlimit(cutoff / self.scale)

    def pivots(self) -> int:
        return int(self.scip.getNLPIterations())

    def pricing_problem(self, decisions: Decisions, farkas: bool) -> PricingProblem:
        scale = 1.0 if farkas else self.scale
        duals = self._duals(self._constraints[: self.oracle.order_count + 1], farkas)
        cuts, cut_duals = [], []
        for cut, row in self.rows.items():
            dual = row.getDualfarkas() if farkas else row.getDualsol()
            # A sign that the row cannot have is the LP solver's noise.
            if abs(dual) > 1e-10 and math.isfinite(cut.lower if dual > 0 else cut.upper):
                cuts.append(cut)
                cut_duals.append(dual * scale)
                if cut in self._dense:
                    duals[-1] -= dual * scale
        return PricingProblem(
            self.oracle,
            duals[:-1],
            float(duals[-1]),
            tuple(cuts),
            np.array(cut_duals),
            decisions,
            farkas,
            _TOLERANCE * scale,
        )

    def _duals(self, constraints: Sequence[Any], farkas: bool) -> Floats:
        read = self.scip.getDualfarkasLinear if farkas else self.scip.getDualsolLinear
        scale = 1.0 if farkas else self.scale
        return np.array([scale * read(row) for row in constraints], np.float64)

    def allow(self, decisions: Decisions, columns: slice) -> Flags:
        return decisions.allow(self.columns.batches[columns])

    def offer_solution(self, standing: Standing) -> None:
        """One whose batches are integral."""
        standing.offer([self._batches[column] for column in self._used()])

    def branch_on_bins(self) -> tuple[Decisions, ...]:
        """For a solution whose batches are integral though its columns are not."""
        return ()

    def is_integral(self) -> bool:
        return bool(self.scip.getNLPBranchCands() == 0)

    def solution(self, decisions: Decisions) -> FractionalSolution:
        used = ((self._batches[column], value) for column, value in self._used().items())
        return FractionalSolution.of(self.oracle, used, decisions)

    def _used(self) -> dict[int, float]:
        variables, values = self.scip.getLPBranchCands()[:2]
        used = {
            int(name[1:]): value
            for variable, value in zip(variables, values, strict=True)
            if (name := variable.name.removeprefix("t_")) != "count"
        }
        # Asking every column is slow. Those at one avoid the orders of the fractional ones.
        shared = {order for column in used if used[column] < 0.9 for order in self._batches[column]}
        clear = ~(self.columns.batches & pack([shared], self.oracle.order_count)).any(axis=1)
        for column in np.flatnonzero(clear).tolist():
            if column not in used and self._variables[column].getLPSol() > 0.5:
                used[column] = 1.0
        return used

    def _fill(self, cuts: Sequence[Cut], steps: Steps, first_column: int) -> None:
        """Enter the columns from `first_column` on into these cuts' rows, in the LP or not."""
        matrix = count_steps(steps, self.columns.batches[first_column:])
        matrix -= [cut in self._dense for cut in cuts]
        rows, variables = [self.rows[cut] for cut in cuts], self._variables[first_column:]
        in_row, in_column = np.nonzero(matrix.T)
        entries = in_row.tolist(), in_column.tolist(), matrix[in_column, in_row].tolist()
        enter = self.scip.addVarToRow
        for row, column, value in zip(*entries, strict=True):
            enter(rows[row], variables[column], value)
