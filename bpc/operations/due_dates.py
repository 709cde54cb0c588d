"""An order without a due date is never late."""

import logging
import math

from instances.model import Instance


def due_by_id(instance: Instance) -> dict[str, float]:
    return {at.id: math.inf if at.due is None else float(at.due) for at in instance.orders}


def warn_if_undated(instance: Instance) -> None:
    if all(order.due is None for order in instance.orders):
        logging.getLogger(__name__).warning(
            "No order has a due date, so none can be late. A table gives them in a column 'due'."
        )
