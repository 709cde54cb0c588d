"""Warnings of roles that no column has, and of what the capacity counts."""

import re
from collections.abc import Mapping

from instances.errors import listing, shown
from instances.tables.table import Table

# Leaving out one of these changes the plan, so a column that may be it is pointed out.
_LOOKS_LIKE = {
    "quantity": "qty|quant|menge|anzahl|count|amount|units|pieces",
    "weight": r"weight|gew|wt\b|mass|\bkg\b",
    "stock": "stock|bestand|hand|qty|quant|menge",
}


def point_out_missing(
    table: Table, separate: Table | None, limits: Mapping[str, float], *, has_weights: bool
) -> None:
    if "quantity" not in table.roles:
        spare = table.unknown_headings() + [table.heading(r) for r in ("unit",) if r in table.roles]
        numeric = [
            heading
            for index, heading in table.named_columns()
            if heading in spare and any(re.search(r"\d", cell) for cell in set(table.cells(index)))
        ]
        _point_out(table, "quantity", "each row counts as one unit", numeric)
    if separate and not {"stock", "order"} & separate.roles.keys():
        _point_out(separate, "stock", "no bin runs out", separate.unknown_headings())
    if "capacity" in limits and has_weights:
        table.source.warn(
            f"the tables give weights, so the capacity of {limits['capacity']} is a weight. "
            f"{_per_unit(table)}To limit the number of items, use --max-items."
        )
    elif "capacity" in limits:
        for each in filter(None, (table, separate)):
            _point_out(each, "weight", "the capacity counts items", each.unknown_headings())


def _per_unit(table: Table) -> str:
    if "line_weight" in table.roles:
        return ""
    if "weight" not in table.roles:
        return "They are read per unit. "
    heading = table.heading("weight")
    return (
        f"{shown(heading)} is read per unit; if it is for the whole line, say "
        f"--column {shown(f'line_weight={heading}')}. "
    )


def _point_out(table: Table, role: str, effect: str, headings: list[str]) -> None:
    likely = [heading for heading in headings if re.search(_LOOKS_LIKE[role], heading, re.I)]
    if role == "quantity":  # it has too many names, in too many languages, to guess from
        likely = likely or headings
    if likely and not table.columns.ignores(role):
        table.source.warn(
            f"no column is read as the {role}, so {effect}. If it is among "
            f"{listing(list(map(shown, likely)))}, say --column {role}=HEADING.",
            table.header_line,
        )
