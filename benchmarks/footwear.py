"""A footwear maker's own waves, and what routing and batching them anew saves.

DATA holds the tables of Rodrigo Furlan de Assis, "Order Picking Dataset from a Warehouse of a
Footwear Manufacturing Company" (Mendeley Data, 2024, doi:10.17632/pf2w725pw3.1, CC BY 4.0), with an
excerpt of its waves. OUT gets them as ordinary tables, and a folder of pick lists for each plan.
"""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import click

import bpc
from bpc.report.text import table
from instances.files import lines_of, read_text
from instances.writing import prepare_folder, write_text

DEPOT, PAIRS_ON_A_CART = "CC-08", 24
LAYOUT = f'walkways = "walkways.csv"\nnodes = "nodes.csv"\ndepot = "{DEPOT}"\n'

Row = dict[str, str]
Table = list[Sequence[object]]


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("out", type=click.Path(file_okay=False, path_type=Path))
@click.option("--time-limit", type=click.FloatRange(0), default=60, help="For each plan.")
def main(data: Path, out: Path, time_limit: float) -> None:
    try:
        _write_tables(data, out)
        plans = {
            "company": _plan(out, "waves", "company", time_limit, policy="sequence"),
            "routed": _plan(out, "waves", "routed", time_limit),
            "orders": _plan(out, "orders", "orders", time_limit),
            "pairs": _plan(out, "pairs", "pairs", time_limit),
        }
    except bpc.InputError as error:
        raise click.ClickException(str(error)) from None
    own = plans["company"].cost or 0
    rows = [
        [
            *(name, plan.status, str(len(plan.batches)), f"{plan.cost:,.0f}"),
            "" if plan.bound is None else f"{plan.bound:,.0f}",
            *(f"{100 * (1 - (plan.cost or 0) / own):.1f}", f"{plan.seconds:.1f}"),
        ]
        for name, plan in plans.items()
    ]
    headers = "plan", "status", "carts", "length", "bound", "saving %", "seconds"
    click.echo(table(headers, rows, left=("plan", "status")))


def _plan(out: Path, orders: str, name: str, seconds: float, policy: str = "optimal") -> bpc.Result:
    instance = bpc.read(
        out / f"{orders}.csv",
        layout=out / "layout.toml",
        locations=out / "locations.csv",
        max_items=PAIRS_ON_A_CART,
        max_orders=1 if orders == "waves" else None,
    )
    plan = bpc.solve(instance, policy=policy, time_limit=seconds)
    bpc.write_report(instance, plan, out / name)
    return plan


def _write_tables(data: Path, out: Path) -> None:
    nodes = {
        row["labels"]: [round(float(part)) for part in row["points_specified"][1:-1].split(",")[:2]]
        for row in _rows(data / "Support_Points_Navigation.csv", ";")
    }
    picks = _rows(data / "sample_picks.csv")
    for number, pick in enumerate(picks, 1):  # a SKU of its own keeps each pick at its bin
        pick["sku"] = f"{pick['reference']} size {pick['size']} #{number}"
    bins = {row["originalLocation"]: row for row in _rows(data / "Storage_Location.csv")}
    pairs = [pick for pick in picks for _ in range(int(pick["quantity"]))]
    owners = _owners(pairs, _rows(data / "sample_orders.csv"))
    tables: dict[str, Table] = {
        "nodes": [("node", "x", "y"), *((name, *point) for name, point in nodes.items())],
        "walkways": [("from", "to"), *_walkways(nodes)],
        "locations": _locations(picks, bins, {y for _, y in nodes.values()}),
        "waves": _orders(pairs, (pick["wave"] for pick in pairs)),
        "orders": _orders(pairs, owners),
        "pairs": _orders(pairs, map(str, range(1, len(pairs) + 1))),
    }
    layout, *files = prepare_folder(out, ["layout.toml", *(f"{name}.csv" for name in tables)])
    write_text(layout, LAYOUT)
    for file, rows in zip(files, tables.values(), strict=True):
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
        write_text(file, text.getvalue())


def _rows(file: Path, separator: str = ",") -> list[Row]:
    rows = csv.DictReader(lines_of(read_text(file)), delimiter=separator)
    return [{key.strip(): cell.strip() for key, cell in row.items()} for row in rows]


def _walkways(nodes: dict[str, list[int]]) -> list[tuple[str, str]]:
    """Aisles and cross aisles join the neighbours in each row and column of nodes."""
    lines = defaultdict(list)
    for name in sorted(nodes, key=nodes.__getitem__):
        for line in enumerate(nodes[name]):
            lines[line].append(name)
    return [way for names in lines.values() for way in pairwise(names)]


def _locations(picks: Sequence[Row], bins: dict[str, Row], aisles: set[int]) -> Table:
    """The last bin of a rack may be nearer to the cross aisle, but is picked from its aisle."""
    rows: Table = [("sku", "bin", "x", "y", "sequence")]
    for number, pick in enumerate(picks, 1):
        bin = bins[pick["location"]]
        aisle = min(aisles, key=lambda y: abs(y - float(bin["y"])))
        rows.append((pick["sku"], pick["location"], bin["x"], aisle, number))
    return rows


def _owners(pairs: Sequence[Row], order_lines: Sequence[Row]) -> list[str]:
    """Picks name no order, so each pair goes to the first of its wave that still wants one.

    An order that the company split between waves stays split.
    """
    wanted = defaultdict(list)
    for line in order_lines:
        wanted[_article(line)] += [f"{line['order']}-{line['wave']}"] * int(line["quantity"])
    return [wanted[_article(pair)].pop(0) for pair in pairs]


def _article(row: Row) -> tuple[str, str, float]:
    return row["wave"], row["reference"], float(row["size"])


def _orders(pairs: Sequence[Row], owners: Iterable[str]) -> Table:
    counts = Counter(zip(owners, (pair["sku"] for pair in pairs), strict=True))
    return [("order", "sku", "quantity"), *((*line, count) for line, count in counts.items())]


if __name__ == "__main__":
    main()
