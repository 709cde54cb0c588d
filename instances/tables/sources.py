"""Which file or sheet holds the orders, and which the locations."""

import os
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from instances.errors import InputError, listing, shown
from instances.files import FilePath, decode_text, read_bytes
from instances.size_limits import FILE_BYTES, SizeLimit
from instances.tables import delimited, workbook
from instances.tables.columns import Columns
from instances.tables.encoding import settled_text
from instances.tables.faults import Faults, Source
from instances.tables.options import Options
from instances.tables.sheet import Sheet
from instances.tables.table import Table
from instances.tables.understanding import note_table

Content = str | bytes
"""The text of a file, or the bytes of a workbook."""
_Part = TypeVar("_Part", Table, Sheet)
_BY_BIN = (
    "To take the places from the bins' codes, say --bin-pattern '{aisle}-{slot}-*'; "
    "from a table of bins, --bins FILE"
)


class Tables(NamedTuple):
    orders: Table
    locations: Table | None
    """None if the orders say where their SKUs lie."""
    bins: Table | None
    """The places of the bins that those tables name."""


def read_content(path: FilePath, limit: SizeLimit = FILE_BYTES) -> Content:
    data = read_bytes(path, limit)
    return data if workbook.recognises(data) else decode_text(data, path)


def find_tables(
    content: Content,
    path: FilePath,
    locations: FilePath | None,
    columns: Columns,
    faults: Faults,
    code_page: str | None,
    place_roles: Sequence[str],
    options: Options,
) -> Tables:
    def tables_of(file: FilePath) -> list[Table]:
        return tables_in(read_content(file), file, columns, faults, code_page)

    own = tables_in(content, path, columns, faults, code_page)
    others = own if locations is None else tables_of(locations)
    listed = tables_of(options.bins) if options.bins else []
    for table in (*own, *others, *listed):
        note_table(table)
    columns.check_used(
        (name for table in (*own, *others, *listed) for name in table.headings), os.fspath(path)
    )
    with_skus = [table for table in own if "sku" in table.roles]
    orders = only([table for table in with_skus if "order" in table.roles], "orders")
    if orders is None:
        best = max(own, key=lambda table: len(table.roles))
        if "sku" not in best.roles:
            raise best.lacks("sku")
        remedy = ", or give the orders file first" if best.has_places(place_roles) else ""
        raise best.lacks("order", remedy)
    bins = _bins(listed, others, place_roles, has_pattern=bool(options.bin_pattern))
    if bins or options.bin_pattern:
        stocks = [table for table in others if "sku" in table.roles and table is not bins]
        if not stocks and bins not in others:
            raise max(others, key=lambda table: len(table.roles)).lacks("sku")
        named = _by_bin(stocks or with_skus, orders)
        return Tables(orders, named, bins)
    places = _locations(
        [table for table in others if "sku" in table.roles and table.has_places(place_roles)]
    )
    usual = place_roles[0]
    if places is None and locations is None:
        raise orders.source.error(
            "the orders do not say where the SKUs lie. Name the table of locations with "
            f"--locations, or their columns here with --column {usual}=HEADING"
            + (" and --column y=HEADING." if usual == "x" else ".")
            + (f" {_BY_BIN}." if "bin" in orders.roles else ""),
            orders.header_line,
        )
    if places is None:
        best = max(others, key=lambda table: len(table.roles))
        remedy = " or --column aisle=HEADING" if "aisle" in place_roles else ""
        if "bin" in best.roles:
            remedy += f". {_BY_BIN}"
        raise best.lacks(usual, remedy) if "sku" in best.roles else best.lacks("sku")
    return Tables(orders, None if places is orders else places, None)


def _locations(candidates: Sequence[Table]) -> Table | None:
    apart = [each for each in candidates if "order" not in each.roles]
    return only(apart or candidates, "locations")


def _bins(
    listed: Sequence[Table], others: Sequence[Table], roles: Sequence[str], *, has_pattern: bool
) -> Table | None:
    """Unless it is named, a table with bins but no SKUs, where no other has the places."""
    places = [role for role in roles if role != "bin"]
    if not listed and any("sku" in each.roles and each.has_places(places) for each in others):
        return None
    candidates = [
        table
        for table in listed or others
        if "bin" in table.roles and (table.has_places(places) or (has_pattern and listed))
    ]
    apart = [table for table in candidates if "sku" not in table.roles]
    bins = only(apart or candidates, "bins")
    if listed and bins is None:
        best = max(listed, key=lambda table: len(table.roles))
        raise best.lacks(places[0] if "bin" in best.roles else "bin")
    return bins


def _by_bin(tables: Sequence[Table], orders: Table) -> Table | None:
    """The table that says which bins hold the SKUs, unless it is that of the orders."""
    if found := _locations([table for table in tables if "bin" in table.roles]):
        return None if found is orders else found
    best = max(tables, key=lambda table: len(table.roles))
    index = best.column("warehouse")  # ERPNext's bins are warehouses
    if index is None or best is orders:
        raise best.lacks("bin", ", or name the table that has it with --locations")
    return best.with_role("bin", index)


def tables_in(
    content: Content, path: FilePath, columns: Columns, faults: Faults, code_page: str | None
) -> list[Table]:
    file = os.fspath(path)
    if isinstance(content, str):
        text = settled_text(content, Source(file), code_page, can_state=True)
        sheets = [delimited.read_sheet(text, Source(file), columns)]
    else:
        sheets = _visible_sheets(content, file)
    return [Table(sheet, columns, faults) for sheet in sheets]


def grid_in(
    content: Content, file: str, code_page: str | None, what: str, merit: delimited.Merit
) -> Sheet:
    """The cells of a file that has no usual header. Of a workbook, the sheet with any merit."""
    if isinstance(content, str):
        text = settled_text(content, Source(file), code_page, can_state=True)
        return delimited.read_grid(text, Source(file), merit)
    sheets = _visible_sheets(content, file)
    merits = [merit(sheet.rows) for sheet in sheets]
    # A stray cell in another sheet is no rival.
    rivals = [sheet for sheet, own in zip(sheets, merits, strict=True) if 2 * own > max(merits)]
    return only(rivals, what) or sheets[0]


def _visible_sheets(content: bytes, file: str) -> list[Sheet]:
    if not (sheets := workbook.read_sheets(content, file)):
        raise InputError("the workbook has no visible sheet. Unhide the one to read.", file)
    return sheets


def only(tables: Sequence[_Part], what: str) -> _Part | None:
    if len(tables) > 1:
        raise InputError(
            f"the sheets {listing([shown(table.source.sheet) for table in tables])} could each "
            f"hold the {what}. Hide or remove all but one.",
            tables[0].source.file,
        )
    return tables[0] if tables else None
