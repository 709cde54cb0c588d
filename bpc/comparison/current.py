"""The warehouse's own plan, in any of the forms that a comparison takes."""

import logging
import os

from bpc.methods.given_file import read_given
from bpc.methods.initial import GivenPlan, InitialPlan, read_start
from bpc.plans.result import Result
from instances.errors import InputError
from instances.model import Instance


def read_current(instance: Instance, current: InitialPlan) -> Result | GivenPlan:
    """A valid plan as it is walked, or else batches that have yet to be routed."""
    file = current if isinstance(current, str | os.PathLike) else None
    if file is not None:
        current = read_given(instance, file)
    try:
        start = read_start(instance, current)
    except InputError as error:
        raise InputError(error.message.replace("initial", "current", 1), file) from None
    if not isinstance(current, Result):
        return start
    if start.walked is not None and current.parking is None:
        return Result("feasible", current.policy, current.cost, None, 0.0, current.batches)
    logging.getLogger(__name__).warning(
        "The current plan's tours do not fit this instance, so its batches are routed anew."
    )
    return GivenPlan(start.batches, None)
