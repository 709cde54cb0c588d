"""The memory of one process over many solves, each of another instance. Linux only."""

import threading
from pathlib import Path

import click

import bpc

SETTINGS = (
    {},
    {"pricers": "search"},
    {"enumeration": False},
    {"threads": 2},
    {"time_limit": 0.02},
    {"policy": "largest-gap"},
    {"method": "heuristic", "time_limit": 0.05},
)


def wave(seed: int) -> bpc.Instance:
    if seed % 5 == 0:
        return bpc.generate(
            recipe="scholz-batching", aisles=3 + seed % 8, orders=12, capacity=45, seed=seed
        )
    return bpc.generate(orders=16 + seed % 6, capacity=20, aisles=4 + seed % 11, seed=seed)


def resident_megabytes() -> float:
    return int(Path("/proc/self/status").read_text().partition("VmRSS:")[2].split()[0]) / 1000


@click.command()
@click.option("--solves", default=500)
def main(solves: int) -> None:
    click.echo("solves  megabytes  threads")
    for seed in range(1, solves + 1):
        bpc.solve(wave(seed), **SETTINGS[seed % len(SETTINGS)])
        if seed % (solves // 10) == 0:
            click.echo(f"{seed:6}  {resident_megabytes():9.1f}  {threading.active_count():7}")


if __name__ == "__main__":
    main()
