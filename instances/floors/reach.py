"""Which places a tour can get to from the depot, and which it can leave for its end."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from instances.location import Place


class Reach(NamedTuple):
    entered: Collection[Place]
    left: Collection[Place]


def reach_over(arcs: Iterable[tuple[Place, Place]], start: Place, ends: Iterable[Place]) -> Reach:
    onward: dict[Place, list[Place]] = defaultdict(list)
    backward: dict[Place, list[Place]] = defaultdict(list)
    for tail, head in arcs:
        onward[tail].append(head)
        backward[head].append(tail)
    return Reach(_spread(onward, [start]), _spread(backward, [*ends]))


def _spread(neighbours: dict[Place, list[Place]], waiting: list[Place]) -> set[Place]:
    seen = set(waiting)
    while waiting:
        new = set(neighbours[waiting.pop()]) - seen
        seen |= new
        waiting += new
    return seen
