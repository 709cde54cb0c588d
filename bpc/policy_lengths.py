"""The checker's own formulas for the rule policies. All lengths are in ticks."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from instances.model import Layout, to_ticks

_Aisles = Sequence[Sequence[int]]
"""The aisles with picks from the left, each as ascending distances from the depot's cross aisle."""


def length_range(
    policy: str, layout: Layout, picks: Iterable[tuple[int, int]]
) -> tuple[int, float]:
    """The least and the most that a tour for one or more picks measures under `policy`."""
    within_aisles = _RULES.get(policy)
    if within_aisles is None:  # optimal routing takes any tour, and other tools have other rules
        return 0, math.inf
    depot_x, side = map(to_ticks, layout.depot_junction)
    depths: dict[int, list[int]] = {}
    for x, y in picks:
        depths.setdefault(x, []).append(abs(y - side))
    across = max(depot_x, *depths) - min(depot_x, *depths)
    aisles = [sorted(depths[x]) for x in sorted(depths)]
    length = 2 * (across + abs(to_ticks(layout.depot[1]) - side))
    length += within_aisles(aisles, to_ticks(layout.back) - to_ticks(layout.front))
    return 0 if policy == "composite" else length, length


def _return(aisles: _Aisles, length: int) -> int:
    return sum(2 * depths[-1] for depths in aisles)


def _traversal(aisles: _Aisles, length: int) -> int:
    passed = len(aisles) - len(aisles) % 2
    return passed * length + _return(aisles[passed:], length)


def _largest_gap(aisles: _Aisles, length: int) -> int:
    gaps = [max(b - a for a, b in pairwise([0, *depths, length])) for depths in aisles]
    return _around(aisles, length, gaps)


def _midpoint(aisles: _Aisles, length: int) -> int:
    gaps = [
        min((depth for depth in depths if 2 * depth > length), default=length)
        - max((depth for depth in depths if 2 * depth <= length), default=0)
        for depths in aisles
    ]
    return _around(aisles, length, gaps)


def _around(aisles: _Aisles, length: int, gaps: Sequence[int]) -> int:
    if len(aisles) == 1:
        return _return(aisles, length)
    return 2 * length + sum(2 * (length - gap) for gap in gaps[1:-1])


def _combined(aisles: _Aisles, length: int) -> int:
    at_front, at_back = 2 * aisles[0][-1], length
    for depths in aisles[1:]:
        at_front, at_back = (
            min(at_front + 2 * depths[-1], at_back + length),
            min(at_back + 2 * (length - depths[0]), at_front + length),
        )
    return at_front


_RULES: dict[str, Callable[[_Aisles, int], int]] = {
    "return": _return,
    "traversal": _traversal,
    "s-shape": _traversal,
    "largest-gap": _largest_gap,
    "midpoint": _midpoint,
    "combined": _combined,
    "composite": _combined,  # an upper limit only
}
