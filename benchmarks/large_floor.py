"""Time and memory for 5,000 stops on a floor of 100,000 nodes.

    python benchmarks/large_floor.py [--open]

It has 321 aisles, of which every other is one-way, and nine cross aisles. With --open, every row of
nodes is a cross aisle, which leaves nothing to contract.
"""

import resource
import sys
import time
from random import Random

import networkx

import bpc

SIDE, BLOCK, STOPS, LINES, ORDERS_ON_A_CART = 321, 40, 5000, 4, 10


def large_wave(is_open: bool) -> bpc.Instance:
    random, graph = Random(0), networkx.DiGraph(networkx.grid_2d_graph(SIDE, SIDE))
    networkx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    graph.remove_edges_from(((x, y + 1), (x, y)) for x in range(1, SIDE, 2) for y in range(SIDE))
    if not is_open:
        graph.remove_edges_from([(a, b) for a, b in graph.edges if a[1] == b[1] and a[1] % BLOCK])
    bins = [bpc.Location(str(n), node=at) for n, at in enumerate(random.sample([*graph], STOPS))]
    orders = [
        bpc.Order(str(first), [at.sku for at in bins[first : first + LINES]])
        for first in range(0, STOPS, LINES)
    ]
    floor = bpc.floor_plan(graph, depot=(0, 0))
    return bpc.Instance(floor, bins, orders, max_orders=ORDERS_ON_A_CART)


if __name__ == "__main__":
    instance, start = large_wave("--open" in sys.argv), time.perf_counter()
    result = bpc.solve(instance, time_limit=60)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{instance}\n{result}, first plan after {result.trace[0].seconds:.1f} s")
    print(f"{time.perf_counter() - start:.1f} s in all, {megabytes:.0f} MB at most")
