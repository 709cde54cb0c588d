"""Who should wait: the truncated branch and bound, and ever wider beams through the same tree."""

import random
from collections import defaultdict
from typing import NamedTuple

from bpc.operations.blocking.simulation import NOBODY, PRIORITY, PRIORITY_FOR_NOW, advance
from bpc.operations.blocking.tours import (
    CONFLICTS,
    FIRST,
    SECOND,
    STARTED,
    WAITING,
    Tours,
    empty_timetable,
)
from bpc.running.incumbent import Incumbent
from pricing.kernels.arrays import Floats

_MOST_TIES = 16  # equal orders would otherwise double the nodes at each conflict
# Pickers can give way to each other in circles. After this many branchings for each picker
# without a new tour, the priority rule settles what is open.
_PATIENCE = 30
_UNTIMED_WIDTH = 32
_BEAM_BYTES = 2**26


class _Node(NamedTuple):
    started: int
    conflicts: int
    waiting: float
    timetable: Floats


class Search:
    """The incumbent must have a solution, whose waiting bounds the tree."""

    def __init__(self, tours: Tours, speed: float, incumbent: Incumbent[Floats]) -> None:
        self._tours, self._speed, self._incumbent = tours, speed, incumbent
        timetable = empty_timetable(tours)
        advance(tours, timetable, NOBODY)
        self._root = _node(timetable)

    def truncated(self) -> None:
        """The tree of Hahn & Scholz (2017), with their selection and pruning."""
        # For each number of started tours, the undominated nodes by their number of conflicts.
        fronts: dict[int, dict[int, list[_Node]]] = defaultdict(dict)
        self._admit(fronts[self._root.started], self._root)
        next_completion = visits = len(self._tours.tour)
        for started in range(self._tours.count + 1):
            front, branchings = fronts[started], 0
            while front and not self._is_over():
                parent = front[fewest := min(front)].pop(0)
                if not front[fewest]:
                    del front[fewest]
                if self._incumbent.nodes >= next_completion:
                    # So that a search that is stopped halfway has gained something.
                    next_completion += visits
                    self._children(parent, [PRIORITY])
                branchings += 1
                children = self._children(parent, self._choices(branchings))
                ahead = [
                    child
                    for child in children
                    if child.started > started or child.conflicts < parent.conflicts
                ]
                for child in ahead or sorted(children, key=lambda child: child[1:3])[:1]:
                    self._admit(fronts[child.started], child)
            del fronts[started]

    def widen(self, seed: int, is_timed: bool) -> None:
        """Until a beam holds the whole tree, or the time or else the greatest width is reached."""
        draws, width = random.Random(seed), 2
        widest = max(2, _BEAM_BYTES // self._root.timetable.nbytes)
        while not self._is_over() and (is_timed or width <= _UNTIMED_WIDTH):
            best = self._incumbent.solution
            assert best is not None
            waits = best[self._tours.visit_cells :]
            # An open conflict costs some part of a mean wait. No one share suits every wave.
            penalty = draws.uniform(0.3, 0.9) * float(waits[waits > 0].mean())
            if self._beam(min(width, widest), penalty):
                return
            width = min(2 * width, 2**30)

    def _beam(self, width: int, penalty: float) -> bool:
        """Returns whether no node was left out."""

        def promise(node: _Node) -> float:
            return node.waiting + penalty * node.conflicts

        levels: dict[int, list[_Node]] = defaultdict(list)
        levels[self._root.started].append(self._root)
        is_whole = True
        for started in range(self._tours.count + 1):
            worst_kept = float("inf")  # of the nodes that have left this level
            left: list[float] = []
            branchings = 0
            while nodes := levels.pop(started, None):
                branchings += 1
                choices = self._choices(branchings)
                kept = sorted((node for node in nodes if node.waiting < worst_kept), key=promise)
                is_whole &= len(kept[:width]) == len(nodes) and FIRST in choices
                for parent in kept[:width]:
                    if self._is_over():
                        return False
                    for child in self._children(parent, choices):
                        levels[child.started].append(child)
                        if child.started > started:
                            left.append(promise(child))
                # A straggler that already waits longer than these would not be kept.
                if len(left) >= width:
                    left = sorted(left)[:width]
                    worst_kept = left[-1]
                for level, later in levels.items():
                    if level > started and len(later) > width:
                        later[:], is_whole = sorted(later, key=promise)[:width], False
        return is_whole

    def _choices(self, branchings: int) -> list[int]:
        is_stuck = branchings > _PATIENCE * self._tours.pickers
        return [PRIORITY_FOR_NOW] if is_stuck else [FIRST, SECOND]

    def _children(self, parent: _Node, choices: list[int]) -> list[_Node]:
        """Those that may still beat the incumbent. One without conflicts becomes the incumbent."""
        children = []
        for who in choices:
            timetable = parent.timetable.copy()
            if advance(self._tours, timetable, who):
                self._incumbent.nodes += 1
                child = _node(timetable)
                if self._may_win(child.waiting):
                    if child.conflicts:
                        children.append(child)
                    else:
                        self._incumbent.keep(child.waiting / self._speed, timetable)
        return children

    def _may_win(self, waiting: float) -> bool:
        return (waiting + self._tours.noise) / self._speed < self._least()

    def _admit(self, front: dict[int, list[_Node]], node: _Node) -> None:
        noise = self._tours.noise
        for conflicts, ties in list(front.items()):
            excess = node.waiting - ties[0].waiting
            if conflicts <= node.conflicts and excess > (
                noise if conflicts == node.conflicts else -noise
            ):
                return
            if conflicts >= node.conflicts and excess < (
                -noise if conflicts == node.conflicts else noise
            ):
                del front[conflicts]
        if len(ties := front.setdefault(node.conflicts, [])) < _MOST_TIES:
            ties.append(node)

    def _least(self) -> float:
        return self._incumbent.cost or 0.0

    def _is_over(self) -> bool:
        return self._least() == 0 or self._incumbent.deadline.expired


def _node(timetable: Floats) -> _Node:
    cell = timetable.item
    return _Node(int(cell(STARTED)), int(cell(CONFLICTS)), cell(WAITING), timetable)
