"""The regions of the warehouse whose connectivity cuts are part of the model."""

import itertools
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from instances.model import Layout, Point
from pricing.kernels.arrays import Flags
from pricing.routing.models.steiner.graph import SteinerGraph

Arc = tuple[Point, Point]

_LONGEST_CHAIN = 6  # vertices of a reduced subaisle; longer ones would give too many intervals
_MOST_JUNCTIONS = 1000  # with more, the boxes would swamp the model and are left to the separator


def entrances(graph: SteinerGraph, layout: Layout) -> list[tuple[Arc, ...]]:
    """For each region that the tour cannot do without, the arcs that lead there from the depot."""
    vertices = sorted(graph.network)
    number = {vertex: index for index, vertex in enumerate(vertices)}
    arcs = [(tail, head) for tail in vertices for head in graph.network[tail]]
    tails, heads = np.array([(number[a], number[b]) for a, b in arcs], int).reshape(-1, 2).T
    required = np.array([vertex in graph.required for vertex in vertices])
    (skus, places, held), wanted = graph.sources(vertices)

    def is_needed(region: Flags) -> bool:
        elsewhere = np.bincount(skus, held * ~region[places], len(wanted))
        return bool((region & required).any() or (elsewhere < wanted).any())

    found: dict[tuple[Arc, ...], None] = {}
    xs, ys = np.array(vertices).T
    for region in itertools.chain(_boxes(xs, ys, layout), _intervals(xs, ys, graph)):
        far = region ^ region[number[graph.depot]]
        if is_needed(far):
            found[tuple(arcs[index] for index in np.flatnonzero(far[heads] > far[tails]))] = None
    return list(found)


def _boxes(xs: np.ndarray, ys: np.ndarray, layout: Layout) -> Iterator[Flags]:
    """The line cuts, and the boxes that two lines cut from a corner."""
    lefts = [xs <= x for x in layout.aisles[:-1]]
    fronts = [ys <= y for y in layout.cross_aisles[:-1]] + [ys < y for y in layout.cross_aisles[1:]]
    yield from lefts + fronts
    if len(layout.aisles) * len(layout.cross_aisles) > _MOST_JUNCTIONS:
        return
    for left in lefts:
        for front in fronts:
            yield from (left & front, left & ~front, ~left & front, ~left & ~front)


def _intervals(xs: np.ndarray, ys: np.ndarray, graph: SteinerGraph) -> Iterator[Flags]:
    """Neighbouring picks of a subaisle, and the crosses: picks on both sides of a junction."""
    subaisles = sorted(chain for chain in graph.links.values() if len(chain) > 2)
    spans: list[Arc] = []
    for chain in subaisles:
        short = len(chain) <= _LONGEST_CHAIN
        spans += combinations(chain[1:-1], 2) if short else [(chain[1], chain[-2])]
    for below, above in pairwise(subaisles):
        if below[-1] == above[0]:
            spans += {(below[1], above[-2]), (below[-2], above[1])}
    for (x, low), (_, high) in spans:
        yield (xs == x) & (low <= ys) & (ys <= high)
