"""The cells of a file as text, and the row that heads them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from instances.tables.columns import Columns
from instances.tables.faults import Source

HEAD_ROWS = 100
"""The header is among so many first rows that are not empty."""


@dataclass(frozen=True)
class Sheet:
    source: Source
    rows: list[list[str]]
    lines: Sequence[int]
    """Where each row starts in the file."""
    separator: str = ""
    """Empty for a workbook."""
    numbers: Mapping[str, Decimal] = field(default_factory=dict)
    """The cells that a workbook holds as numbers, by their text."""


class Header(NamedTuple):
    position: int
    roles: dict[str, list[int]]

    @property
    def merit(self) -> tuple[bool, int]:
        return self.is_complete, len(self.roles)

    @property
    def is_complete(self) -> bool:
        """Every table says something about SKUs."""
        return "sku" in self.roles and len(self.roles) > 1


def find_header(rows: Iterable[Sequence[str]], columns: Columns) -> Header:
    """The first of the rows that name the most roles."""
    filled = ((position, row) for position, row in enumerate(rows) if any(row))
    headers = (Header(position, columns.find(row)) for position, row in islice(filled, HEAD_ROWS))
    return max(headers, key=lambda header: header.merit, default=Header(0, {}))
