"""The warehouse's own plan, in any of the forms that a comparison takes."""

import logging
import os

from bpc.comparison.batch_table import read_batch_table
from bpc.methods.initial import GivenPlan, InitialPlan, read_start
from bpc.plans.plan_file import read_plan
from bpc.plans.result import Result
from instances.errors import InputError
from instances.model import Instance
from instances.tables.sources import read_content


def read_current(instance: Instance, current: InitialPlan) -> Result | GivenPlan:
    """A valid plan as it is walked, or else batches that have yet to be routed."""
    file = current if isinstance(current, str | os.PathLike) else None
    if file is not None:
        content = read_content(file)
        is_plan = isinstance(content, str) and content.lstrip().startswith("{")
        current = read_plan(file) if is_plan else read_batch_table(instance, content, file)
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
