"""Time and memory for a large wave on a large floor, half of whose aisles are one-way."""

import re
import sys
from pathlib import Path
from random import Random

import click
import networkx

import bpc

BLOCK, LINES, ORDERS_ON_A_CART = 40, 4, 10


def large_wave(side: int, stops: int, is_open: bool) -> bpc.Instance:
    random, graph = Random(0), networkx.DiGraph(networkx.grid_2d_graph(side, side))
    networkx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    graph.remove_edges_from(((x, y + 1), (x, y)) for x in range(1, side, 2) for y in range(side))
    if not is_open:
        graph.remove_edges_from([(a, b) for a, b in graph.edges if a[1] == b[1] and a[1] % BLOCK])
    bins = [bpc.Location(str(n), node=at) for n, at in enumerate(random.sample([*graph], stops))]
    orders = [
        bpc.Order(str(first), [at.sku for at in bins[first : first + LINES]])
        for first in range(0, stops, LINES)
    ]
    floor = bpc.floor_plan(graph, depot=(0, 0))
    return bpc.Instance(floor, bins, orders, max_orders=ORDERS_ON_A_CART)


@click.command()
@click.option("--side", default=321, help="Aisles, and nodes in each.")
@click.option("--stops", default=5000)
@click.option("--open", "is_open", is_flag=True, help="Make every row of nodes a cross aisle.")
@click.option("--time-limit", default=60.0)
def main(side: int, stops: int, is_open: bool, time_limit: float) -> None:
    instance = large_wave(side, stops, is_open)
    result = bpc.solve(instance, time_limit=time_limit)
    click.echo(f"{instance}\n{result}, first plan after {result.trace[0].seconds:.1f} s")
    if sys.platform == "linux":
        click.echo(re.findall(r"VmHWM.*", Path("/proc/self/status").read_text())[0])


if __name__ == "__main__":
    main()
