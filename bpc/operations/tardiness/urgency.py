"""Lists batches under prices for the pickers' time.

Those make each minute of a batch dearer by a factor, that of its most urgent order. Dividing the
duals by it gives an ordinary problem, so there is one search for each factor.
"""

from dataclasses import replace

import numpy as np

from pricing.harvest import Harvest, joined
from pricing.problem import PricingProblem
from pricing.searches import enumerate_batches


def enumerate_by_urgency(
    problem: PricingProblem, gap: float, most: int, evaluations: int, all_or_none: bool, work: float
) -> Harvest:
    """As `enumerate_batches`."""
    workloads = problem.oracle.workloads
    if workloads is None or not problem.prices.any():
        plain = replace(problem, prices=problem.prices[:0])
        return enumerate_batches(plain, gap, most, evaluations, all_or_none, work)
    surcharges, parts = workloads.surcharges(problem.prices)[workloads.first_row], []
    reach = gap  # no batch below this is missing
    for surcharge in np.unique(surcharges).tolist():
        factor = 1 + surcharge
        scaled = problem.with_duals(
            (problem.duals - surcharge * workloads.picking) / factor,
            (problem.batch_dual - surcharge * workloads.setup) / factor,
            problem.cut_duals / factor,
            prices=problem.prices[:0],
        ).without(surcharges > surcharge)
        parts.append(
            part := enumerate_batches(scaled, reach / factor, most, evaluations, all_or_none, work)
        )
        if not part.finished:
            break
        if not part.complete:
            reach = min(reach, factor * float(part.reduced.max()))
    whole = joined(parts)
    pool = whole.pool.select(np.unique(whole.pool.batches, axis=0, return_index=True)[1])
    reduced = problem.reduce(pool.batches, pool.costs)
    # The two ways to a reduced cost round differently.
    kept = np.flatnonzero(reduced <= reach + 1e-9 * problem.oracle.least_scale)
    effort = sum(part.effort for part in parts)
    return replace(whole, pool=pool.select(kept), reduced=reduced[kept], effort=effort)
