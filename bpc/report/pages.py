"""HTML pages from the templates beside this file. All text is escaped unless marked safe."""

from __future__ import annotations

import html
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from bpc.report import colours, svg
from bpc.report.barcodes import barcode_svg
from bpc.report.text import count, hours, minutes, number, percent

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@lru_cache(maxsize=1 << 15)
def _cell(value: str | float) -> str:
    """An id or a number, escaped. Most recur many times in a wave."""
    return html.escape(value) if isinstance(value, str) else number(value)


@cache
def _environment() -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("bpc.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        cell=_cell, counted=count, hours=hours, minutes=minutes, number=number, percent=percent
    )
    environment.globals.update(colours=colours, svg=svg, barcode=barcode_svg)
    return environment
