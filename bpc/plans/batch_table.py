"""A warehouse's plan as a table: a column of orders, and one that names each order's batch."""

import math
import os
import re
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from bpc.plans.listed_picks import OWN_HEADINGS, ListedPick, listed_picks
from instances.cart_limits import overloads
from instances.errors import InputError, listing, shown
from instances.files import FilePath
from instances.model import Instance
from instances.tables import delimited, workbook
from instances.tables.columns import Columns, plain
from instances.tables.encoding import settled_text
from instances.tables.faults import Faults, Source
from instances.tables.sources import Content
from instances.tables.table import Table

# Beside a cart, which makes many tours, the batch or the tour is meant.
_BATCH_NAMES = ("batch", "tour", "picklist", "pickliste", "trip", "cart", "wagen")
_ENDINGS = ("", "id", "no", "nr", "num", "number", "nummer")
_PART = re.compile(r"(.+?)/+\d+")  # of an order that was split to fit the cart


class _Columns(Columns):
    def find(self, headings: Sequence[str]) -> dict[str, list[int]]:
        if list(headings[: len(OWN_HEADINGS)]) == OWN_HEADINGS:
            return {role: [headings.index(role)] for role in ("order", "batch")}
        roles = {role: at for role, at in super().find(headings).items() if role == "order"}
        for name in _BATCH_NAMES:
            forms = {name + ending for ending in _ENDINGS}
            if found := [at for at, heading in enumerate(headings) if plain(heading) in forms]:
                return roles | {"batch": found}
        return roles

    def passed_over(self, headings: Sequence[str], role: str) -> list[int]:
        is_own = list(headings[: len(OWN_HEADINGS)]) == OWN_HEADINGS
        return [] if is_own else super().passed_over(headings, role)

    def how_to_choose(self, role: str, heading: str) -> str:
        return "rename or remove the column that is not meant"


@dataclass(frozen=True)
class BatchTable:
    batches: list[list[str]]
    rows: Table
    """Those of the wave's orders."""
    orders: list[str]
    """By row."""

    def picks(self) -> list[list[ListedPick]]:
        """By batch, in walking order. Rows without a number in the sequence come last."""
        if not (listed := listed_picks(self.rows, self.orders)):
            return []
        picks: list[list[ListedPick]] = [[] for _ in self.batches]
        of_order = {id: own for own, ids in zip(picks, self.batches, strict=True) for id in ids}
        for pick in sorted(listed, key=lambda pick: math.inf if pick.turn is None else pick.turn):
            if pick.order not in of_order:
                message = f"order {shown(pick.order)} is split, and the row names no part of it."
                raise InputError(message, line=pick.line)
            of_order[pick.order].append(pick)
        return picks


def listed_contents(content: Content, path: FilePath) -> list[ListedPick]:
    """What the table has for each order, or for each box, whatever the wave."""
    table = _find_table(content, os.fspath(path), faults := Faults())
    table.load()
    names = [id or "" for id in table.ids("order")]
    faults.raise_any()
    return listed_picks(table, names)


def read_batch_table(instance: Instance, content: Content, path: FilePath) -> BatchTable:
    """An order may have many rows, as in a pick list, if they agree."""
    table = _find_table(content, os.fspath(path), faults := Faults())
    table.load()
    orders, source = {order.id: order for order in instance.orders}, table.source
    parts_of = _parts_of(orders)
    known = orders.keys() | parts_of.keys()
    names = [unmarked(id, known) for id in table.ids("order")]
    rows = zip(names, table.lines, strict=True)
    foreign = [(id, line) for id, line in rows if id and id not in known]
    table, names = table.where(id in known for id in names), [id for id in names if id in known]
    batch_of: dict[str, tuple[str, int]] = {}
    whole: dict[str, None] = {}
    for id, batch, line in zip(names, table.ids("batch"), table.lines, strict=True):
        if batch is None:
            continue
        if id not in orders:
            whole[id] = None
        elif (first := batch_of.setdefault(id, (batch, line)))[0] != batch:
            message = (
                f"order {shown(id)} is in batch {shown(batch)}, but line {first[1]} has it in "
                f"{shown(first[0])}. Put each order into one batch."
            )
            faults.add(source, line, "twice", message, shown(id))
    batches: dict[str, list[str]] = {}
    for id, (batch, _) in batch_of.items():
        batches.setdefault(batch, []).append(id)
    for batch, ids in batches.items():
        for fault in overloads(instance.limits, map(orders.__getitem__, ids)):
            message = f"batch {shown(batch)} {fault}. Split it, or raise the limit."
            faults.add(source, batch_of[ids[0]][1], "overload", message, shown(batch))
    alone = [part for id in whole for part in parts_of[id] if part not in batch_of]
    planned = {*batch_of, *alone}
    missing = [shown(id) for id in orders if id not in planned]
    others = dict.fromkeys(shown(id) for id, _ in foreign)
    if len(others) <= len(missing):  # mistyped ids, rather than the export of a longer period
        for id, line in foreign:
            message = f"order {shown(id)} is not in the wave. Correct the id, or remove the row."
            faults.add(source, line, "unknown", message, shown(id))
    faults.raise_any()
    if missing:
        raise source.error(
            f"these orders have no batch: {listing(missing, 10)}. "
            "Add a row for each, or choose the plan's day with --date."
        )
    if others:
        source.warn(
            f"orders that are not in the wave are left out: {listing(list(others), 5)}.",
            foreign[0][1],
        )
    if alone:
        source.warn(
            f"order {listing(list(map(shown, whole)), 10)} is split to fit the cart, so each part "
            f"counts as a tour of its own. To batch the parts, list them, as {shown(alone[0])}."
        )
    return BatchTable([*batches.values(), *([part] for part in alone)], table, names)


def _parts_of(ids: Iterable[str]) -> dict[str, list[str]]:
    parts: dict[str, list[str]] = {}
    for id in ids:
        if part := _PART.fullmatch(id):
            parts.setdefault(part[1], []).append(id)
    return {id: listed for id, listed in parts.items() if len(listed) > 1}


def unmarked(id: str | None, known: Container[str]) -> str:
    """Without the apostrophe that marks it as text, as our pick lists do."""
    text = id or ""
    return text[1:] if text not in known and text[:1] == "'" and text[1:] in known else text


def _find_table(content: Content, file: str, faults: Faults) -> Table:
    columns = _Columns()
    if isinstance(content, str):
        text = settled_text(content, Source(file), None, can_state=False)
        sheets = [delimited.read_sheet(text, Source(file), columns)]
    else:
        sheets = workbook.read_sheets(content, file)
    tables = [Table(sheet, columns, faults) for sheet in sheets]
    complete = [table for table in tables if len(table.roles) == 2]
    if not complete:
        raise InputError(
            "there are no columns for order and batch. Head them 'order' and 'batch'.",
            file,
            tables[0].header_line if tables else None,
        )
    if len(complete) > 1:
        names = listing([shown(table.source.sheet) for table in complete])
        raise InputError(f"the sheets {names} could each hold the plan. Hide all but one.", file)
    (table,) = complete
    for role, indices in table.roles.items():
        if len(indices) > 1:
            names = listing([shown(table.headings[index]) for index in indices])
            message = f"the columns {names} could each be the {role}. Rename all but one."
            raise table.source.error(message, table.header_line)
    return table
