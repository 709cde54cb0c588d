"""The rows of the user's tables that are not picked, or only in part."""

from collections import Counter

from instances.model import Instance
from instances.paperwork import LeftOut

LEFT_OUT_COLUMNS = ("file", "input_row", "order", "sku", "quantity", "reason")
_MOST_SHOWN = 200


def left_out_of(instance: Instance) -> tuple[LeftOut, ...]:
    return instance.paperwork.left_out if instance.paperwork else ()


def left_out_in_brief(instance: Instance) -> list[LeftOut]:
    """Rare reasons first, so that the many rows of a filter do not bury a shortage."""
    rows = left_out_of(instance)
    frequency = Counter(row.reason for row in rows)
    return sorted(rows, key=lambda row: frequency[row.reason])[:_MOST_SHOWN]
