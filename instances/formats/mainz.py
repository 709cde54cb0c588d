"""The text format of the Mainz benchmarks (Heßler & Irnich), for batching and for single tours."""

import re
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal

from instances.errors import InputError, shown, suggestion
from instances.formats.fields import COPY_AGAIN, Lines, Value, blame, blame_orders, ends_its_line
from instances.model import Instance, Layout, Location, Order
from instances.size_limits import (
    AISLES,
    CROSS_AISLES,
    JUNCTIONS,
    LOCATIONS,
    ORDER_LINES,
    ORDERS,
    SizeLimit,
)
from instances.values import MAX_COORDINATE, as_capacity

DESCRIPTION = "a Mainz benchmark file ('KEY : value' headers)"

_HEADERS = (
    "NAME",
    "TYPE",
    "COMMENT",
    "PICKER_CAPACITY",
    "LAYOUT",
    "NUM_AISLES",
    "NUM_CELLS",
    "DEPOT_AISLE",
    "DEPOT_LOCATION",
    "DISTANCE_AISLE_TO_AISLE",
    "DISTANCE_CELL_TO_CELL",
    "DISTANCE_TOP_TO_CELL",
    "DISTANCE_BOTTOM_TO_CELL",
    "DISTANCE_TOP_OR_BOTTOM_TO_DEPOT",
)
_HEADER_LINE = re.compile(
    rf"^[^\S\n]*({'|'.join(_HEADERS)})[^\S\n]*:", re.IGNORECASE | re.MULTILINE
)
_EOF_LINE = re.compile(r"^[^\S\n]*EOF[^\S\n]*$", re.IGNORECASE | re.MULTILINE)


def recognises(text: str) -> bool:
    return _HEADER_LINE.search(text) is not None


def parse(text: str, capacity: float | None, blocks: int = 1) -> Instance:
    lines = _Lines(text)
    header = _read_header(lines)
    batching = _is_batching(header["TYPE"])
    if capacity is None and (batching or "PICKER_CAPACITY" in header):
        with blame(header["PICKER_CAPACITY"].line):
            capacity = as_capacity(float(header["PICKER_CAPACITY"].number()))
    grid = _Grid(header, blocks)
    weights = _read_articles(lines)
    locations = _read_skus(lines, grid, weights, limited_stock=not batching)
    orders, order_lines = _read_orders(lines, weights, {each.sku for each in locations}, batching)
    lines.finish()
    name = header["NAME"].text if "NAME" in header else ""
    with blame_orders(order_lines):
        return Instance(grid.layout, locations, orders, capacity, name)


class _Header(dict[str, Value]):
    end = 1

    def __missing__(self, key: str) -> Value:
        raise InputError(f"the header has no {key}. Add the line '{key} : ...'.", line=self.end)


class _Lines(Lines):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._counts: dict[str, Value] = {}  # the latest of each key in this section
        # The counts reveal missing lines, but only EOF or a line end shows that the last number
        # has all its digits.
        if not ends_its_line(text) and not _EOF_LINE.search(text):
            raise InputError(
                f"the file is cut off in this line. {COPY_AGAIN}, or end it with the line EOF "
                "if it is complete.",
                line=text.rstrip().count("\n") + 1,
            )

    def section(self, name: str) -> None:
        line = self.take(name)
        if line.upper().rstrip(": ") != name:
            raise self._unexpected(name, line)
        self._counts.clear()

    def count(self, key: str, limit: SizeLimit) -> int:
        expected = f"'{key} : ...'"
        line = self.take(expected)
        found, _, text = line.partition(":")
        if found.strip().upper() != key:
            raise self._unexpected(expected, line)
        self._counts[key] = Value(key, text.strip(), self.number)
        return self._counts[key].count(1, limit)

    def record(self, *keys: str, optional: str = "") -> dict[str, Value]:
        """A line of the form `KEY value KEY value ...`."""
        expected = "'" + " ".join(f"{key} ..." for key in keys) + "'"
        line = self.take(expected)
        words = line.split()
        found = tuple(word.upper() for word in words[::2])
        if len(words) % 2 or found not in (keys, (*keys, optional)):
            raise self._unexpected(expected, line)
        return {
            key: Value(key, text, self.number) for key, text in zip(found, words[1::2], strict=True)
        }

    def finish(self) -> None:
        if self.left:
            line = self.take("EOF")
            if line.upper() != "EOF":
                raise self._unexpected("EOF", line)
        if self.left:
            self.take("")
            raise InputError(
                "the text goes on after EOF. Remove it, or give each instance its own file.",
                line=self.number,
            )

    def _unexpected(self, expected: str, line: str) -> InputError:
        counts = (f"{count.key} in line {count.line}" for count in self._counts.values())
        remedy = ", or ".join(["Correct this line", *counts])
        return InputError(f"expected {expected}, found {shown(line)}. {remedy}.", line=self.number)


class _Grid:
    """The layout, and the points of its numbered aisles and cells."""

    def __init__(self, header: _Header, blocks: int) -> None:
        if "LAYOUT" in header:
            header["LAYOUT"].choice("single-block")
        self.aisles = header["NUM_AISLES"].count(1, AISLES)
        self.cells = header["NUM_CELLS"].count(least=1)
        most = min(self.cells, CROSS_AISLES.most - 1, JUNCTIONS.most // self.aisles - 1)
        if blocks > most:
            raise header["NUM_CELLS"].error(
                f", which cannot be cut into {blocks} blocks. Give --blocks of at most {most:,}."
            )
        self._blocks = blocks
        # Decimals, so that only the finished coordinates are rounded.
        self._aisle_gap = header["DISTANCE_AISLE_TO_AISLE"].distance()
        self._cell_gap = header["DISTANCE_CELL_TO_CELL"].distance()
        self._front_gap = header["DISTANCE_BOTTOM_TO_CELL"].distance()
        back_gap = header["DISTANCE_TOP_TO_CELL"].distance()
        offset = header["DISTANCE_TOP_OR_BOTTOM_TO_DEPOT"].distance()
        # Every block keeps the file's distances from its end cells to its cross aisles.
        self._widening = back_gap + self._front_gap - self._cell_gap
        first_places = [-(-block * self.cells // blocks) for block in range(blocks + 1)]
        cross_aisles = [
            place * self._cell_gap + block * self._widening
            for block, place in enumerate(first_places)
        ]
        back = cross_aisles[-1]
        at_top = header["DEPOT_LOCATION"].choice("bottom", "top") == "top"
        depot_x = self.x(header["DEPOT_AISLE"].index(self.aisles))
        try:
            self.layout = Layout(
                aisles=[self.x(aisle) for aisle in range(self.aisles)],
                cross_aisles=map(float, cross_aisles),
                depot=(depot_x, float(back + offset if at_top else -offset)),
            )
        except InputError as error:
            too_many = self.cells > MAX_COORDINATE
            key, extent = {
                "aisles": ("DISTANCE_AISLE_TO_AISLE", "width"),
                "cross_aisles": ("NUM_CELLS" if too_many else "DISTANCE_CELL_TO_CELL", "depth"),
                "depot": ("DISTANCE_TOP_OR_BOTTOM_TO_DEPOT", "depth"),
            }[str(error.field[0])]
            raise header[key].error(
                f", so that the layout's {extent} is zero or above {MAX_COORDINATE:,}. "
                "Correct the distances or the number of aisles and cells."
            ) from None

    def x(self, aisle: int) -> float:
        return float(aisle * self._aisle_gap)

    def y(self, cell: int) -> float:
        """Cell 0 is at the top, and y = 0 at the bottom."""
        place = self.cells - 1 - cell
        block = place * self._blocks // self.cells
        return float(self._front_gap + place * self._cell_gap + block * self._widening)


def _read_header(lines: _Lines) -> _Header:
    header = _Header()
    while (line := lines.take("ARTICLE_SECTION")).upper().rstrip(": ") != "ARTICLE_SECTION":
        key, colon, text = line.partition(":")
        key = key.strip().upper()
        if not colon or key == "NUM_ARTICLES":
            raise InputError(
                f"expected 'KEY : value' or ARTICLE_SECTION, found {shown(line)}. "
                "Correct or remove this line; a remark goes after 'COMMENT :'.",
                line=lines.number,
            )
        if key not in _HEADERS:
            raise InputError(
                f"the header {shown(key)} is unknown. {suggestion(key, _HEADERS)}",
                line=lines.number,
            )
        if key in header and key != "COMMENT":
            raise InputError(
                f"{key} is already given in line {header[key].line}. Keep one of the two.",
                line=lines.number,
            )
        header[key] = Value(key, text.strip(), lines.number)
    header.end = lines.number
    return header


def _is_batching(kind: Value) -> bool:
    if not kind.text.lower().startswith(("order_batching", "single_picker_routing")):
        raise kind.error(", which is not supported. Use Order_batching or Single_picker_routing.")
    return kind.text.lower().startswith("order_batching")


def _read_articles(lines: _Lines) -> dict[str, Decimal]:
    """The unit weight of each article."""
    weights: dict[str, Decimal] = {}
    for _ in range(lines.count("NUM_ARTICLES", LOCATIONS)):
        record = lines.record("ID", optional="WEIGHT")
        article = record["ID"].text
        if article in weights:
            raise record["ID"].error(", as in an earlier line. Give each article its own ID.")
        weights[article] = record["WEIGHT"].number() if "WEIGHT" in record else Decimal(1)
        if weights[article] < 0:
            raise record["WEIGHT"].error(", a negative weight. Give zero or more.")
    return weights


def _article(value: Value, articles: Mapping[str, Decimal]) -> str:
    if value.text not in articles:
        raise value.error(", an unknown article. Correct it, or list it in ARTICLE_SECTION.")
    return value.text


def _read_skus(
    lines: _Lines, grid: _Grid, articles: Mapping[str, Decimal], limited_stock: bool
) -> list[Location]:
    lines.section("SKU_SECTION")
    # The side costs nothing, so the two racks of a cell are one bin.
    stock: Counter[tuple[str, int, int]] = Counter()
    for _ in range(lines.count("NUM_SKUS", LOCATIONS)):
        record = lines.record("ID", "AISLE", "CELL", "QUANTITY", optional="LEFT_RIGHT_HAND_SIDE")
        article = _article(record["ID"], articles)
        aisle, cell = record["AISLE"].index(grid.aisles), record["CELL"].index(grid.cells)
        stock[article, aisle, cell] += record["QUANTITY"].count(least=0)
    with blame(lines.number):
        return [
            Location(
                article,
                grid.x(aisle),
                grid.y(cell),
                bin=f"{aisle}-{cell}",
                stock=quantity if limited_stock else None,
            )
            for (article, aisle, cell), quantity in stock.items()
        ]


def _read_orders(
    lines: _Lines, weights: Mapping[str, Decimal], stored: set[str], batching: bool
) -> tuple[list[Order], list[int]]:
    """The orders, and the line where each starts."""
    lines.section("ORDER_SECTION")
    orders, starts = [], []
    count = lines.count("NUM_ORDERS", ORDERS) if batching else 1
    ORDER_LINES.check(lines.left - count - 1, lines.number)  # the last may be EOF
    for index in range(count):
        size = lines.count("NUM_ARTICLES_IN_ORDER" if batching else "NUM_ARTICLES", ORDER_LINES)
        starts.append(lines.number)
        wanted = []
        for _ in range(size):
            record = lines.record("ID", "QUANTITY")
            article = _article(record["ID"], weights)
            if article not in stored:
                raise record["ID"].error(", an article with no position. Add one to SKU_SECTION.")
            wanted.append((article, record["QUANTITY"].count(least=1)))
        weight = sum(weights[article] * quantity for article, quantity in wanted)
        with blame(starts[-1]):
            orders.append(Order(str(index), wanted, float(weight)))
    return orders, starts
