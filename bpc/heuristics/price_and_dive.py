"""Plans from an LP that only heuristics price. Its value proves nothing, but it guides dives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bpc.heuristics.diving import Dives
from bpc.heuristics.integer_master import no_more_carts
from bpc.linear.master import LinearMaster
from bpc.linear.start import Start, cold_start
from bpc.master.batch_limits import batch_limits
from bpc.master.node import DualBound
from bpc.master.solution import FractionalSolution
from bpc.master.tree import with_single_orders
from bpc.running.standing import Standing
from pricing.deadline import Deadline
from pricing.hierarchy import price
from pricing.oracle import Oracle
from pricing.problem import PricingProblem
from pricing.search.pricers import NarrowSearch
from pricing.tally import Tally
from pricing.vnd import Descent

_SMALL_GAIN = 0.002  # of a mean tour


@dataclass(frozen=True)
class Relaxation:
    duals: DualBound
    solution: FractionalSolution
    start: Start


def relax(
    oracle: Oracle, standing: Standing, patience: Deadline, tally: Tally
) -> Relaxation | None:
    """None if pricing still finds batches when `patience` ends."""
    pool, limits = with_single_orders(standing.batching, oracle), batch_limits(oracle)
    limits = replace(limits, max_batches=max(limits.max_batches, len(standing.batching)))
    problem = PricingProblem(oracle, np.zeros(oracle.order_count), decisions=limits)
    master = LinearMaster(oracle, limits, cold_start(pool, problem), tally)
    tolerance = _SMALL_GAIN * standing.cutoff / len(standing.batching)
    with tally.account("master"):
        while not patience.expired and (duals := master.solve(math.inf)) is not None:
            solution = master.solution()
            problem = replace(duals.problem, support=solution.batches, tolerance=tolerance)
            if not master.add_batches(price(problem, [Descent(), NarrowSearch()], tally).improving):
                return Relaxation(duals, solution, master.start())
    return None


def dive(relaxation: Relaxation, standing: Standing, tally: Tally) -> None:
    solution, start, cutoff = relaxation.solution, relaxation.start, standing.cutoff
    with tally.account("heuristic integer-master") as account:
        limits = solution.decisions & no_more_carts(solution)
        dives = Dives(solution.oracle, limits, True, standing, tally)
        dives.run(start, relaxation.duals.problem, start.pool.batches[:0], steps=0)
        account.found += standing.cutoff < cutoff
