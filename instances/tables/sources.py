"""Which file or sheet holds the orders, and which the locations."""

import os
from collections.abc import Sequence

from instances.errors import InputError, listing, shown
from instances.files import FilePath, decode_text, read_bytes
from instances.tables import delimited, workbook
from instances.tables.columns import Columns
from instances.tables.encoding import settled_text
from instances.tables.faults import Faults, Source
from instances.tables.table import Table

Content = str | bytes
"""The text of a file, or the bytes of a workbook."""


def read_content(path: FilePath) -> Content:
    data = read_bytes(path)
    return data if workbook.recognises(data) else decode_text(data, path)


def find_tables(
    content: Content,
    path: FilePath,
    locations: FilePath | None,
    columns: Columns,
    faults: Faults,
    code_page: str | None,
) -> tuple[Table, Table | None]:
    """The orders, and the locations unless they are in the same table."""
    own = _tables(content, path, columns, faults, code_page)
    others = (
        own
        if locations is None
        else _tables(read_content(locations), locations, columns, faults, code_page)
    )
    columns.check_used(
        (name for table in (*own, *others) for name in table.headings), os.fspath(path)
    )
    with_skus = [table for table in own if "sku" in table.roles]
    orders = _only([table for table in with_skus if "order" in table.roles], "orders")
    if orders is None:
        best = max(own, key=lambda table: len(table.roles))
        if "sku" not in best.roles:
            raise best.lacks("sku")
        raise best.lacks("order", ", or give the orders file first" if best.has_places else "")
    candidates = [table for table in others if "sku" in table.roles and table.has_places]
    places = _only(
        [each for each in candidates if "order" not in each.roles] or candidates, "locations"
    )
    if places is None and locations is None:
        raise orders.source.error(
            "the orders do not say where the SKUs lie. Name the table of locations with "
            "--locations, or their columns here with --column x=HEADING and --column y=HEADING.",
            orders.header_line,
        )
    if places is None:
        best = max(others, key=lambda table: len(table.roles))
        raise (
            best.lacks("x", " or --column aisle=HEADING")
            if "sku" in best.roles
            else best.lacks("sku")
        )
    return orders, None if places is orders else places


def _tables(
    content: Content, path: FilePath, columns: Columns, faults: Faults, code_page: str | None
) -> list[Table]:
    file = os.fspath(path)
    if isinstance(content, str):
        text = settled_text(content, Source(file), code_page, can_state=True)
        sheets = [delimited.read_sheet(text, Source(file), columns)]
    elif not (sheets := workbook.read_sheets(content, file)):
        raise InputError("the workbook has no visible sheet. Unhide the one to read.", file)
    return [Table(sheet, columns, faults) for sheet in sheets]


def _only(tables: Sequence[Table], what: str) -> Table | None:
    if len(tables) > 1:
        raise InputError(
            f"the sheets {listing([shown(table.source.sheet) for table in tables])} could each "
            f"hold the {what}. Hide or remove all but one.",
            tables[0].source.file,
        )
    return tables[0] if tables else None
