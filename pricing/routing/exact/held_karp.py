"""A bound on the way through given stops, from spanning trees (Held & Karp 1971).

A tour is a tree on the stops, with an edge to each of its ends. Prices on the stops favour the
trees in which each has two edges.
"""

import numpy as np

from pricing.kernels.arrays import Floats, Ints, ints
from pricing.kernels.compilation import inlined, routine
from pricing.kernels.records import Record

_FIRST_PACE, _SLOWING, _MOMENTUM = 1.0, 0.75, 0.4
_REACH = 1.06  # the steps aim this far above the best bound
_SAFETY = 1e-11  # far above the rounding error


class Trees(Record):
    """By stop."""

    prices: Floats
    direction: Floats
    degree: Ints
    outside: Ints  # the stops that the tree has yet to reach, and in the same order:
    nearest: Ints
    away: Floats


def build_trees(stops: int) -> Trees:
    return Trees(
        np.zeros(stops), np.zeros(stops), ints(stops), ints(stops), ints(stops), np.zeros(stops)
    )


@routine
def tree_bound(
    trees: Trees, ways: Floats, width: int, ends: int, stops: int, enough: float, rounds: int
) -> tuple[float, int]:
    """The bound for two stops or more, and the rounds used. It begins at the given prices.

    `ways` has rows of that `width`: one for each stop, and from `ends` on those of start and end.
    """
    best, pace = 0.0, _FIRST_PACE
    for turn in range(rounds):
        bound = _span(trees, ways, width, stops) + _join_ends(trees, ways, width, ends, stops)
        norm = size = 0.0
        for stop in range(stops):
            bound -= 2 * trees.prices[stop]
            size += abs(trees.prices[stop])
            former = _MOMENTUM * trees.direction[stop] * (turn > 0)
            trees.direction[stop] = trees.degree[stop] - 2 + former
            norm += trees.direction[stop] ** 2
        bound -= _SAFETY * (size + abs(bound))
        pace *= 1.0 if bound > best else _SLOWING
        best = max(best, bound)
        if best > enough or norm < 0.1:
            return best, turn + 1
        for stop in range(stops):
            trees.prices[stop] += pace * (_REACH * best + 1 - bound) / norm * trees.direction[stop]
    return best, rounds


@inlined
def _span(trees: Trees, ways: Floats, width: int, stops: int) -> float:
    """Prim's method."""
    outside, nearest, away, prices = trees.outside, trees.nearest, trees.away, trees.prices
    for stop in range(stops):
        outside[stop], away[stop], trees.degree[stop] = stop, np.inf, 0
    total, last = 0.0, stops - 1
    for left in range(stops - 1, 0, -1):
        chosen, least = 0, np.inf
        for place in range(left):
            way = ways[last * width + outside[place]] + prices[last] + prices[outside[place]]
            nearest[place] = last if way < away[place] else nearest[place]
            way = away[place] = min(way, away[place])
            chosen, least = place if way < least else chosen, min(way, least)
        total, last = total + least, outside[chosen]
        trees.degree[last] += 1
        trees.degree[nearest[chosen]] += 1
        outside[chosen], nearest[chosen] = outside[left - 1], nearest[left - 1]
        away[chosen] = away[left - 1]
    return total


@inlined
def _join_ends(trees: Trees, ways: Floats, width: int, ends: int, stops: int) -> float:
    """To two different stops. One of the ends gets its nearest."""
    least, first, last = np.inf, 0, 0
    for choosing in range(2):
        total, one, other = 0.0, -1, -1
        for turn in range(2):
            row, shortest, one = (ends + (choosing ^ turn)) * width, np.inf, other
            for stop in range(stops):
                if stop != one and ways[row + stop] + trees.prices[stop] < shortest:
                    shortest, other = ways[row + stop] + trees.prices[stop], stop
            total += shortest
        if total < least:
            least, first, last = total, one, other
    trees.degree[first] += 1
    trees.degree[last] += 1
    return least
