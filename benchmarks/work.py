"""Counts the work of a few proofs, and compares it with the saved counts.

Work repeats where seconds do not. One case may double with any change that sends its search down
another path. So this fails if the mean has grown, or one case has grown far.
"""

import fnmatch
import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import click

from bpc.methods.choice import choose
from bpc.methods.settings import Settings
from bpc.methods.turns import work_so_far
from bpc.report.text import table
from bpc.running.run import Method, run
from bpc.running.standing import Standing
from instances.generators import suite
from instances.writing import write_text
from pricing.oracle import Oracle
from pricing.routing.policies import OPTIMAL
from pricing.tally import WORK_PER_SECOND

SAVED = Path(__file__).with_suffix(".json")
MOST_GROWTH, MOST_GROWTH_OF_ONE = 1.15, 4.0
STORAGES = "uniform", "within-aisle", "across-aisle", "diagonal", "perimeter"
WAVES = "scatter_k12_n24", "totes_c12_k1_n60", "stock_x1_n24", "stock_x2_n24"
CASES = [
    *(
        f"scattered-600/{storage}_Q{size}_0"
        for storage in STORAGES
        for size in ("20_s5_n50", "50_s5_n20", "50_s15_n50")
    ),
    *(f"scattered-large/{storage}_Q20_s5_n100_0" for storage in STORAGES[2:]),
    *(f"waves-30/{wave}" for wave in WAVES),
    *(f"waves-30/blocks_b{blocks}_n40" for blocks in ("2_k1", "8_k1")),
]


@click.command(help=__doc__)
@click.option("--save", is_flag=True, help="Keep these counts as the new ones.")
@click.option("--match", default="*", help="Only the cases whose names match this pattern.")
def main(save: bool, match: str) -> None:
    counts = {case: _work_for(case) for case in fnmatch.filter(CASES, match)}
    if not counts:
        raise click.ClickException(f"no case matches {match!r}. Try 'waves-30/*'.")
    saved = json.loads(SAVED.read_text()) | (counts if save else {})
    ratios = {case: counts[case] / saved[case] for case in counts}
    rows = [
        [case, f"{counts[case] / WORK_PER_SECOND:.2f}", f"{ratios[case]:.2f}"] for case in counts
    ]
    mean = geometric_mean(ratios.values())
    click.echo(
        table(("case", "work", "to saved"), [*rows, ["mean", "", f"{mean:.2f}"]], left=("case",))
    )
    if save:
        write_text(SAVED, json.dumps(saved, indent=2) + "\n")
    if mean > MOST_GROWTH or max(ratios.values()) > MOST_GROWTH_OF_ONE:
        raise click.ClickException("the work has grown. Mend that, or accept it with --save.")


def _work_for(case: str) -> int:
    name, member = case.split("/")
    instance, counts = suite(name)[member](), list[float]()
    task = choose("exact", instance, OPTIMAL, Settings(shortcuts=True))
    if run(replace(task, method=partial(_counted, task.method, counts))).status != "optimal":
        raise click.ClickException(f"{case} is no longer proven.")
    return math.ceil(counts[0])


def _counted(method: Method, counts: list[float], oracle: Oracle, standing: Standing) -> None:
    method(oracle, standing)
    counts.append(work_so_far(oracle, standing.tally) + standing.tally.search_work)


if __name__ == "__main__":
    main()
