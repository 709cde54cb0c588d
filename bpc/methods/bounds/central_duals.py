"""Duals for a pool of batches without an LP, and well inside the region that the pool allows.

A batch is used exp(-reduced cost / heat) times, and each row's dual moves in turn until the row
holds (Sinkhorn 1967). The colder, the nearer this comes to the LP's optimum. An LP's own duals are
extreme wherever the pool says little, so that many unknown batches would undercut them.
"""

import numpy as np

from pricing.kernels.arrays import Floats, Indices, Ints
from pricing.kernels.bitsets import entries_of
from pricing.kernels.compilation import kernel
from pricing.kernels.records import Record
from pricing.pool import Pool

_COOLING = 4, 2, 1, 1  # times the heat
_SWEEPS = 25  # at each
_OVERSHOOT = 1.4
_LONGEST_STEP, _LARGEST_EXPONENT = 3.0, 100.0  # times the heat

Takes = tuple[Ints, Ints, Ints]
"""Entries of the stock rows: the batch, the row, and the units."""


class _Rows(Record):
    """Those of the orders, then those of the stock with their signs turned: all are `>=`."""

    first: Ints
    batches: Indices
    entries: Floats
    sides: Floats
    guess: Floats


def central_duals(
    pool: Pool, takes: Takes, stock: Floats, guess: Floats, heat: float, freedom: float
) -> Floats:
    """Those of the orders, then the prices of the stock. None is negative.

    The dual of an order that is covered half as often rises about `freedom` above its guess.
    """
    count, (holders, orders) = len(guess) - len(stock), entries_of(pool.batches)
    batches, places = np.append(holders, takes[0]), np.append(orders, count + takes[1])
    entries, by_row = (
        np.append(np.ones(len(orders)), -takes[2].astype(np.float64)),
        np.argsort(places, kind="stable"),
    )
    first = np.searchsorted(places[by_row], np.arange(len(guess) + 1)).astype(np.int64)
    sides = np.append(np.ones(count), -stock)
    rows = _Rows(first, batches[by_row].astype(np.int32), entries[by_row], sides, guess)
    duals = guess.copy()
    for factor in _COOLING:
        profits = np.bincount(batches, duals[places] * entries, len(pool))
        gains = np.clip(
            (profits - pool.costs) / (factor * heat), -_LARGEST_EXPONENT, _LARGEST_EXPONENT
        )
        _balance(rows, np.exp(gains), duals, factor * heat, float(freedom))
    return duals


@kernel
def _balance(rows: _Rows, uses: Floats, duals: Floats, heat: float, freedom: float) -> None:
    for _ in range(_SWEEPS):
        for row in range(len(duals)):
            entries, is_order = range(rows.first[row], rows.first[row + 1]), rows.sides[row] > 0
            total = squares = 1e-100
            for entry in entries:
                total += uses[rows.batches[entry]] * abs(rows.entries[entry])
                squares += uses[rows.batches[entry]] * rows.entries[entry] ** 2
            excess = np.log(total / abs(rows.sides[row])) * (1 if is_order else -1)
            size = squares / total  # of the entries that matter
            step = (rows.guess[row] - duals[row] - freedom * excess) / (freedom * size + heat)
            step = max(min(_OVERSHOOT * step, _LONGEST_STEP / size), -_LONGEST_STEP / size)
            step = max(step, -duals[row] / heat)
            duals[row], factor = max(0.0, duals[row] + heat * step), np.exp(step)
            for entry in range(rows.first[row], rows.first[row + 1] if step != 0 else 0):
                if not is_order:
                    factor = np.exp(min(step * rows.entries[entry], _LONGEST_STEP))
                uses[rows.batches[entry]] *= factor
