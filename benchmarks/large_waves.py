"""How reading and the first plan grow with the wave, from CSV tables of random orders."""

import random
import tempfile
import time
from pathlib import Path

import click

import bpc
from bpc.report.text import table

AISLES, DEPTH, SKUS, CAPACITY = 20, 50, 4000, 40


@click.command(help=__doc__)
@click.argument("sizes", type=click.IntRange(1), nargs=-1)
def main(sizes: tuple[int, ...]) -> None:
    bpc.solve(bpc.example(), time_limit=0)  # loads the kernels
    rows = []
    for orders in sizes or (5_000, 10_000, 20_000, 50_000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            _write_wave(folder, orders)
            start = time.perf_counter()
            instance = bpc.read(
                folder / "orders.csv",
                locations=folder / "locations.csv",
                layout=folder / "layout.toml",
                capacity=CAPACITY,
            )
            read = time.perf_counter()
        result = bpc.solve(instance, time_limit=0)
        times = read - start, result.trace[0].seconds, time.perf_counter() - read
        lines = sum(len(order.lines) for order in instance.orders)
        rows.append([str(orders), str(lines), *(f"{seconds:.2f}" for seconds in times)])
    click.echo(table(("orders", "lines", "read s", "first plan s", "checked s"), rows, left=()))


def _write_wave(folder: Path, orders: int) -> None:
    rng = random.Random(0)
    bins = (f"{sku},{3 * rng.randrange(AISLES)},{rng.randrange(1, DEPTH)}\n" for sku in range(SKUS))
    lines = (
        f"{order},{sku}\n"
        for order in range(orders)
        for sku in rng.sample(range(SKUS), rng.randint(1, 9))
    )
    (folder / "locations.csv").write_text("sku,x,y\n" + "".join(bins))
    (folder / "orders.csv").write_text("order,sku\n" + "".join(lines))
    layout = f"aisles = {[*range(0, 3 * AISLES, 3)]}\ncross_aisles = [0, {DEPTH}]\ndepot = [0, 0]\n"
    (folder / "layout.toml").write_text(layout)


if __name__ == "__main__":
    main()
