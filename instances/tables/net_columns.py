"""Open quantities and available stock, beside the gross columns that they are made from."""

from instances.errors import shown
from instances.tables.columns import is_left_to_pick, plain
from instances.tables.table import Table


def with_net_settled(table: Table) -> Table:
    for role, less in ("quantity", "shipped"), ("stock", "reserved"):
        if role not in table.roles or not is_left_to_pick(table.heading(role)):
            continue
        gross = _gross_column(table, role)
        if less in table.roles:
            table = _taken_off_once(table, role, less, gross)
        elif role == "stock" and gross is not None:
            table = _with_gaps_filled(table, gross)
    return table


def _gross_column(table: Table, role: str) -> int | None:
    """None if the user has chosen the net one."""
    if plain(table.heading(role)) in map(plain, table.columns.names.get(role, ())):
        return None
    others = ["" if is_left_to_pick(heading) else heading for heading in table.own_headings]
    return next(
        (at for at in table.columns.find(others).get(role, ()) if any(table.cells(at))), None
    )


def _taken_off_once(table: Table, role: str, less: str, gross: int | None) -> Table:
    net, gone = shown(table.heading(role)), shown(table.heading(less))
    if gross is None:
        message = f"{gone} is not taken off {net}, which is net already. Drop --column {less}=."
        table.source.warn(message, table.header_line)
        return table.without(less)
    table.source.warn(
        f"the {role} is {shown(table.headings[gross])} less {gone}, and {net} is not read. "
        f"To read that instead, drop --column {less}=.",
        table.header_line,
    )
    table.settle(role)
    return table.with_role(role, gross)


def _with_gaps_filled(table: Table, gross: int) -> Table:
    pairs = list(zip(table.notes("stock"), table.cells(gross), strict=True))
    gaps = [row for row, (net, whole) in enumerate(pairs) if whole and not net]
    if not gaps:
        return table
    table.source.warn(
        f"the stock is read from {shown(table.heading('stock'))}, and from "
        f"{shown(table.headings[gross])} where that is empty, as here ({len(gaps):,} such in all). "
        "If nothing is available, write 0.",
        table.lines[gaps[0]],
    )
    table.note_use(gross, "stock")
    return table.with_column("stock", [net or whole for net, whole in pairs])
