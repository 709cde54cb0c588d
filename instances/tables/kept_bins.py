"""The bins and lots that order lines name."""

from collections import Counter

from instances.errors import listing, shown
from instances.tables.columns import plain
from instances.tables.lines import Lines
from instances.tables.stock import Stock

_MAY_BE_SITES = ("location", "locationcode")


def kept_bins(lines: Lines, stock: Stock, *, may_be_short: bool) -> list[str]:
    """By row. A bin that does not hold the line's SKU is a fault, or else a shortage."""
    table, names = lines.table, _named(lines, stock)
    if "bin" not in table.roles and stock.table.source != table.source:
        raise table.lacks("bin", ", or drop --keep-bins")
    if may_be_short:
        return names
    holding: dict[str | None, list[str]] = {}
    for at in stock.locations:
        holding.setdefault(at.sku, []).append(at.bin)
    for row in lines.picked():
        sku, name = lines.skus[row], names[row]
        if name and sku in holding and name not in holding[sku]:
            message = (
                f"the line names the bin {shown(name)}, but SKU {shown(sku)} can be picked only "
                f"from {listing(list(map(shown, holding[sku])), 5)}. Correct the bin, leave it "
                "empty, or plan the rest with --shortage hold or --shortage partial."
            )
            table.faults.add(table.source, table.lines[row], "kept", message)
            lines.quantities[row] = None
    return names


def _named(lines: Lines, stock: Stock) -> list[str]:
    table = lines.table
    names = table.texts("bin") if "bin" in table.roles else [""] * len(table.rows)
    if stock.table.source != table.source or (all(names) and "level" not in table.roles):
        return names
    own = {stock.table.lines[row]: each.location.bin for each in stock.bins for row in each.rows}
    return [own.get(line, name) for line, name in zip(table.lines, names, strict=True)]


def warn_of_bins_not_kept(lines: Lines, stock: Stock) -> None:
    table = lines.table
    if not (role := next((role for role in ("bin", "aisle") if role in table.roles), None)):
        return
    counts = Counter(at.sku for at in stock.locations)
    sole = {(at.sku, at.bin) for at in stock.locations if counts[at.sku] == 1}
    pairs = list(zip(lines.skus, _named(lines, stock), strict=True))
    loose = {pair for pair in set(pairs) - sole if pair[1] and pair[0] in counts}
    names = {name for _, name in pairs if name}
    is_site = plain(table.heading(role)) in _MAY_BE_SITES and len(names) == 1
    if not loose or (is_site and names.isdisjoint(at.bin for at in stock.locations)):
        return
    rows = [row for row, pair in enumerate(pairs) if pair in loose]
    table.source.warn(
        f"this line names the bin {shown(pairs[rows[0]][1])} in {shown(table.heading(role))}, but "
        f"may be picked from another ({len(rows):,} such in all). To pick each line where it "
        "says, use --keep-bins; to let the solver choose, --no-keep-bins.",
        table.lines[rows[0]],
    )


def warn_of_lots_not_kept(lines: Lines, stock: Stock) -> None:
    table = lines.table
    if "lot" not in table.roles or "lot" not in stock.table.roles:
        return
    lots, stocked = stock.table.notes("lot"), dict[tuple[str | None, str], set[str]]()
    for each in stock.bins:
        for name in ("", each.location.bin):
            stocked.setdefault((each.location.sku, name), set()).update(lots[r] for r in each.rows)
    named = table.notes("lot")
    for row in lines.picked():
        if named[row] and stocked.get((lines.skus[row], lines.kept_bins[row])) != {named[row]}:
            joined = f"sku={table.heading('sku')}+{table.heading('lot')}"
            table.source.warn(
                f"this line names the lot {shown(named[row])} in {shown(table.heading('lot'))}, "
                f"but may be picked from another. To keep lots, say --column {shown(joined)}.",
                table.lines[row],
            )
            return
