"""Draws the pictures of floors.md from the examples on that page.

Run it as `python -m docs.pictures.floors SHOES`, after benchmarks/footwear.py has filled SHOES.
"""

import re
import sys
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

import bpc
from bpc.report.colours import INK, PLAN
from bpc.report.figure import new_figure, svg_of
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.values import from_ticks

HERE = Path(__file__).parent
FILE = re.compile(r"`([\w.]+)`\n\n```\w+\n(.*?)```", re.DOTALL)
COMMAND = re.compile(r"--locations (\S+) --layout (\S+)")


def main(shoes: Path) -> None:
    page = (HERE.parent / "floors.md").read_text("utf-8")
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in FILE.findall(page):
            (folder / file).write_text(text, "utf-8")
        for places, layout in set(COMMAND.findall(page)):
            instance = bpc.read(
                folder / "orders.csv",
                locations=folder / places,
                layout=folder / layout,
                max_orders=2,
            )
            if isinstance(instance.layout, DistanceTable):
                _save(_triangle(instance.layout), layout)
            else:
                _save(bpc.plot.tours(instance, bpc.solve(instance)), layout)
    files = {"layout": shoes / "layout.toml", "locations": shoes / "locations.csv"}
    instance = bpc.read(shoes / "waves.csv", max_orders=1, **files)
    _save(bpc.plot.tours(instance, bpc.read_plan(shoes / "routed/plan.json"), [1]), "footwear")


def _triangle(table: DistanceTable) -> Figure:
    corners = [0j, 1 + 1j, 2 + 0j]
    with new_figure(3, 1.9) as figure:
        axes = figure.add_subplot(xlim=(-0.3, 2.3), ylim=(-0.4, 1.2), aspect=1)
        axes.set_axis_off()
        for name, at in zip(table.names, corners, strict=True):
            axes.text(at.real, at.imag, name, ha="center", va="center")
        for one, other in permutations(range(len(corners)), 2):
            if (ticks := table.ticks[one, other]) != NO_WAY:
                a, b = corners[one], corners[other]
                aside = 0.05j * (b - a) / abs(b - a)
                tip, tail, label = b + aside, a + aside, (a + b) / 2 + 3.5 * aside
                arrow = {"arrowstyle": "->", "color": PLAN, "shrinkA": 18, "shrinkB": 18}
                axes.annotate("", (tip.real, tip.imag), (tail.real, tail.imag), arrowprops=arrow)
                text = str(from_ticks(ticks))
                axes.text(label.real, label.imag, text, ha="center", va="center", color=INK)
    return figure


def _save(figure: Figure, name: str) -> None:
    (HERE / name).with_suffix(".svg").write_text(svg_of(figure), "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
