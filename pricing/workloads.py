"""Rows of the master for deadlines: what is due by each must fit the pickers' time until then.

Further rows count whole slots: of tours that take more than a fifth of the time until a deadline,
a picker ends at most four by then. No search can price those, so they start out empty.
"""

from dataclasses import dataclass, field

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.bitsets import lowest_bit
from pricing.kernels.compilation import kernel


@dataclass(frozen=True, eq=False)
class Workloads:
    """Times count as the length that is walked in them, and a row's entries in `unit`s of it."""

    limits: Floats
    """By row: for rising deadlines, and then for the `slots`."""
    first_row: Ints
    """By order: a batch with it is in the rows from this one on, which may be none."""
    picking: Floats
    setup: float
    unit: float
    slots: Floats = field(default_factory=lambda: np.zeros(0))
    """How long one is, by further row. Infinite while these are empty."""
    slot_rows: Ints = field(default_factory=lambda: ints(0))
    """The row of each one's deadline."""

    @property
    def _deadlines(self) -> int:
        return len(self.limits) - len(self.slots)

    def times(self, batches: Ints, lengths: Floats) -> tuple[Floats, Ints]:
        """Of each batch, with its first row."""
        times, first = lengths + self.setup, ints(len(batches)) + self._deadlines
        _add_orders(batches, self.picking, self.first_row, times, first)
        return times, first

    def entries(self, batches: Ints, lengths: Floats) -> Floats:
        times, first = self.times(batches, lengths)
        is_in = first[:, np.newaxis] <= np.arange(self._deadlines)
        filled = is_in[:, self.slot_rows] * (times[:, np.newaxis] // self.slots)
        return np.hstack([is_in * times[:, np.newaxis] / self.unit, filled])

    def surcharges(self, prices: Floats) -> Floats:
        """By first row: what these prices of the rows add to each unit of a batch's time."""
        from_each_on = prices[: self._deadlines][::-1].cumsum()[::-1]
        return np.asarray(np.append(from_each_on, 0) / self.unit)

    def payments(self, batches: Ints, lengths: Floats, prices: Floats) -> Floats:
        times, first = self.times(batches, lengths)
        paid, of_slots = times * self.surcharges(prices)[first], prices[self._deadlines :]
        for row in np.flatnonzero(of_slots):
            paid += of_slots[row] * (first <= self.slot_rows[row]) * (times // self.slots[row])
        return np.asarray(paid)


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
