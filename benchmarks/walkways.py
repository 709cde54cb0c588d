"""Rectangles given as walkways must get the optima of the state space.

    python benchmarks/walkways.py [--one-way] FILE...

With --one-way, a needless one-way walkway is added, so that the engine for directed graphs runs.
"""

import argparse
from dataclasses import replace

import networkx

import bpc
from instances.graph import walkable_graph

SECONDS = 60


def as_walkways(instance: bpc.Instance, one_way: bool) -> bpc.Instance:
    graph = walkable_graph(instance.layout, [at.place for at in instance.locations])
    if one_way:
        graph = networkx.DiGraph(graph)
        graph.add_edge("nowhere", instance.layout.depot, length=0)
    locations = [replace(at, x=None, y=None, node=at.place) for at in instance.locations]
    layout = bpc.floor_plan(graph, depot=instance.layout.depot)
    return replace(instance, layout=layout, locations=locations)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one-way", action="store_true")
    parser.add_argument("files", nargs="+")
    arguments = parser.parse_args()
    agreeing, seconds = 0, []
    for file in arguments.files:
        instance = bpc.read(file)
        aisles = bpc.solve(instance, time_limit=SECONDS)
        graph = bpc.solve(as_walkways(instance, arguments.one_way), time_limit=SECONDS)
        agreeing += aisles.status == graph.status == "optimal" and aisles.cost == graph.cost
        seconds.append(graph.seconds)
        print(f"{instance.name}: as aisles {aisles}, as walkways {graph}", flush=True)
    mean = sum(seconds) / len(seconds)
    print(
        f"{agreeing} of {len(seconds)} agree; {mean:.2f} s on average, {max(seconds):.1f} s at most"
    )


if __name__ == "__main__":
    main()
