"""What a comparison returns: a plan for each way of planning, and what the joint one saves."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bpc.plans.result import Result
from instances.files import FilePath
from instances.model import Instance
from instances.writing import prepare_folder, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
CURRENT, REROUTED, JOINT = "current", "s-shape-rerouted", "joint"
FILES = ("comparison.json", "comparison.svg", "comparison.html")


@dataclass(frozen=True)
class Row:
    """`saving` is the share of this plan's length that the joint plan saves.

    A method that was `cut_short` would have done better with more time.
    """

    name: str
    result: Result
    saving: float | None
    cut_short: bool = False

    @property
    def cost(self) -> float | None:
        return self.result.cost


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
        from bpc.comparison.views import comparison_figure

        return comparison_figure(self)

    def save(self, folder: FilePath) -> None:
        """Write the joint plan's files as `write_report` does, and comparison.json, .svg, .html."""
        from bpc.comparison.views import comparison_page, comparison_svg
        from bpc.report.folder import write_report

        table, chart, page = prepare_folder(folder, FILES)
        write_report(self.instance, self.joint, folder)
        write_text(table, comparison_to_json(self))
        write_text(chart, svg := comparison_svg(self))
        write_text(page, comparison_page(self, svg))

    def __repr__(self) -> str:
        from bpc.comparison.views import comparison_text

        return comparison_text(self)

    def _repr_html_(self) -> str:
        from bpc.comparison.views import comparison_html

        return comparison_html(self)


def comparison_to_json(comparison: Comparison) -> str:
    return json.dumps(comparison.to_dict(), indent=2) + "\n"
