"""A drawing's shapes on matplotlib axes, which keep the warehouse's own coordinates."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from bpc.report.colours import ACCENT, BOUND, INK, MUTED, PLAN, RACK, RACK_EDGE, STAIRS, WALKWAY
from bpc.report.drawing import Drawing, TourShapes
from bpc.report.text import number, printable
from instances.layout import Point

PIXELS_PER_INCH = 90
_CHEVRON = Path([(-1, 1), (1, 0), (-1, -1)])
_MOST_VECTOR_MARKS = 3000  # more would bloat a notebook
_LETTER, _LINE = 5.5, 11  # the room for a label, in pixels
_MOST_LABELS = 400


class FloorPlan:
    """Axes with the walkways, racks, stairs and depots of one storey on them."""

    def __init__(self, axes: Axes, drawing: Drawing) -> None:
        self._axes, self.drawing, sheet = axes, drawing, drawing.sheet
        to_warehouse = Affine2D().scale(*sheet.scale).translate(*sheet.origin).inverted()
        self._sheet = to_warehouse + axes.transData
        corners = to_warehouse.transform([(26, sheet.height - 24), (sheet.width, 0)])
        axes.set(xlim=corners[:, 0], ylim=corners[:, 1])
        for axis, marks in ((axes.xaxis, sheet.x_marks), (axes.yaxis, sheet.y_marks)):
            axis.set_ticks([value for _, value in marks], [number(value) for _, value in marks])
        axes.tick_params(length=0, labelsize=8)
        axes.set_frame_on(False)
        if sheet.keeps_shape:
            axes.set_aspect(abs(sheet.scale[1] / sheet.scale[0]))
        for lines, width in ((drawing.walkways, sheet.walkway_width), (drawing.depot_ways, 1.5)):
            ways = LineCollection(lines, colors=WALKWAY, linewidths=0.7 * width, zorder=0)
            ways.set(capstyle="round", transform=self._sheet)
            axes.add_collection(ways, autolim=False)
        self.mark(drawing.depots, "Depot", color=INK, marker="s", s=90, zorder=4)
        ends = {"facecolor": "none", "edgecolor": INK, "marker": "s", "s": 90, "zorder": 4}
        self.mark(drawing.ends, drawing.end_name, **ends)
        stairs = {"facecolor": "none", "edgecolor": STAIRS, "marker": "D", "linewidths": 1.6}
        self.mark(drawing.stairs, "Stairs or lift", s=70, zorder=5, **stairs)
        if drawing.racks:
            racks = PolyCollection(drawing.racks, facecolors=RACK, edgecolors=RACK_EDGE, zorder=-1)
            racks.set(linewidth=0.5, label="Rack or obstacle", transform=self._sheet)
            axes.add_collection(racks, autolim=False)
        if drawing.one_ways:
            chevrons = LineCollection(drawing.one_ways, colors=MUTED, linewidths=1, zorder=1.5)
            chevrons.set_transform(self._sheet)
            axes.add_collection(chevrons, autolim=False)
            axes.plot([], [], " ", marker=_CHEVRON, color=MUTED, fillstyle="none", label="One way")

    def mark(self, points: Sequence[Point], label: str, **style: Any) -> None:
        if points:
            xs, ys = zip(*points, strict=True)
            many = len(points) > _MOST_VECTOR_MARKS
            self._axes.scatter(xs, ys, label=label, transform=self._sheet, rasterized=many, **style)

    def label(self, points: Sequence[Point], texts: Sequence[str]) -> None:
        """To the right of the points, but for texts that would cover others."""
        taken: list[tuple[float, float, float]] = []
        for (x, y), text in zip(points, texts, strict=True):
            end = x + _LETTER * (len(text) + 1)
            if len(taken) == _MOST_LABELS:
                break
            if all(abs(y - at) > _LINE or end < left or right < x for left, right, at in taken):
                taken.append((x, end, y))
                self._axes.text(
                    x + 4, y, printable(text), size=7, va="center", transform=self._sheet
                )

    def shade(self, points: Sequence[Point], values: Sequence[float], most: float) -> None:
        scale = ScalarMappable(Normalize(0, most), "viridis_r")
        colours = {"c": values, "cmap": scale.cmap, "norm": scale.norm}
        self.mark(points, "", marker="s", s=22, linewidths=0, **colours)
        self._axes.figure.colorbar(scale, ax=self._axes, label="Order lines", shrink=0.8)

    def draw(self, tour: TourShapes) -> None:
        for lines, label, colour, dashes in (
            (tour.cart, "Tour", PLAN, "-"),
            (tour.side_trips, "Side trip", BOUND, (0, (2, 1))),
        ):
            if any(lines):
                paths = LineCollection(lines, colors=colour, linewidths=1.5, label=label)
                paths.set(linestyle=dashes, transform=self._sheet)
                self._axes.add_collection(paths, autolim=False)
        self.mark(tour.parked, "Parked cart", color=BOUND, marker="s", s=50, zorder=2)
        self.mark(tour.stops, "Stop", color=ACCENT, s=20, zorder=3)
        arrows = PolyCollection(tour.arrows, color=PLAN, linewidths=0, transform=self._sheet)
        self._axes.add_collection(arrows, autolim=False)
        for (x, y), stop in tour.numbers:
            self._axes.text(x, y, str(stop), size=8, transform=self._sheet, in_layout=False)
        for (x, y), text, side in tour.signs:
            sign = self._axes.text(x, y, printable(text), size=8, style="italic", ha=side)
            sign.set(transform=self._sheet, in_layout=False)
