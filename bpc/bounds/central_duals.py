"""Duals for a pool of batches without an LP, and well inside the region that the pool allows.

A batch is used exp(-reduced cost / heat) times, and each order's dual moves in turn until the order
is covered once (Sinkhorn 1967). The colder, the nearer this comes to the LP's optimum. An LP's own
duals are extreme wherever the pool says little, so that many unknown batches would undercut them.
"""

import numpy as np

from pricing.kernels.arrays import Floats, Indices, Ints
from pricing.kernels.bitsets import entries_of
from pricing.kernels.compilation import kernel
from pricing.pool import Pool

_COOLING = 4, 2, 1, 1  # times the heat
_SWEEPS = 25  # at each
_OVERSHOOT = 1.4
_LONGEST_STEP, _LARGEST_EXPONENT = 3.0, 100.0  # times the heat


def central_duals(pool: Pool, guess: Floats, heat: float, freedom: float) -> Floats:
    """None is negative. One that is covered half as often rises about `freedom` above the guess."""
    batches, orders = entries_of(pool.batches)
    by_order = np.argsort(orders, kind="stable")
    first = np.searchsorted(orders[by_order], np.arange(len(guess) + 1)).astype(np.int64)
    holders, duals = batches[by_order].astype(np.int32), guess.copy()
    for factor in _COOLING:
        gains = (np.bincount(batches, duals[orders], len(pool)) - pool.costs) / (factor * heat)
        uses = np.exp(np.clip(gains, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
        _balance(first, holders, uses, duals, guess, factor * heat, float(freedom))
    return duals


@kernel
def _balance(
    first: Ints,
    holders: Indices,
    uses: Floats,
    duals: Floats,
    guess: Floats,
    heat: float,
    freedom: float,
) -> None:
    for _ in range(_SWEEPS):
        for order in range(len(duals)):
            covered = 1e-100
            for entry in range(first[order], first[order + 1]):
                covered += uses[holders[entry]]
            step = (guess[order] - duals[order] - freedom * np.log(covered)) / (freedom + heat)
            step = max(min(_OVERSHOOT * step, _LONGEST_STEP), -_LONGEST_STEP, -duals[order] / heat)
            duals[order], factor = max(0.0, duals[order] + heat * step), np.exp(step)
            for entry in range(first[order], first[order + 1]):
                uses[holders[entry]] *= factor
