"""A floor that is known only by the distances between its nodes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from instances.errors import InputError, shown
from instances.floors.walkways import as_length, known_node
from instances.location import as_name
from instances.size_limits import TABLE_NODES
from instances.values import MAX_COORDINATE, TICKS_PER_UNIT, as_tuple, freeze

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

NO_WAY = -1


@dataclass(frozen=True, init=False, repr=False, eq=False)
class DistanceTable:
    """A row for each node that a way starts from, and a column for each that it leads to.

    None and infinity mean that there is no direct way. A tour may go by way of other nodes.
    """

    names: tuple[str, ...]
    ticks: NDArray[np.int64]
    """`NO_WAY` where there is none."""
    depot: str
    end: str

    def __init__(
        self,
        distances: Iterable[Iterable[float | None]],
        names: Iterable[object] | None,
        depot: object,
        end: object = None,
    ) -> None:
        import numpy as np

        rows = as_tuple(distances, "the distances", ("distances",), TABLE_NODES)
        given = range(len(rows)) if names is None else as_tuple(names, "names", ("names",))
        freeze(self, names=tuple(as_name(name, "a node's name", ("names",)) for name in given))
        if len(self.index_of) < len(self.names):
            twice = next(one for at, one in enumerate(self.names) if self.index_of[one] != at)
            raise InputError(f"node {shown(twice)} is listed twice. Keep one.", field=("names",))
        if len(rows) != len(self.names) or not rows:
            raise InputError(
                f"the table of distances has {len(rows)} rows for {len(self.names)} nodes. "
                "Make it square, with a row and a column for each node.",
                field=("distances",),
            )
        ticks = np.array([self._row(index, row) for index, row in enumerate(rows)])
        np.fill_diagonal(ticks, 0)
        ticks.flags.writeable = False
        freeze(
            self,
            ticks=ticks,
            depot=known_node(depot, self.index_of, "the depot", ("depot",)),
            end=known_node(depot if end is None else end, self.index_of, "the end", ("end",)),
        )

    @cached_property
    def index_of(self) -> Mapping[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DistanceTable)
            and (self.names, self.depot, self.end) == (other.names, other.depot, other.end)
            and bool((self.ticks == other.ticks).all())
        )

    def __hash__(self) -> int:
        return hash((self.names, self.depot, self.end))

    def __repr__(self) -> str:
        return f"<DistanceTable: {len(self.names)} nodes>"

    def _row(self, index: int, row: Any) -> NDArray[np.int64]:
        import numpy as np

        name, field = shown(self.names[index]), ("distances", index)
        count = len(row) if isinstance(row, Sized) and not isinstance(row, str | Mapping) else 1
        if count != len(self.names) or not isinstance(row, Sized):
            raise InputError(
                f"the table of distances is not square: the row of {name} has {count} "
                f"entries for {len(self.names)} nodes. Give one for each node.",
                field=field,
            )
        cells: Any = row.tolist() if isinstance(row, np.ndarray) else row
        for other, cell in zip(self.names, cells, strict=True):
            is_plain = type(cell) in (int, float) and 0 <= cell <= MAX_COORDINATE
            if not (is_plain or cell is None or (isinstance(cell, float) and cell == math.inf)):
                as_length(cell, f"the distance from {name} to {shown(other)}", field)
        lengths = np.array(cells, np.float64) * TICKS_PER_UNIT
        return np.where(np.isfinite(lengths), lengths.round(), NO_WAY).astype(np.int64)
