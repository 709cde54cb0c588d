"""Rows of the master for deadlines: what is due by each must fit the pickers' time until then."""

from dataclasses import dataclass

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import kernel


@dataclass(frozen=True, eq=False)
class Workloads:
    """Times count as the length that is walked in them, and a row's entries in `unit`s of it."""

    limits: Floats
    """By row, for rising deadlines."""
    first_row: Ints
    """By order: a batch with it is in the rows from this one on, which may be none."""
    picking: Floats
    setup: float
    unit: float

    def times(self, batches: Ints, lengths: Floats) -> tuple[Floats, Ints]:
        """Of each batch, with its first row."""
        times, first = lengths + self.setup, ints(len(batches)) + len(self.limits)
        _add_orders(batches, self.picking, self.first_row, times, first)
        return times, first

    def entries(self, batches: Ints, lengths: Floats) -> Floats:
        times, first = self.times(batches, lengths)
        is_in = first[:, np.newaxis] <= np.arange(len(self.limits))
        return np.asarray(is_in * times[:, np.newaxis] / self.unit)

    def surcharges(self, prices: Floats) -> Floats:
        """By first row: what these prices of the rows add to each unit of a batch's time."""
        return np.append(prices[::-1].cumsum()[::-1], 0) / self.unit

    def payments(self, batches: Ints, lengths: Floats, prices: Floats) -> Floats:
        times, first = self.times(batches, lengths)
        return np.asarray(times * self.surcharges(prices)[first])


@kernel
def _add_orders(
    batches: Ints, picking: Floats, first_row: Ints, times: Floats, first: Ints
) -> None:
    for batch in range(len(batches)):
        for word in range(batches.shape[1]):
            bits = batches[batch, word]
            while bits:
                order = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                times[batch] += picking[order]
                first[batch] = min(first[batch], first_row[order])
