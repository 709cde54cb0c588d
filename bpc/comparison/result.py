"""What a comparison returns: a plan for each way of planning, and what the joint one saves."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from bpc.comparison.rows import Row
from bpc.comparison.views import View
from bpc.plans.result import Result
from bpc.report.folder import fill_folder
from instances.arguments import check_fields
from instances.files import FilePath
from instances.model import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
FILES = ("comparison.json", "comparison.svg", "comparison.html")


@dataclass(frozen=True, repr=False)
class Comparison:
    """The last of the `rows` is the joint plan.

    `interrupted` is true if Ctrl-C left rows out or ended one early.
    """

    instance: Instance
    rows: tuple[Row, ...]
    interrupted: bool = False

    def __post_init__(self) -> None:
        check_fields(self)

    @property
    def name(self) -> str:
        return self.instance.name

    @property
    def joint(self) -> Result:
        return self.rows[-1].result

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that `bpc compare --json` prints."""
        rows = [
            {
                "name": row.name,
                "cost": row.cost,
                "batches": len(row.result.batches),
                "seconds": row.result.seconds,
                "saving": row.saving,
                "status": row.result.status,
                "bound": row.result.bound,
                "policy": row.result.policy,
                "cut_short": row.cut_short,
            }
            for row in self.rows
        ]
        return {"format": FORMAT, "name": self.name, "interrupted": self.interrupted, "rows": rows}

    def plot(self) -> Figure:
        """The lengths as a bar chart."""
        return self._view.figure()

    def save(self, folder: FilePath) -> None:
        """Write the joint plan's files as `write_report` does, and comparison.json, .svg, .html."""
        chart = cache(self._view.svg)
        texts = (
            lambda: comparison_to_json(self),
            chart,
            lambda: self._view.page("comparison.html", chart()),
        )
        fair = (row.result for row in self.rows if row.name == "fcfs" and not row.cut_short)
        fcfs = next(fair, None)
        fill_folder(self.instance, self.joint, folder, fcfs, dict(zip(FILES, texts, strict=True)))

    @property
    def _view(self) -> View:
        return View(self.instance, self.rows, self.interrupted)

    def __repr__(self) -> str:
        return self._view.text()

    def _repr_html_(self) -> str:
        return self._view.page("comparison-body.html", self._view.svg())


def comparison_to_json(comparison: Comparison) -> str:
    return json.dumps(comparison.to_dict(), indent=2) + "\n"
