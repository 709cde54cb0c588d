"""Exports that give an order's id and its other fields on its first line only."""

from itertools import pairwise

from instances.tables.systems import is_by_first_lines, is_of_lines
from instances.tables.table import Table


def with_ids_carried_down(table: Table) -> Table:
    """In a table that repeats its ids, an empty one stays a fault."""
    ids = table.texts("order")
    if all(ids) or any(one and one == other for one, other in pairwise(ids)):
        return table
    later = [row for row, id in enumerate(ids) if not id]
    own = table.roles["order"][0]
    has_other_fields = any(
        index != own
        and table.rows[0][index].strip()
        and not any(table.rows[r][index] for r in later)
        for index, _ in table.named_columns()
    )
    if ids[0] and not (has_other_fields or is_by_first_lines(table.headings)):
        table.source.warn(
            f"this row has no order, and is taken as a line of the order above ({len(later):,} "
            "such in all). If it is not, fill in its order.",
            table.lines[later[0]],
        )
    carried = list(ids)
    for row in filter(None, later):
        carried[row] = carried[row - 1]
    table = table.with_column("order", carried)
    table.has_ids_once = True
    return table


def cells_by_order(table: Table, index: int) -> list[str]:
    """A column in which a field of the order holds for all its lines."""
    cells, heading = table.cells(index), table.headings[index]
    if "order" not in table.roles or all(cells) or is_of_lines(heading):
        return cells
    ids, firsts = table.texts("order"), dict[str, str]()
    for id, cell in zip(ids, cells, strict=True):
        if id not in firsts:
            firsts[id] = cell
        elif cell:
            return cells
    # Elsewhere, a mark on some first lines may be about those lines alone.
    is_habit = len(firsts) > 1 and all(firsts.values())
    if is_habit or table.has_ids_once or is_by_first_lines(table.headings):
        return [firsts[id] for id in ids]
    return cells
