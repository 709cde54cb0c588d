"""Takes out the nodes that a wave only walks through. Long aisles then cost a search one step."""

from collections.abc import Collection

import numpy as np

from pricing.kernels.arrays import Ints
from pricing.routing.network.graph import Arcs, Graph

_MOST_PAIRS = 36  # of arcs into a node and out of it
_MOST_ARCS_PER_NODE = 8


def contracted(graph: Graph, kept: Collection[int]) -> tuple[Arcs, Ints]:
    """Fewer arcs with the same shortest ways between the kept nodes, and each node's new number."""
    count, arcs = len(graph.places), graph.arcs
    if arcs.relays < count or len(arcs.head) > _MOST_ARCS_PER_NODE * count:
        return arcs, np.arange(count)
    onward, backward = graph.neighbours(), [dict[int, int]() for _ in range(count)]
    for tail, ways in enumerate(onward):
        for head, length in ways.items():
            backward[head][tail] = length
    waiting, is_left = list(range(count)), np.ones(count, np.bool_)
    while waiting:
        ins, outs = backward[node := waiting.pop()], onward[node]
        if node in kept or not is_left[node] or len(ins) * len(outs) > _MOST_PAIRS:
            continue
        pairs = [(tail, head) for tail in ins for head in outs if tail != head]
        if sum(head not in onward[tail] for tail, head in pairs) > len(ins) + len(outs):
            continue
        for tail, head in pairs:
            length = ins[tail] + outs[head]
            onward[tail][head] = backward[head][tail] = min(length, onward[tail].get(head, length))
        for tail in ins:
            del onward[tail][node]
        for head in outs:
            del backward[head][node]
        waiting += {*ins, *outs}
        is_left[node] = False
    number, left = is_left.cumsum() - 1, [onward[node] for node in np.flatnonzero(is_left)]
    heads = number[[head for ways in left for head in ways]].astype(np.int32)
    lengths = np.array([length for ways in left for length in ways.values()], np.int64)
    return Arcs(np.cumsum([0, *map(len, left)], dtype=np.int64), heads, lengths, len(left)), number
