"""Matplotlib figures that keep the user's text as text, and show in notebooks.

Import this module only to draw: matplotlib is slow to load.
"""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from bpc.report.colours import INK, MUTED

# For scripts that matplotlib's own font lacks. It warns of each font that is not installed.
_FALLBACKS = {"Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "Malgun Gothic"}
_STYLE: Any = {
    "font.family": ["sans-serif", *sorted(_FALLBACKS & {f.name for f in fontManager.ttflist})],
    "text.parse_math": False,  # a $ in an id starts no formula
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",  # the browser has fonts for scripts that matplotlib lacks
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


class Plot(Figure):
    """A figure that a notebook shows without pyplot, which would keep it alive for good."""

    def _repr_svg_(self) -> str:
        return svg_of(self)


@contextmanager
def new_figure(width: float, height: float) -> Iterator[Figure]:
    """A figure of so many inches. Add all its text inside the `with` block."""
    with matplotlib.rc_context(_STYLE):
        yield Plot(figsize=(width, height), layout="constrained")


def svg_of(figure: Figure) -> str:
    """The figure as an `<svg>` element, for a page or a file of its own."""
    picture = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format="svg", dpi=150, metadata=no_metadata)
    text = picture.getvalue()
    return text[text.index("<svg") :]


def picture_of(figure: Figure, kind: str) -> bytes:
    """As a file of this kind: svg, png or pdf."""
    picture = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format=kind, dpi=150)
    return picture.getvalue()
