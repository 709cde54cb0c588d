"""Rectangles given as walkways must get the optima of the state space."""

from dataclasses import replace

import click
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


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--one-way", is_flag=True, help="Add an idle one-way walkway, to rule out chains.")
def main(files: tuple[str, ...], one_way: bool) -> None:
    agreeing, seconds = 0, []
    for file in files:
        instance = bpc.read(file)
        aisles = bpc.solve(instance, time_limit=SECONDS)
        graph = bpc.solve(as_walkways(instance, one_way), time_limit=SECONDS)
        agreeing += aisles.status == graph.status == "optimal" and aisles.cost == graph.cost
        seconds.append(graph.seconds)
        click.echo(f"{instance.name}: as aisles {aisles}, as walkways {graph}")
    mean = sum(seconds) / len(seconds)
    click.echo(
        f"{agreeing} of {len(seconds)} agree; {mean:.2f} s on average, {max(seconds):.1f} s at most"
    )


if __name__ == "__main__":
    main()
