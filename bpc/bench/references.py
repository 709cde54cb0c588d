"""Known values of benchmark instances, and whether a result agrees with them."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

from bpc.report.text import number
from instances import InputError
from instances.errors import suggestion
from instances.files import lines_of, read_text
from pricing.routing.policies import ALIASES, POLICIES

# Published values and bounds are rounded to two decimals.
ROUNDING = 0.005 + 1e-9

_PROVEN = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False, "": False}


@dataclass(frozen=True)
class Reference:
    """The best known plan of an instance. `seconds` is None if unknown or at the time limit."""

    value: float
    proven: bool
    bound: float | None = None
    seconds: float | None = None

    def proven_within(self, seconds: float) -> bool:
        return self.proven and self.seconds is not None and self.seconds <= seconds

    def judge(self, status: str, cost: float | None, bound: float | None) -> tuple[str, str]:
        """The verdict (match, above, improved or contradiction), and a contradiction's cause."""
        value = number(self.value)
        if cost is None:
            return "contradiction", f"infeasible, but a plan of {value} is known"
        if self.proven and cost < self.value - ROUNDING:
            return "contradiction", f"cost {number(cost)} is below the proven optimum {value}"
        if self.bound is not None and cost < self.bound - ROUNDING:
            return "contradiction", f"cost {number(cost)} is below the bound {number(self.bound)}"
        if status == "optimal" and cost > self.value + ROUNDING:
            return "contradiction", f"optimal at {number(cost)}, but a plan of {value} is known"
        if bound is not None and bound > self.value + ROUNDING:
            return "contradiction", f"bound {number(bound)} is above a plan of {value}"
        if abs(cost - self.value) <= ROUNDING:
            return "match", ""
        return ("above" if cost > self.value else "improved"), ""


def read_references(path: Path, policy: str) -> dict[str, Reference]:
    """The rows of a values file that hold for `policy`, by instance name."""
    text = read_text(path)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    rows = csv.reader(lines_of(text), delimiter=separator)
    references: dict[str, Reference] = {}
    try:
        filled = (cells for row in rows if any(cells := [cell.strip() for cell in row]))
        header = [name.lower() for name in next(filled, [])]
        if not {"instance", "value"} <= set(header):
            raise ValueError(
                "the header is not that of a values file. Start it with instance,value"
            )
        for cells in filled:
            if len(cells) != len(header):
                raise ValueError(f"{len(cells)} cells under {len(header)} columns. Give one each")
            entry = dict(zip(header, cells, strict=True))
            if _policy(entry) != policy:
                continue
            if entry["instance"] in references:
                raise ValueError(f"{entry['instance']!r} is listed twice. Keep one row")
            references[entry["instance"]] = _reference(entry)
    except (ValueError, csv.Error) as error:
        raise InputError(f"{error}.".replace("?.", "?"), path, rows.line_num) from None
    return references


def _policy(entry: dict[str, str]) -> str:
    """A misspelt policy must not pass for another one: its row would go unchecked."""
    name = (entry.get("policy") or "optimal").lower()
    if ALIASES.get(name, name) not in POLICIES:
        remedy = suggestion(name, POLICIES).removesuffix(".")
        raise ValueError(f"the policy {entry['policy']!r} is unknown. {remedy}")
    return ALIASES.get(name, name)


def _reference(entry: dict[str, str]) -> Reference:
    proven = _PROVEN.get(entry.get("proven", "").lower())
    if proven is None:
        raise ValueError(f"proven is {entry['proven']!r}. Write yes or no")
    return Reference(
        value=_amount(entry, "value"),
        proven=proven,
        bound=_amount(entry, "bound") if entry.get("bound") else None,
        seconds=None if entry.get("seconds", "") in ("", "TL") else _amount(entry, "seconds"),
    )


def _amount(entry: dict[str, str], column: str) -> float:
    try:
        amount = float(entry[column])
    except ValueError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise ValueError(f"{column} is {entry[column]!r}. Write a number such as 127.2")
    return amount
