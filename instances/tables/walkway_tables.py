"""A floor from a table of its walkways, and one of its nodes."""

import re
from collections.abc import Sequence
from typing import Any

from instances.errors import InputError, in_file, listing, shown
from instances.floors.from_python import walkways_between
from instances.floors.walkways import Walkways
from instances.size_limits import NODES, WALKWAYS, SizeLimit
from instances.tables.columns import USUAL, Columns, ranks_of
from instances.tables.faults import Faults
from instances.tables.numbers import Numbers
from instances.tables.sources import only, read_content, tables_in
from instances.tables.table import BadCellError, Table

_YES = ("yes", "y", "true", "1", "x", "ja", "j", "wahr")
_NO = ("no", "n", "false", "0", "", "-", "nein", "falsch")


class _FloorColumns(Columns):
    """The option --column is for orders and locations, so the remedy here is to rename."""

    def how_to_choose(self, role: str, heading: str) -> str:
        return "rename or remove the column that is not meant"

    def called(self, role: str) -> str:
        return f"the '{role}' node" if role in ("from", "to") else f"the {role}"

    def how_to_name(self, role: str) -> str:
        return f"Give it the heading {shown(role)}"

    def how_to_settle(self, role: str) -> str:
        return "Rename one"


class _WalkwayColumns(_FloorColumns):
    ranks = ranks_of(
        {
            "from": ("fromnode startnode nodefrom node1 source origin von vonknoten", "start"),
            "to": ("tonode endnode nodeto node2 target destination nach nachknoten bis", "end"),
            "length": ("distance dist laenge distanz entfernung strecke", "weight cost"),
            "one_way": ("isoneway directed einbahn einbahnstrasse",),
        }
    )


class _NodeColumns(_FloorColumns):
    ranks = ranks_of(
        {
            **{role: USUAL[role] for role in ("x", "y", "point")},
            "node": (*USUAL["node"], "name id label"),
            "floor": (*USUAL["floor"], "level ebene"),
        }
    )


def read_walkways(
    file: str,
    nodes_file: str | None,
    depot: object,
    end: object,
    decimal: str | None,
    code_page: str | None,
) -> Walkways:
    """Errors about the depot and the end name no file."""
    faults, nodes = Faults(), list[tuple[Any, ...]]()
    table = _table(file, _WalkwayColumns(), ("from", "to"), WALKWAYS, faults, code_page)
    tables, ways = {"walkways": table}, _walkways(table, Numbers(table, decimal))
    if nodes_file:
        table = _table(nodes_file, _NodeColumns(), ("node",), NODES, faults, code_page)
        tables["nodes"], nodes = table, _nodes(table, Numbers(table, decimal))
    elif "length" not in table.roles:
        raise table.lacks("length", ", or name a table of nodes with x and y in the layout file")
    faults.raise_any()
    try:
        return walkways_between(ways, nodes, depot, end)
    except InputError as error:
        match error.field:
            case (str(part), int(index), *_) if part in tables:
                raise tables[part].source.error(error.message, tables[part].lines[index]) from None
            case (str(part),) if part in tables:
                raise tables[part].source.error(error.message) from None
        raise


def _table(
    file: str,
    columns: Columns,
    keys: Sequence[str],
    limit: SizeLimit,
    faults: Faults,
    code_page: str | None,
) -> Table:
    tables = tables_in(read_content(file), file, columns, faults, code_page)
    table = only([each for each in tables if each.roles.keys() >= set(keys)], limit.what)
    if table is None:
        best = max(tables, key=lambda each: len(each.roles))
        raise best.lacks(next(key for key in keys if key not in best.roles))
    table.load([*keys, "x", "point"])
    if not table.rows:
        faults.raise_any()
        raise table.source.error(
            f"no rows follow the header. List the {limit.what}.", table.header_line
        )
    with in_file(file):
        limit.check(len(table.rows), table.lines[: limit.most + 1][-1])
    return table


def _walkways(table: Table, numbers: Numbers) -> list[tuple[Any, ...]]:
    count, roles = len(table.rows), table.roles
    lengths = numbers.coordinates("length", may_be_empty=True) if "length" in roles else None
    one_way = table.values("one_way", _is_yes) if "one_way" in roles else None
    _point_out(table, "length", "", "each walkway is a straight line")
    _point_out(table, "one_way", "way|dir|richtung|bahn", "all walkways lead both ways")
    columns = table.ids("from"), table.ids("to"), lengths or [None] * count
    return list(zip(*columns, one_way or [False] * count, strict=True))


def _nodes(table: Table, numbers: Numbers) -> list[tuple[Any, ...]]:
    points: Sequence[tuple[float | None, float | None] | None]
    if "point" in table.roles and not {"x", "y"} <= table.roles.keys():
        points = numbers.points()
    else:
        points = list(zip(numbers.coordinates("x"), numbers.coordinates("y"), strict=True))
    floors = table.floors() if "floor" in table.roles else None
    rows = zip(table.ids("node"), points, floors or [None] * len(points), strict=True)
    return [(name, *(point or (None, None)), floor) for name, point, floor in rows]


def _is_yes(text: str) -> bool:
    if (word := re.sub(r"[.,]0+$", "", text.casefold())) not in (*_YES, *_NO):
        raise BadCellError(
            f"is {shown(text)}. Write yes if it leads only from 'from' to 'to', and otherwise no."
        )
    return word in _YES


def _point_out(table: Table, role: str, looks: str, effect: str) -> None:
    likely = [shown(name) for name in table.unknown_headings() if re.search(looks, name, re.I)]
    if likely and role not in table.roles:
        table.source.warn(
            f"no column is read as {role}, so {effect}. If it is among {listing(likely)}, "
            f"rename it to {role}.",
            table.header_line,
        )
