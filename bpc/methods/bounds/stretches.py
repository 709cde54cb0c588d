"""A bound over all packings, where tours visit their stops in one fixed order.

An order's units in a stretch of that order fill so many boxes, however it is packed. So a certain
number of carts must stop in each stretch. A linear program finds the cheapest flow of carts that
does so. Its duals prove the bound, which is then worked out in whole numbers.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bpc.heuristics.packing.wave import Wave
from pricing.deadline import Deadline
from pricing.kernels.arrays import Floats, Ints, ints

_MOST_POINTS, _MOST_LEGS = 1_500, 50_000
_ROWS_AT_ONCE = 60
_PIVOTS_AT_ONCE = 500  # the LP holds the GIL
_PARTS = 1 << 20  # of a unit of length, in the duals


def stretch_bounds(wave: Wave, deadline: Deadline) -> Iterator[int]:
    """One after each round of rows, in the units of the ways."""
    if len(wave.ways) > _MOST_POINTS:
        return
    needed, legs = _carts_needed(wave, deadline), _direct_legs(wave.ways, deadline)
    if deadline.expired or len(legs) > _MOST_LEGS:
        return
    flow = _Flow(wave.ways, legs, needed)
    stretches = [(1, len(wave.ways) - 2)]
    while stretches and flow.solve_with(stretches, deadline):
        yield flow.proven_bound(wave)
        stretches = flow.neglected_stretches()


def _carts_needed(wave: Wave, deadline: Deadline) -> Ints:
    """By the first and the last point of a stretch."""
    count = len(wave.ways)
    boxes = ints(count, count)
    sizes = (wave.weight, wave.max_weight), (wave.volume, wave.max_volume)
    totals = [(np.append(0, np.cumsum(size * wave.quantity)), most) for size, most in sizes]
    for firsts in wave.first_line:
        if deadline.expired:
            break
        # An order has few lines, so its boxes are counted from line to line.
        lines, place = np.unique(firsts, return_inverse=True)
        own = (lines > lines[:, np.newaxis]).astype(np.int64)
        for total, most in totals:
            own = np.maximum(own, -((total[lines, np.newaxis] - total[lines]) // most))
        boxes[:, :-1] += own[place][:, place[1:]]
    return np.triu(-(-boxes // wave.boxes_on_cart))


def _direct_legs(ways: Ints, deadline: Deadline) -> Ints:
    """Those that pass no point. A cart that passes one may as well be said to stop there."""
    is_direct = np.triu(np.ones(ways.shape, np.bool_), 1)
    is_direct[0, -1] = False
    for point in range(1, len(ways) - 1):
        if deadline.expired:
            break
        before, after = slice(point), slice(point + 1, None)
        by_point = ways[before, point, np.newaxis] + ways[point, after]
        is_direct[before, after] &= by_point > ways[before, after]
    return np.argwhere(is_direct)


class _Flow:
    """A column for each leg, in the order of their tails, and a row for each point and stretch."""

    def __init__(self, ways: Ints, legs: Ints, needed: Ints) -> None:
        self._tails, self._heads = legs.T
        self._lengths, self._needed = ways[self._tails, self._heads], needed
        self._scale = max(1, int(self._lengths.max())) / 1000
        self._stretches: list[tuple[int, int]] = []
        self._inner = inner = len(ways) - 2
        self._lp: Any = LP()
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, _PIVOTS_AT_ONCE)
        self._lp.addRows([[]] * inner, [0.0] * inner, [0.0] * inner)
        columns = [
            [(point - 1, sign) for point, sign in ((tail, -1), (head, 1)) if 0 < point <= inner]
            for tail, head in legs.tolist()
        ]
        self._lp.addCols(columns, (self._lengths / self._scale).tolist())

    def solve_with(self, stretches: list[tuple[int, int]], deadline: Deadline) -> bool:
        self._stretches += stretches
        rows = [[(leg, 1) for leg in self._legs_into(*each).tolist()] for each in stretches]
        self._lp.addRows(rows, [float(self._needed[each]) for each in stretches])
        while not deadline.expired:
            self._lp.solve()
            if self._lp.isOptimal() or self._lp.getNIterations() < _PIVOTS_AT_ONCE:
                return bool(self._lp.isOptimal())
        return False

    def neglected_stretches(self) -> list[tuple[int, int]]:
        """Where the flow lacks most, and of those the shortest. They differ at both ends."""
        flow: Floats = np.zeros(self._needed.shape)
        flow[self._tails + 1, self._heads] = self._lp.getPrimal()
        lacking = self._needed - np.triu(flow.cumsum(axis=0)).cumsum(axis=1)
        first, last = np.indices(lacking.shape)
        urgency = np.where(lacking > 1e-4, lacking / (last - first + 10).clip(1), 0)
        urgency[0] = 0
        lasts = urgency.argmax(axis=1)
        found: dict[int, int] = {}
        for start in np.argsort(-urgency.max(axis=1), kind="stable").tolist():
            if urgency[start, lasts[start]] and len(found) < _ROWS_AT_ONCE:
                found.setdefault(int(lasts[start]), start)
        known = set(self._stretches)
        return [(start, end) for end, start in found.items() if (start, end) not in known]

    def proven_bound(self, wave: Wave) -> int:
        """Each tour is paid the duals of its stretches, and keeps the rest of its length."""
        duals = self._lp.getDual()[self._inner :]
        rests, paid = self._lengths.astype(object) * _PARTS, 0
        for stretch, dual in zip(self._stretches, duals, strict=True):
            if (price := int(dual * self._scale * _PARTS)) > 0:
                rests[self._legs_into(*stretch)] -= price
                paid += price * int(self._needed[stretch])
        least = {0: 0}
        for tail, head, rest in zip(self._tails.tolist(), self._heads.tolist(), rests, strict=True):
            least[head] = min(least.get(head, by_leg := least[tail] + rest), by_leg)
        # Rounding may overpay a tour a little. A plan has no more tours than units.
        overpaid = max(0, -least[self._inner + 1]) * int(wave.quantity.sum())
        return max(0, -((overpaid - paid) // _PARTS))

    def _legs_into(self, first: int, last: int) -> Ints:
        return np.flatnonzero(
            (self._tails < first) & (first <= self._heads) & (self._heads <= last)
        )
