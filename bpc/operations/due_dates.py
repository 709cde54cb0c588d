"""An order without a due date is never late."""

import logging
import math

from instances.errors import InputError
from instances.model import Instance


def due_by_id(instance: Instance) -> dict[str, float]:
    return {at.id: math.inf if at.due is None else float(at.due) for at in instance.orders}


def check_due_dates(instance: Instance) -> None:
    """Due dates that could not be read must not pass for none."""
    if any(order.due is not None for order in instance.orders):
        return
    if instance.paperwork and instance.paperwork.due_fault:
        raise InputError(*instance.paperwork.due_fault)
    logging.getLogger(__name__).warning(
        "No order has a due date, so none can be late. A table gives them in a column 'due'."
    )
