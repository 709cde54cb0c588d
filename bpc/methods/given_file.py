"""The file in which a user gives a plan: one that was saved, or a table of orders and batches."""

import logging
from collections import defaultdict
from pathlib import Path

from bpc.checker.check import find_faults
from bpc.plans.as_picked import AS_PICKED, plan_as_picked
from bpc.plans.batch_table import listed_contents, read_batch_table, unmarked
from bpc.plans.plan_file import plan_and_gap_in
from bpc.plans.result import Batch, Pick, Result
from instances.errors import InputError
from instances.files import FilePath, warn_unless_western
from instances.model import Instance
from instances.packing import order_of
from instances.size_limits import RESULT_BYTES
from instances.tables.sources import Content, read_content
from instances.values import from_ticks, to_ticks


def read_given(instance: Instance, file: FilePath) -> Result | list[list[str]]:
    """Of a table, the plan as picked if it lists picks that fit, or else its batches."""
    content = read_content(file, RESULT_BYTES)
    if plan := _saved_plan(content, file):
        return plan
    table = read_batch_table(instance, content, file)
    try:
        plan = plan_as_picked(instance, table)
        if plan and (faults := find_faults(instance, plan, None)):
            raise InputError(f"{faults[0]}.")
    except InputError as misfit:
        cause = misfit.message.partition("\n")[0]
        message = (
            f"{cause} The table's picks do not fit this wave, so only its batches are used: "
            "their bins and routes are chosen anew."
        )
        logging.getLogger(__name__).warning("%s", InputError(message, file, misfit.line))
        return table.batches
    return plan or table.batches


def read_packing(instance: Instance, file: FilePath) -> Result | None:
    """A plan that tells at least what lies in each box, unless the file has only their names."""
    content = read_content(file, RESULT_BYTES)
    if plan := _saved_plan(content, file):
        return plan
    rows = listed_contents(content, file)
    if not rows or not all(row.sku and row.quantity for row in rows):
        return None
    ids, picks = {order.id for order in instance.orders}, defaultdict(list)
    for row in rows:
        box = unmarked(order_of(row.order), ids) + row.order.removeprefix(order_of(row.order))
        sku, units = unmarked(row.sku, instance.locations_of), to_ticks(row.quantity or 0)
        picks[box].append(Pick(box, sku, row.bin, None, None, from_ticks(units)))
    boxes = tuple(Batch((box,), 0, tuple(own), ()) for box, own in picks.items())
    return Result("feasible", AS_PICKED, 0, None, 0.0, boxes)


def _saved_plan(content: Content, file: FilePath) -> Result | None:
    is_json = Path(file).suffix.lower() == ".json"
    if isinstance(content, str) and (is_json or content.lstrip().startswith("{")):
        warn_unless_western(content, file)
        return plan_and_gap_in(content, file)[0]
    return None
