"""Shares each pick out among the rows that ordered it and the lots that its bin holds.

A plan has one pick for each order, SKU and bin. Amounts are in ticks here, so fractions add up.
"""

import math
from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bpc.plans.result import Pick
from instances.packing import order_of
from instances.paperwork import Fields, Paperwork, Row
from instances.values import from_ticks, to_ticks


class Share(NamedTuple):
    quantity: float
    row: Row | None = None
    """None for what the paperwork does not account for."""
    lot: Fields = ()


@dataclass(slots=True)
class _OpenRow:
    row: Row
    left: int


@dataclass(slots=True)
class _OpenLot:
    fields: Fields
    left: float


def shares_of(
    paperwork: Paperwork | None, picks: Sequence[Pick], in_turn: Container[tuple[str, str]] = ()
) -> list[list[Share]]:
    """For each of the wave's picks. Earlier picks get the earlier lots of a bin.

    A row gets the lot that it names first, unless its SKU and bin are among `in_turn`.
    """
    if paperwork is None:
        return [[Share(pick.quantity)] for pick in picks]
    lots: dict[tuple[str, str], deque[_OpenLot]] = defaultdict(deque)
    for sku, name, stock, fields in paperwork.lots:
        if stock is None or stock > 0:
            lots[sku, name].append(_OpenLot(fields, math.inf if stock is None else to_ticks(stock)))
    parts: list[list[tuple[Row | None, int, dict[Fields, int]]]] = []
    for pick, of_rows in zip(picks, _among_rows(paperwork.rows, picks), strict=True):
        key = pick.sku, pick.bin
        free = () if key in in_turn else lots[key]
        parts.append([(row, wanted, _from_named(free, row, wanted)) for row, wanted in of_rows])
    return [
        [
            Share(from_ticks(ticks), row, lot)
            for row, wanted, named in of_pick
            for lot, ticks in _from_lots(lots[pick.sku, pick.bin], wanted, named).items()
        ]
        for pick, of_pick in zip(picks, parts, strict=True)
    ]


def _among_rows(
    rows: Iterable[Row], picks: Sequence[Pick]
) -> Iterator[list[tuple[Row | None, int]]]:
    queues: dict[tuple[str, str, str], deque[_OpenRow]] = defaultdict(deque)
    for row in rows:
        queues[row.order, row.sku, row.kept_bin].append(_OpenRow(row, to_ticks(row.quantity)))
    orders = {order for order, _, _ in queues}
    for pick in picks:
        order = pick.order if pick.order in orders else order_of(pick.order)  # it is a box
        wanted = to_ticks(pick.quantity)
        parts: list[tuple[Row | None, int]] = []
        for kept_bin in pick.bin, "":
            queue = queues.get((order, pick.sku, kept_bin))
            while wanted and queue:
                first = queue[0]
                if ticks := min(wanted, first.left):
                    parts.append((first.row, ticks))
                wanted, first.left = wanted - ticks, first.left - ticks
                if not first.left:
                    queue.popleft()
        yield [*parts, (None, wanted)] if wanted else parts


def _from_named(lots: Iterable[_OpenLot], row: Row | None, wanted: int) -> dict[Fields, int]:
    taken: dict[Fields, int] = {}
    name = dict(row.fields).get("lot") if row else None
    for lot in lots if name else ():
        if ("lot", name) in lot.fields and (ticks := int(min(wanted, lot.left))):
            taken[lot.fields] = taken.get(lot.fields, 0) + ticks
            wanted, lot.left = wanted - ticks, lot.left - ticks
    return taken


def _from_lots(lots: deque[_OpenLot], wanted: int, named: dict[Fields, int]) -> dict[Fields, int]:
    """Adds the rest to what is named. Lots that the picker cannot tell apart count as one."""
    taken, wanted = dict(named), wanted - sum(named.values())
    while wanted:
        lot = lots[0] if lots else _OpenLot((), math.inf)
        if ticks := int(min(wanted, lot.left)):
            taken[lot.fields] = taken.get(lot.fields, 0) + ticks
        wanted, lot.left = wanted - ticks, lot.left - ticks
        if not lot.left:
            lots.popleft()
    return taken
