"""Headings that shop and ERP systems export, and that mean a role only for want of a plainer one.

All are written as `plain` leaves them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

# Odoo heads the fields of an order's lines "Order Lines/Product".
LINE_PREFIX = re.compile(
    r"(order[ _]?lines?|(detailed )?operations|stock moves[\w ]*|move_\w+"
    r"|auftrags(zeil|position)en) ?/",
    re.IGNORECASE,
)
_ERPNEXT_LINES = re.compile(r"\((.* )?items?\)$", re.IGNORECASE)
_FURTHER_NAMES = {
    "order": "orderreference ordername amazonorderid sourceno documentno salesordername "
    "auftragsreferenz belegnr belegnummer sourcedocument",
    "sku": "internalreference defaultcode internereferenz",
    "date": "createdat purchasedate dateorderdate dateorder transactiondate",
    "bin": "itemwarehouselocation itemlocation warehouselocation originallocation "
    "lagerplatzcode sourcelocation",
}
_STOCK_NAMES = (
    "actualqty actualquantity balanceqty quantity qty menge pcs pieces anzahl stueck stk "
    "stueckzahl units quantitybase qtybase inventoriedquantity inventoryquantityautoapply"
)


def is_by_first_lines(headings: Sequence[str]) -> bool:
    """Whether this is an export that gives an order's own fields on its first line only."""
    return any(map(is_of_lines, headings))


def is_of_lines(heading: str) -> bool:
    """Whether such an export marks the column as a field of the lines."""
    is_marked = LINE_PREFIX.match(heading) or _ERPNEXT_LINES.search(heading)
    return bool(is_marked) or heading.casefold().startswith("lineitem")


def further_names(
    headings: Sequence[str], keys: Sequence[str], roles: Mapping[str, object]
) -> Iterator[tuple[str, str]]:
    """Roles with a name each, the best first. `roles` grows as the caller takes them."""
    for role, names in _FURTHER_NAMES.items():
        yield from ((role, name) for name in names.split())
    if "sku" in roles and is_by_first_lines(headings):
        yield from (("order", name) for name in ("name", "id", "reference"))
    if {"documentno", "belegnr"} & set(keys):  # Business Central's sales lines
        yield from (("sku", name) for name in ("no", "nr"))
    if "order" in roles or "bin" in roles:
        yield "sku", "reference"
    if "sku" in roles and "order" not in roles:
        yield from (("stock", name) for name in _STOCK_NAMES.split())
        yield "lot", "batch"  # among orders, it is the batch in which they were picked
