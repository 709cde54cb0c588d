"""Shortest ways from one node, by a ring of buckets (Dial 1969).

A bucket is about as wide as an arc is long. Within it nodes take turns, and may come up again.
On a warehouse's graph that is several times quicker than a heap.
"""

import numpy as np

from pricing.kernels.arrays import Indices, Ints, ints
from pricing.kernels.compilation import inlined, kernel
from pricing.kernels.records import Record
from pricing.routing.network.graph import Arcs
from pricing.routing.ways import BARRED

NOWHERE = -1
_MOST_BUCKETS = 1 << 16
_SAMPLE = 1000  # arcs


class Spread(Record):
    arcs: Arcs
    shift: int  # a length shifted right by this counts buckets
    away: Ints  # by node
    came_from: Indices
    # Each bucket is a circular list, whose own entry follows those of the nodes.
    following: Indices  # NOWHERE for a node that is in none
    preceding: Indices


def build_spread(arcs: Arcs) -> Spread:
    nodes, longest = len(arcs.first) - 1, int(arcs.length.max(initial=0))
    short = np.quantile(np.append(arcs.length[:: 1 + len(arcs.length) // _SAMPLE], 1), 0.25)
    shift = max((int(short) // 2).bit_length(), (longest // _MOST_BUCKETS).bit_length())
    buckets = 1 << ((longest >> shift) + 1).bit_length()
    links = np.zeros((3, nodes + buckets), np.int32)
    return Spread(arcs, shift, ints(nodes), *links)


@kernel
def spread_from(spread: Spread, source: int, goal: int) -> None:
    """Fill in `away` and `came_from`: for all nodes, or else as far as the way to a goal needs."""
    arcs, away, following, nodes = spread.arcs, spread.away, spread.following, len(spread.away)
    ring = len(following) - nodes - 1
    for node in range(nodes):
        away[node], following[node] = BARRED, NOWHERE
    for bucket in range(nodes, len(following)):
        following[bucket] = spread.preceding[bucket] = bucket
    away[source], spread.came_from[source], turn, waiting = 0, NOWHERE, 0, 1
    _enqueue(spread, source, nodes)
    while waiting and (goal == NOWHERE or away[goal] >> spread.shift >= turn):
        node = following[nodes + (turn & ring)]
        if node >= nodes:
            turn += 1
            continue
        _dequeue(spread, node)
        waiting -= 1
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head, length = arcs.head[arc], away[node] + arcs.length[arc]
            if length < away[head]:
                away[head], spread.came_from[head] = length, node
                if following[head] != NOWHERE:
                    _dequeue(spread, head)
                    waiting -= 1
                if head < arcs.relays:
                    _enqueue(spread, head, nodes + (length >> spread.shift & ring))
                    waiting += 1


@inlined
def _enqueue(spread: Spread, node: int, bucket: int) -> None:
    last = spread.preceding[bucket]
    spread.following[last], spread.preceding[node] = node, last
    spread.following[node], spread.preceding[bucket] = bucket, node


@inlined
def _dequeue(spread: Spread, node: int) -> None:
    before, after = spread.preceding[node], spread.following[node]
    spread.following[before], spread.preceding[after] = after, before
    spread.following[node] = NOWHERE
