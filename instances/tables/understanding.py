"""What a reading made of the tables, for those who want to check it."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from instances.model import Instance
from instances.tables.faults import Source
from instances.tables.table import Table


class ColumnRead(NamedTuple):
    heading: str
    roles: tuple[str, ...] | None
    """Its roles and the options that use it, such as "sku" or "--where". None if it is ignored."""


class TableRead(NamedTuple):
    holds: str
    """One of "orders", "locations" and "bins"."""
    file: str
    sheet: str
    """Empty unless the file is a workbook."""
    header_line: int
    rows: int
    """Those with data, before any is left out."""
    columns: tuple[ColumnRead, ...]


class Understanding(NamedTuple):
    """The rows that are left out are in the instance's paperwork."""

    instance: Instance
    tables: tuple[TableRead, ...] = ()
    """Empty for the formats that are no tables."""
    warnings: tuple[str, ...] = ()


def table_read(holds: str, table: Table) -> TableRead:
    def roles_of(index: int) -> tuple[str, ...] | None:
        roles = [role for role, at in table.roles.items() if index in at and role != "ignore"]
        return tuple(dict.fromkeys(roles + table.uses.get(index, []))) or None

    columns = tuple(ColumnRead(name, roles_of(index)) for index, name in table.named_columns())
    return TableRead(holds, *table.source, table.header_line, len(table.rows), columns)


_NOTED: ContextVar[dict[Source, tuple[str, Table]] | None] = ContextVar("tables", default=None)


def note_table(table: Table, holds: str = "") -> None:
    """As far as it is understood by now."""
    if (noted := _NOTED.get()) is not None:
        noted[table.source] = holds, table


@contextmanager
def recorded_tables() -> Iterator[Callable[[], list[TableRead]]]:
    """For a reading that fails. It may not have found out what each table holds, nor its rows."""
    noted: dict[Source, tuple[str, Table]] = {}
    token = _NOTED.set(noted)
    try:
        yield lambda: [table_read(*each) for each in noted.values()]
    finally:
        _NOTED.reset(token)


class _Recorder(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []
        reader = threading.current_thread()  # others may be reading other files
        self.addFilter(lambda _: threading.current_thread() is reader)

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """They still reach the other handlers."""
    logger, recorder = logging.getLogger("instances"), _Recorder()
    logger.addHandler(recorder)
    try:
        yield recorder.messages
    finally:
        logger.removeHandler(recorder)
