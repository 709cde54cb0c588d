"""Matplotlib figures that keep the user's text as text, and show in notebooks.

Import this module only to draw: matplotlib is slow to load. The style is set on each figure's own
parts, since matplotlib's settings belong to the whole process.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from bpc.report.colours import INK, MUTED
from instances.muting import muted

# For scripts that matplotlib's own font lacks. It warns of each font that is not installed.
_FALLBACKS = {"Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic"}
_FONTS = ["sans-serif", *sorted(_FALLBACKS & {font.name for font in fontManager.ttflist})]
_SAVED_BY_US = ContextVar("saved_by_us", default=False)


class Plot(Figure):
    """A figure that a notebook shows without pyplot, which would keep it alive for good."""

    def _repr_svg_(self) -> str:
        return svg_of(self)

    def draw(self, renderer: Any) -> None:
        # As svg.fonttype "none" does: the browser has fonts for scripts that matplotlib lacks.
        svg: Any = getattr(renderer, "_vector_renderer", None)
        if _SAVED_BY_US.get() and hasattr(svg, "_draw_text_as_text"):
            svg._draw_text_as_path = svg._draw_text_as_text
        super().draw(renderer)


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    """A figure of so many inches. Add all its parts inside the `with` block."""
    yield (figure := Plot(figsize=(width, height), layout="constrained"))
    for axes in figure.axes:
        axes.spines[:].set_edgecolor(MUTED)
        axes.spines[["top", "right"]].set_visible(False)
        for axis in axes.xaxis, axes.yaxis:
            if isinstance(numbers := axis.get_major_formatter(), ScalarFormatter):
                _write_plainly(numbers)
    for legend in figure.legends:
        legend.set_frame_on(False)
    for text in figure.findobj(Text):
        text.set(parse_math=False, usetex=False, fontfamily=_FONTS)  # a $ starts no formula
        if text.get_color() == matplotlib.rcParams["text.color"]:
            text.set_color(INK)


def _write_plainly(numbers: Any) -> None:
    numbers.useOffset = numbers.useMathText = numbers.usetex = False


def svg_of(figure: Figure) -> str:
    """The figure as an `<svg>` element, for a page or a file of its own."""
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    text = picture_of(figure, "svg", no_metadata).decode()
    return text[text.index("<svg") :]


def picture_of(figure: Figure, kind: str, metadata: dict[str, None] | None = None) -> bytes:
    """As a file of this kind: svg, png or pdf."""
    picture, token = io.BytesIO(), _SAVED_BY_US.set(True)
    try:
        with muted("Glyph .* missing"):
            figure.savefig(picture, format=kind, dpi=150, metadata=metadata)
    finally:
        _SAVED_BY_US.reset(token)
    return picture.getvalue()
