"""What a comparison returns: a plan for each way of planning, and what the joint one saves."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bpc.comparison.rows import Row
from bpc.comparison.views import View
from bpc.plans.result import Result
from bpc.report.folder import write_report
from instances.files import FilePath
from instances.model import Instance
from instances.writing import prepare_folder, write_text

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
        table, chart, page = prepare_folder(folder, FILES)
        write_report(self.instance, self.joint, folder)
        write_text(table, comparison_to_json(self))
        write_text(chart, svg := self._view.svg())
        write_text(page, self._view.page("comparison.html", svg))

    @property
    def _view(self) -> View:
        return View(self.instance, self.rows, self.interrupted)

    def __repr__(self) -> str:
        return self._view.text()

    def _repr_html_(self) -> str:
        return self._view.page("comparison-body.html", self._view.svg())


def comparison_to_json(comparison: Comparison) -> str:
    return json.dumps(comparison.to_dict(), indent=2) + "\n"
