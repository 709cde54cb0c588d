"""What the searches know of a wave. Orders are indices, and everything is in minutes."""

import math
from collections.abc import Sequence

import numpy as np

from instances.model import Instance
from instances.shift import Fleet, Shift
from pricing.kernels.arrays import Floats
from pricing.kernels.compilation import inlined
from pricing.kernels.records import Record


class Problem(Record):
    """`x` and `y` are minutes of driving from the warehouse, which is their last entry."""

    picking: Floats
    due: Floats
    x: Floats
    y: Floats
    pickers: int
    vehicles: int
    loading: float
    unloading: float
    tour_limit: float


def problem_of(instance: Instance, shift: Shift, fleet: Fleet, picking: Sequence[float]) -> Problem:
    orders = instance.orders
    points = np.array([*(order.customer for order in orders), fleet.warehouse], float)
    x, y = ((points - fleet.warehouse) / fleet.speed).T
    # The searches subtract due dates from each other, so these must be finite.
    never = sum(picking) + len(orders) * fleet.tour_limit + max(0, *(at.due or 0 for at in orders))
    return Problem(
        np.array(picking, float),
        np.array([never if order.due is None else order.due for order in orders], float),
        x.copy(),
        y.copy(),
        min(shift.pickers, len(orders)),  # any more would stand idle
        min(fleet.vehicles, len(orders)),
        fleet.loading_time,
        fleet.unloading_time,
        fleet.tour_limit + 1e-8,  # rounding must not rule out a trip that takes just the limit
    )


@inlined
def drive(problem: Problem, origin: int, target: int) -> float:
    across, along = problem.x[origin] - problem.x[target], problem.y[origin] - problem.y[target]
    return math.sqrt(across * across + along * along)


@inlined
def least_gain(tardiness: float) -> float:
    """Less than this may be rounding, and taking it could make a descent cycle."""
    return 1e-7 + 1e-11 * tardiness
