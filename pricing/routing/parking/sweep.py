"""The dynamic program. A label is a shape, the load on each cross aisle, and the time so far.

The same program without loads, run backwards, bounds what is left after each label. That bound
drops the labels that cannot win, and ranks the others where only some may be kept.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances.model import Point
from pricing.deadline import Deadline
from pricing.kernels.arrays import Ints
from pricing.routing.parking.floor import Floor
from pricing.routing.parking.shapes import NO_SHAPE, Shapes
from pricing.routing.parking.steps import Step, steps_of
from pricing.routing.parking.tour import ParkedTour, parked_tour

_Times = NDArray[Any]
"""In the sweep's unit. Python's own integers where 64 bits are too few."""

# Limits on memory, of about half a gigabyte each.
_MOST_BOUNDS = 1 << 25
_MOST_LABELS = 1 << 26
_MOST_WIDTH = 1 << 20


class _Labels(NamedTuple):
    shapes: Ints
    times: _Times
    loads: NDArray[Any]  # by row and label
    parents: Ints
    moves: Ints

    def only(self, chosen: NDArray[Any]) -> "_Labels":
        return _Labels(*(column[..., chosen] for column in self))


class Sweep:
    """The quickest tour that picks so many `items` at each point."""

    def __init__(self, floor: Floor, items: Mapping[Point, int], shapes: Shapes) -> None:
        self._floor, self._items, self._shapes = floor, items, shapes
        self._steps = steps_of(floor, items)
        self._capacity = min(floor.capacity, sum(items.values()))
        self._unit = math.gcd(*(move.time for step in self._steps for move in step))
        self._never = 1 + sum(max(move.time for move in step) for step in self._steps) // self._unit
        self._time_type = np.int64 if self._never < 1 << 60 else object
        self._time_left: list[_Times] = []
        self.most_width = min(_MOST_WIDTH, _MOST_LABELS // len(self._steps))

    def relax(self, deadline: Deadline) -> int | None:
        """A lower bound, or None for lack of time or room. Only with a bound can there be runs."""
        reached = [np.array([self._shapes.origin])]
        for step in self._steps:
            if deadline.expired or len(self._shapes) * len(self._steps) > _MOST_BOUNDS:
                return None
            heads = np.unique(self._heads(reached[-1], step))
            reached.append(heads[heads != NO_SHAPE])
        # The last entry stands for NO_SHAPE.
        nowhere = np.full(len(self._shapes) + 1, self._never, self._time_type)
        left = nowhere.copy()
        left[self._shapes.destination] = 0
        for step, tails in zip(self._steps[::-1], reached[-2::-1], strict=True):
            if deadline.expired:
                return None
            self._time_left.append(left)
            by_move = left[self._heads(tails, step)] + self._times(step)[:, np.newaxis]
            left = nowhere.copy()
            left[tails] = np.minimum(by_move.min(axis=0), left[tails])
        self._time_left.reverse()
        return int(left[self._shapes.origin]) * self._unit

    def run(self, width: int, cutoff: int, deadline: Deadline) -> tuple[ParkedTour | None, int]:
        """A tour quicker than `cutoff` if `width` labels a step find one, and a lower bound."""
        limit = bound = min(-(-cutoff // self._unit), self._never)
        loads = np.zeros((len(self._floor.rows), 1), np.min_scalar_type(2 * self._capacity + 1))
        origin = np.array([self._shapes.origin])
        labels = _Labels(origin, np.zeros(1, self._time_type), loads, origin, origin)
        history = []
        for step, left in zip(self._steps, self._time_left, strict=True):
            labels = _undominated(self._extend(labels, step, limit - left), step[0].action.row)
            at_least = labels.times + left[labels.shapes]
            if deadline.expired or not len(at_least):
                return None, min(cutoff, int(at_least.min(initial=bound)) * self._unit)
            if len(at_least) > width:
                ranks = np.argsort(at_least, kind="stable")
                labels, bound = labels.only(ranks[:width]), min(bound, int(at_least[ranks[width]]))
            moves = labels.moves.astype(np.min_scalar_type(len(step)))
            history.append((labels.parents.astype(np.int32), moves))
        tour = self._tour(history)
        return tour, min(tour.time, bound * self._unit)

    def _extend(self, labels: _Labels, step: Step, time_limits: _Times) -> _Labels:
        """All labels that a move leads to, if they stay below their shape's time limit."""
        shapes, which = np.unique(labels.shapes, return_inverse=True)
        heads, times, first = self._heads(shapes, step), self._times(step), step[0].action.row
        allowed = labels.times < (time_limits[heads] - times[:, np.newaxis])[:, which]
        changes = np.array([move.loads for move in step], labels.loads.dtype).transpose(1, 2, 0)
        for row, (items, spare, _) in enumerate(changes, first):
            allowed &= labels.loads[row] + (items + spare)[:, np.newaxis] <= self._capacity
        moves, parents = np.nonzero(allowed)
        loads = labels.loads[:, parents]
        for row, (items, _, goes_on) in enumerate(changes, first):
            loads[row] = (loads[row] + items[moves]) * goes_on[moves]
        times = labels.times[parents] + times[moves]
        return _Labels(heads[moves, which[parents]], times, loads, parents, moves)

    def _heads(self, shapes: Ints, step: Step) -> Ints:
        return self._shapes.after(shapes, [move.action for move in step])

    def _times(self, step: Step) -> _Times:
        return np.array([move.time // self._unit for move in step], self._time_type)

    def _tour(self, history: list[tuple[NDArray[Any], NDArray[Any]]]) -> ParkedTour:
        label, made = 0, []  # the last step leaves one label, at the destination
        for step, (parents, moves) in zip(self._steps[::-1], history[::-1], strict=True):
            made.append(step[moves[label]])
            label = parents[label]
        pushed = [stretch for move in made[::-1] for stretch in move.pushed]
        alone = [stretch for move in made for stretch in move.alone]
        return parked_tour(self._floor, pushed, alone, self._items)


def _undominated(labels: _Labels, row: int) -> _Labels:
    """Of labels that differ in their load on `row` at most, a heavier one must be quicker."""
    by_time = np.argsort(labels.times, kind="stable")
    alike = [*np.delete(labels.loads, row, axis=0)[:, by_time], labels.shapes[by_time]]
    ranks = np.lexsort([labels.loads[row, by_time], *alike])
    differs = np.zeros(len(ranks), bool)
    for column in alike:
        ordered = column[ranks]
        differs[1:] |= ordered[1:] != ordered[:-1]
    # Each group lies wholly below the one before, so one running minimum serves them all.
    levels = ranks - len(ranks) * np.cumsum(differs)
    return labels.only(by_time[ranks[levels == np.minimum.accumulate(levels)]])
