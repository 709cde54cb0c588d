"""A two-way floor as chains of walkways between junctions, in an order that keeps few open."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pricing.routing.network.graph import Graph

MOST_OPEN = 7
"""Junctions between the chains that are done and the others."""

_MOST_JUNCTIONS, _MOST_ARCS_PER_NODE = 1500, 8
_BEAM, _STATE_GROWTH = 12, 5.5  # for each further open junction

_Neighbours = list[dict[int, int]]
"""By node: the length of the walkway to each."""


class Chain(NamedTuple):
    nodes: list[int]
    """From the junction at its front to that at its back."""
    depths: list[int]


def chains_of(graph: Graph, stops: Collection[int]) -> list[Chain] | None:
    """None if the floor has one-way walkways, or is too wide. Idle dead ends are left out."""
    degrees = np.diff(graph.arcs.first)
    is_dense = graph.arcs.relays < len(degrees) or degrees.mean() > _MOST_ARCS_PER_NODE
    if is_dense or len(graph.ends) > 1 or np.count_nonzero(degrees > 3) > 4 * _MOST_JUNCTIONS:
        return None
    if not _is_two_way(near := graph.neighbours()) or not near[graph.start]:
        return None
    doors = {graph.start, int(graph.ends[0])}
    _prune(near, {*doors, *stops, min(near[graph.start])})
    chains = list(_follow(near, graph.start, doors))
    beside: dict[int, list[Chain]] = {}
    for chain in chains:
        for end in chain.nodes[0], chain.nodes[-1]:
            beside.setdefault(end, []).append(chain)
    others = {at: {_other(one, at) for one in some} for at, some in beside.items()}
    if len(others) > _MOST_JUNCTIONS or (order := _sweep(others)) is None:
        return None
    turn = {junction: index for index, junction in enumerate(order)}
    last = {junction: max(turn[other] for other in some) for junction, some in others.items()}

    def when(chain: Chain) -> tuple[int, int, int]:
        """With its later junction; first those that finish the earlier one."""
        early, late = sorted((chain.nodes[0], chain.nodes[-1]), key=turn.__getitem__)
        return turn[late], last[early], turn[early]

    return sorted(chains, key=when)


def _other(chain: Chain, end: int) -> int:
    return chain.nodes[0] + chain.nodes[-1] - end


def _is_two_way(near: _Neighbours) -> bool:
    ways = ((tail, *way) for tail, some in enumerate(near) for way in some.items())
    return all(near[head].get(tail) == length for tail, head, length in ways)


def _prune(near: _Neighbours, kept: Collection[int]) -> None:
    for node in range(len(near)):
        while len(near[node]) == 1 and node not in kept:
            following, _ = near[node].popitem()
            del near[following][node]
            node = following


def _follow(near: _Neighbours, start: int, doors: Collection[int]) -> Iterator[Chain]:
    """Those that hang together with the start."""
    waiting, seen, walked = [start], {start}, set[tuple[int, int]]()
    for junction in waiting:
        for node in near[junction]:
            if (junction, node) in walked:
                continue
            nodes, depths = [junction, node], [0, near[junction][node]]
            while len(near[node]) == 2 and node not in doors:
                node = sum(near[node]) - nodes[-2]
                depths.append(depths[-1] + near[nodes[-1]][node])
                nodes.append(node)
            walked.add((node, nodes[-2]))
            if node == junction:  # a loop is cut in two
                yield Chain(nodes[:2], depths[:2])
                nodes, depths = nodes[1:], [depth - depths[1] for depth in depths[1:]]
            yield Chain(nodes, depths)
            if node not in seen:
                seen.add(node)
                waiting.append(node)


class _Sweep(NamedTuple):
    open: frozenset[int]
    states: float
    """So far, about."""
    order: tuple[int, ...]


def _sweep(others: dict[int, set[int]]) -> Sequence[int] | None:
    """The junctions in turn, by a beam search from the far ends of the floor."""
    bit, starts = {at: 1 << index for index, at in enumerate(others)}, [next(iter(others))]
    around = {at: sum(bit[one] for one in some) for at, some in others.items()}
    for _ in range(2):
        starts.append(_farthest(others, starts[-1]))
    beam = {bit[start]: _Sweep(frozenset([start]), 0, (start,)) for start in starts}
    for _ in range(len(others) - 1):
        wider: dict[int, _Sweep] = {}
        for done, (opened, states, order) in beam.items():
            for junction in sorted(
                {one for at in opened for one in others[at] if not done & bit[one]}
            ):
                now = done | bit[junction]
                left = frozenset(at for at in (*opened, junction) if around[at] & ~now)
                total = states + _STATE_GROWTH ** len(left)
                if len(left) <= MOST_OPEN and (now not in wider or total < wider[now].states):
                    wider[now] = _Sweep(left, total, (*order, junction))
        ranked = sorted(wider.items(), key=lambda each: (len(each[1].open), each[1].states))
        beam = dict(ranked[:_BEAM])
    return next((sweep.order for sweep in beam.values()), None)


def _farthest(others: dict[int, set[int]], start: int) -> int:
    reached, seen = [start], {start}
    for junction in reached:
        reached += sorted(others[junction] - seen)
        seen |= others[junction]
    return reached[-1]
