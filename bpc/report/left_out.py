"""The rows of the user's tables that are not picked, or only in part."""

from instances.model import Instance
from instances.paperwork import LeftOut

LEFT_OUT_COLUMNS = ("file", "input_row", "order", "sku", "quantity", "reason")


def left_out_of(instance: Instance) -> tuple[LeftOut, ...]:
    return instance.paperwork.left_out if instance.paperwork else ()
