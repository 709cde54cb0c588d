"""What was made of a wave's files, for people and for programs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from bpc.report.left_out import left_out_of
from bpc.report.places import in_brief
from bpc.report.summary import shortage_summary
from bpc.report.text import count, number, printable, table
from instances.cart_limits import FURTHER, measure_meant
from instances.demand import demand_by_sku, ordered_locations, short_skus
from instances.errors import listing, shown
from instances.location import described, shown_place
from instances.model import Instance
from instances.paperwork import LeftOut
from instances.tables.understanding import TableRead, Understanding
from instances.values import from_ticks, to_ticks

FORMAT = 1
_EXAMPLES = 3
_MOST_REASONS, _MOST_LINES = 20, 8


def inspection_text(understood: Understanding) -> str:
    instance = understood.instance
    parts = [tables_text(understood.tables), _left_out_text(left_out_of(instance))]
    parts.append("\n".join(map(printable, _wave_lines(instance))))
    if short_skus(instance):
        parts.append(f"No plan can pick all orders.\n{shortage_summary(instance)}")
    return "\n\n".join(filter(None, parts))


def inspection_to_dict(understood: Understanding) -> dict[str, Any]:
    instance = understood.instance
    return {
        "format": FORMAT,
        "name": instance.name,
        "tables": _tables(understood.tables),
        "left_out": [row._asdict() for row in left_out_of(instance)],
        "totals": _totals(instance),
        "limits": {name.removeprefix(FURTHER): most for name, most in instance.limits.items()},
        "short_skus": short_skus(instance),
        "warnings": list(understood.warnings),
        "error": None,
    }


def failure_to_dict(tables: Sequence[TableRead], error: Exception) -> dict[str, Any]:
    return {"format": FORMAT, "tables": _tables(tables), "error": str(error)}


def tables_text(tables: Sequence[TableRead]) -> str:
    return "\n\n".join(map(_table_text, tables))


def _tables(tables: Sequence[TableRead]) -> list[dict[str, Any]]:
    return [
        read._asdict()
        | {
            "columns": [
                {"heading": name, "roles": list(roles or ())} for name, roles in read.columns
            ]
        }
        for read in tables
    ]


def _table_text(read: TableRead) -> str:
    sheet = f", sheet {shown(read.sheet)}" if read.sheet else ""
    holds = f"{count(read.rows, 'row')} of {read.holds}, " if read.holds else ""
    title = printable(f"{read.file}{sheet}: {holds}headed on line {read.header_line}")
    headers = "column", "read as"
    rows = [(heading, ", ".join(roles or ["ignored"])) for heading, roles in read.columns]
    lines = table(headers, rows, left=headers).splitlines()[1:]
    return "\n  ".join([title, *lines])


def _left_out_text(rows: Sequence[LeftOut]) -> str:
    lines: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row in rows:
        lines[row.file, row.reason].append(str(row.line))
    reasons = [
        printable(f"{file}, line{'s' * (len(own) > 1)} {listing(own, _MOST_LINES)}: {reason}")
        for (file, reason), own in lines.items()
    ]
    if len(reasons) > _MOST_REASONS:
        reasons[_MOST_REASONS:] = ["... and others, which --json lists."]
    return "\n  ".join([f"Left out: {count(len(rows), 'row')}", *reasons]) if rows else ""


def _totals(instance: Instance) -> dict[str, Any]:
    orders = instance.orders
    return {
        "orders": len(orders),
        "lines": sum(len(order.lines) for order in orders),
        "items": sum(order.items for order in orders),
        "skus": len(demand_by_sku(instance)),
        "weight": from_ticks(sum(to_ticks(order.weight) for order in orders)),
        "volume": from_ticks(sum(to_ticks(order.volume) for order in orders)),
        "bins": len({(at.bin, at.place) for at in instance.locations}),
        "groups": len({order.group for order in orders}),
    }


def _wave_lines(instance: Instance) -> Iterator[str]:
    totals = _totals(instance)
    sizes = [count(totals[f"{what}s"], what) for what in ("order", "line", "item")]
    sizes.append(count(totals["skus"], "SKU"))
    if totals["weight"] != totals["items"]:
        sizes.append(f"weight {number(totals['weight'])}")
    if totals["volume"]:
        sizes.append(f"volume {number(totals['volume'])}")
    yield f"Wave {shown(instance.name)}: {', '.join(sizes)}"
    if totals["groups"] > 1:
        groups = Counter(order.group for order in instance.orders).most_common()
        named = [f"{shown(group)} ({count(orders, 'order')})" for group, orders in groups]
        yield f"Groups: {listing(named, _MOST_LINES)}"
    yield f"A cart takes: {', '.join(_limits(instance)) or 'all orders'}"
    yield f"Floor: {in_brief(instance.layout)}, with {count(totals['bins'], 'bin')}, such as"
    bins = list({at.bin: at for at in ordered_locations(instance)}.values())
    for at in bins[:: -(-len(bins) // _EXAMPLES)]:
        stock = "" if at.stock is None else f", stock {number(at.stock)}"
        yield f"  {described(at)} at {shown_place(at.place)}{stock}"


def _limits(instance: Instance) -> Iterator[str]:
    names = {"capacity": "weight", "max_orders": "boxes" if instance.boxes else "orders"}
    for field, most in instance.limits.items():
        meant = measure_meant(field, instance.orders)
        name = names.get(meant) or meant.removeprefix("max_").removeprefix(FURTHER)
        yield f"{name} {number(most)}"
