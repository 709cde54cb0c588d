"""Tells the user where a table of distances lists a way that a detour beats."""

import logging
from collections.abc import Sequence
from weakref import WeakSet

import numpy as np

from instances.errors import shown
from instances.floors.distance_table import NO_WAY, DistanceTable
from instances.values import from_ticks
from pricing.kernels.arrays import Ints
from pricing.routing.ways import FINISH, START

_warned: WeakSet[DistanceTable] = WeakSet()


def warn_of_shortcuts(floor: DistanceTable, stops: Sequence[str], ways: Ints, unit: int) -> None:
    """Once for each table. `ways` is as `Ways.table` for these stops, in units of so many ticks."""
    names = [floor.depot, floor.end, *stops]
    listed = floor.ticks[np.ix_(*[[floor.index_of[name] for name in names]] * 2)]
    gain = np.where(listed == NO_WAY, 0, listed - np.minimum(ways, listed // unit) * unit)
    # The table holds the way from the start in both directions, and likewise that to the finish.
    gain[:, START] = gain[FINISH] = gain[START, FINISH] = 0
    if gain.any() and floor not in _warned:
        _warned.add(floor)
        one, other = divmod(int(gain.argmax()), len(names))
        logging.getLogger(__name__).warning(
            "The table of distances breaks the triangle inequality, so shortest paths are used. "
            "From %s to %s it lists %s, but by way of other nodes it is %s.",
            shown(names[one]),
            shown(names[other]),
            from_ticks(listed[one, other]),
            from_ticks(listed[one, other] - gain[one, other]),
        )
