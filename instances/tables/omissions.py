"""The rows that are left out of a wave, each with its reason."""

from collections.abc import Mapping

from instances.paperwork import LeftOut
from instances.tables.table import Table, trimmed


class Omissions:
    def __init__(self) -> None:
        self._rows: list[LeftOut] = []

    @property
    def rows(self) -> tuple[LeftOut, ...]:
        return tuple(sorted(self._rows, key=lambda row: (row.file, row.line)))

    def add(self, table: Table, row: int, reason: str, quantity: str | None = None) -> None:
        """Without `quantity`, the whole row is left out."""

        def cell(role: str) -> str:
            return trimmed(table.rows[row][table.roles[role][0]]) if role in table.roles else ""

        if quantity is None:
            quantity = cell("quantity" if "order" in table.roles else "stock")
        place = table.source.file, table.lines[row]
        self._rows.append(LeftOut(*place, cell("order"), cell("sku"), quantity, reason))

    def without(self, table: Table, reasons: Mapping[int, str]) -> Table:
        """The table without these rows."""
        if not reasons:
            return table
        for row, reason in reasons.items():
            self.add(table, row, reason)
        return table.where(row not in reasons for row in range(len(table.rows)))


def warn_of_skipped(table: Table, reasons: Mapping[int, str], remedy: str = "") -> None:
    """One warning for rows that are skipped for the same kind of reason."""
    if reasons:
        first = min(reasons)
        count = f" ({len(reasons):,} such in all)" if len(reasons) > 1 else ""
        message = f"this row is left out{count}: {reasons[first].rstrip('.')}. {remedy}"
        table.source.warn(message.rstrip(), table.lines[first])
