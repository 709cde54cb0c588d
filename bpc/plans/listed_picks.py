"""The picks that a warehouse's table of batches lists: their bins, quantities and sequence."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from instances.tables.columns import USUAL, Columns, ranks_of
from instances.tables.faults import Faults
from instances.tables.numbers import Numbers
from instances.tables.table import Table

OWN_HEADINGS = ["batch", "stop", "bin", "x", "y", "sku", "quantity", "order", "box"]
"""Our own pick lists begin with these. The user's columns that follow may have any name."""

_PICKED = "picked qtypicked pickedqty quantitypicked pickedquantity qtydone qtyhandled istmenge"
_STEPS = "stop stopno stopnumber step stepno stopp schritt pickorder pickno picknumber"


class ListedPick(NamedTuple):
    """What the row does not say is empty or None."""

    line: int
    order: str
    sku: str
    bin: str
    quantity: float | None
    turn: float | None


class _PickColumns(Columns):
    ranks = ranks_of(
        {
            "sku": USUAL["sku"],
            "bin": (*USUAL["bin"], "frombin fromlocation sourcebin sourcelocation picklocation"),
            "picked": (_PICKED,),
            "quantity": USUAL["quantity"],
            "sequence": (_STEPS, *USUAL["sequence"]),
        }
    )

    def find(self, headings: Sequence[str]) -> dict[str, list[int]]:
        if list(headings[: len(OWN_HEADINGS)]) == OWN_HEADINGS:
            return {role: [headings.index(role)] for role in ("sku", "bin", "quantity")}
        roles = super().find(headings)
        if picked := roles.pop("picked", None):  # it goes before the quantity ordered
            roles["quantity"] = picked
        return roles

    def passed_over(self, headings: Sequence[str], role: str) -> list[int]:
        return []  # a wrong column shows, since its picks do not fit the wave

    def how_to_settle(self, role: str) -> str:
        return "Rename one"


def listed_picks(batch_table: Table, orders: Sequence[str]) -> list[ListedPick]:
    """One for each row, or none if the table tells neither bins nor a sequence of SKUs."""
    table = copy(batch_table)
    table.columns, table.faults = _PickColumns(), Faults()
    roles = table.roles = table.columns.find(table.headings)
    if "bin" not in roles and not {"sku", "sequence"} <= roles.keys():
        return []
    numbers, blank = Numbers(table, None), [None] * len(orders)
    skus, bins = (table.texts(r) if r in roles else [""] * len(orders) for r in ("sku", "bin"))
    quantities, turns = (
        [
            None if amount is None else float(amount)
            for amount in (numbers.amounts(role, may_be_empty=True) if role in roles else blank)
        ]
        for role in ("quantity", "sequence")
    )
    table.faults.raise_any()
    if not any(bins) and all(turn is None for turn in turns):
        return []
    return list(map(ListedPick, table.lines, orders, skus, bins, quantities, turns))
