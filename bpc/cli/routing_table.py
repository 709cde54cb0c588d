"""`bpc routing-table`: routing policies against storage policies."""

import json
import sys
from dataclasses import asdict

import click

from bpc.bench.routing_table import CLASSES, STORAGES, measure_cells, overall_means
from bpc.cli.options import json_option, seed_option
from bpc.report.text import table


@click.command("routing-table")
@click.option(
    "--lists",
    type=click.IntRange(1, 10_000),
    default=50,
    metavar="N",
    help="Pick lists for each storage policy, scatter setting and length.",
)
@click.option(
    "--zone-sizes",
    type=click.Choice(["pairs", "articles"]),
    default="pairs",
    help="Size each zone by its class's share of the stored pairs, or of the articles.",
)
@seed_option("The same seed gives the same pick lists.")
@json_option
def routing_table_command(lists: int, zone_sizes: str, seed: int, as_json: bool) -> None:
    """Tabulate mean tour lengths by routing and storage policy.

    The design is that of Table 4 in Lüke, Heßler & Irnich (2024), on generated instances.
    """
    measuring = measure_cells(lists, zone_sizes, seed)
    with click.progressbar(measuring, len(CLASSES), "Routing", file=sys.stderr) as measured:
        cells = list(measured)
    means = overall_means(cells)
    if as_json:
        report = {
            "format": 1,
            "settings": {"lists": lists, "seed": seed, "zone_sizes": zone_sizes},
            "means": means,
            "classes": [asdict(cell) for cell in cells],
        }
        click.echo(json.dumps(report, indent=2))
        return
    rows = [(name, *(f"{mean:.1f}" for mean in row.values())) for name, row in means.items()]
    click.echo(f"Mean tour length of {lists * len(CLASSES) // len(STORAGES)} pick lists each\n")
    click.echo(table(("routing", *STORAGES), rows, left={"routing"}))
