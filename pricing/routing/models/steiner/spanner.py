"""A 1-spanner: few edges that keep a shortest path between any two terminals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from heapq import heappop, heappush

import networkx

from instances.model import Point
from pricing.routing.models.tour_model import edge_between

_Arc = tuple[Point, Point]
_Before = dict[Point, list[Point]]
"""By vertex, its predecessors on the shortest paths from one terminal."""


def spanner(network: networkx.Graph[Point], terminals: Set[Point]) -> set[_Arc]:
    """No edge of it can be spared, though another spanner may have fewer."""
    pairs = [
        (before, target)
        for source in sorted(terminals)
        for before, target in _nearest(network, source, terminals)
        if source < target
    ]
    users: dict[_Arc, set[int]] = defaultdict(set)
    for index, pair in enumerate(pairs):
        for edge in _on_shortest_paths(*pair):
            users[edge].add(index)
    kept = set(users)
    paths = [_path(*pair, kept) for pair in pairs]
    for edge in sorted(users, key=lambda edge: (len(users[edge]), edge)):
        kept.remove(edge)
        for index in users[edge]:
            if edge in paths[index]:
                if not (detour := _path(*pairs[index], kept)):
                    kept.add(edge)
                    break
                paths[index] = detour
    return kept


def _nearest(
    network: networkx.Graph[Point], source: Point, terminals: Set[Point]
) -> Iterator[tuple[_Before, Point]]:
    """The terminals with no other on a shortest path to them. The rest follow from these."""
    distance, heap = {source: 0}, [(0, source)]
    before: _Before = {source: []}
    in_sight = {source}  # unsettled, and so far behind no terminal
    while in_sight:
        units, vertex = heappop(heap)
        if units > distance[vertex]:
            continue
        hides = vertex not in in_sight
        in_sight.discard(vertex)
        if not hides and vertex in terminals and vertex != source:
            hides = True
            yield before, vertex
        for onward, edge in network[vertex].items():
            farther = units + edge["units"]
            if onward not in distance or farther < distance[onward]:
                distance[onward], before[onward] = farther, []
                in_sight.add(onward)
                heappush(heap, (farther, onward))
            if farther == distance[onward]:
                before[onward].append(vertex)
                if hides:
                    in_sight.discard(onward)


def _on_shortest_paths(before: _Before, target: Point) -> Iterator[_Arc]:
    seen, waiting = {target}, [target]
    while waiting:
        vertex = waiting.pop()
        for earlier in before[vertex]:
            yield edge_between(earlier, vertex)
            if earlier not in seen:
                seen.add(earlier)
                waiting.append(earlier)


def _path(before: _Before, target: Point, kept: set[_Arc]) -> set[_Arc]:
    """The edges of a shortest path within `kept`, or none."""
    after, waiting = {target: target}, [target]
    while waiting:
        vertex = waiting.pop()
        if not before[vertex]:
            path = set()
            while vertex != target:
                path.add(edge_between(vertex, after[vertex]))
                vertex = after[vertex]
            return path
        for earlier in before[vertex]:
            if earlier not in after and (edge_between(earlier, vertex)) in kept:
                after[earlier] = vertex
                waiting.append(earlier)
    return set()
