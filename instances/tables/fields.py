"""The user's own words on each row, which the pick lists give back."""

from collections.abc import Iterable, Sequence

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
    rows = list(zip(*texts.values(), strict=True))
    shared = {
        cells: tuple([pair for pair in zip(texts, cells, strict=True) if pair[1]])
        for cells in set(rows)
    }
    return list(map(shared.__getitem__, rows))
