"""The user's own words on each row, which the pick lists give back."""

from collections.abc import Iterable, Sequence
from typing import Any

from instances.paperwork import Fields
from instances.tables.first_lines import cells_by_order
from instances.tables.table import Table

Texts = dict[str, Sequence[str]]
"""Columns by the key that they have among the fields."""


def texts_of(table: Table, roles: Iterable[str], carried: Iterable[str]) -> Texts:
    texts: Texts = {role: table.notes(role) for role in roles if role in table.roles}
    own = {table.roles[role][0] for role in texts}
    for index in map(table.column, carried):
        if index is not None and index not in own:
            texts.setdefault(table.headings[index], cells_by_order(table, index))
    return texts


def fields_by_row(texts: Texts, count: int) -> list[Fields]:
    """Without the empty ones."""
    if not texts:
        return [()] * count
    columns, has_gaps = [], False
    for key, cells in texts.items():
        pairs = {cell: (key, cell) for cell in set(cells) if cell}
        columns.append(map(pairs.get, cells))
        has_gaps = has_gaps or not all(cells)
    rows: list[Any] = list(zip(*columns, strict=True))
    return [tuple(filter(None, row)) for row in rows] if has_gaps else rows
