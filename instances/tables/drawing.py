"""A floor that is drawn in the cells of a spreadsheet.

Each walkable cell is a node, named as the spreadsheet names it: B4.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

from instances.errors import InputError, in_file, shown
from instances.floors.from_python import walkways_between
from instances.floors.walkways import Rack, Walkways
from instances.size_limits import NODES
from instances.tables.sources import Content, grid_in
from instances.tables.table import BadCellError, trimmed

Cell = tuple[int, int]
"""Row and column, from 0."""

_WALKABLE, _RACK, _DOORS = ".", "#", ("DEPOT", "END")
_SIDES = (0, -1), (0, 1), (1, 0), (-1, 0)  # left, right, below, above
_DRAWN_ROW = re.compile(r'^"?\."?[,;\t|]|[,;\t|]"?\."?([,;\t|]|$)', re.MULTILINE)


class Access(NamedTuple):
    """The cell that a bin is picked from."""

    node: str
    rival: str | None
    """Another that may as well be meant."""


def recognises(text: str) -> bool:
    return _DRAWN_ROW.search(text) is not None and "depot" in text.lower()


class Drawing:
    def __init__(
        self, content: Content, file: str, side: float = 1, code_page: str | None = None
    ) -> None:
        sheet = grid_in(content, file, code_page, "drawing", _walkable_count)
        self.source, self._lines, self._side = sheet.source, sheet.lines, side
        if not (count := _walkable_count(sheet.rows)):
            raise self.source.error(
                "this is no drawing of a floor, since no cell is '.'. Put a '.' into each walkable "
                "cell. A table of walkways or distances is named in a TOML file, as in "
                'walkways = "walkways.csv".',
                1,
            )
        with in_file(file):
            NODES._replace(what="walkable cells", remedy="Draw it in larger cells").check(count)
        self._rows = [[*map(trimmed, row)] for row in sheet.rows]
        self._bottom = max(index for index, row in enumerate(self._rows) if any(row))
        self._nodes: dict[Cell, str] = {}
        self._doors: dict[str, Cell] = {}
        self._bins: dict[str, list[Cell]] = defaultdict(list)
        self._reached: set[Cell] = set()
        for row, texts in enumerate(self._rows):
            for column, text in enumerate(texts):
                self._note((row, column), text)

    def floor(self, depot: object = None, end: object = None) -> Walkways:
        """A layout file's `depot` and `end` go before the drawn ones, and may name a bin."""
        if depot is None and "DEPOT" not in self._doors:
            message = "no cell is the DEPOT. Write DEPOT into the cell where tours start."
            raise self.source.error(message, 1)
        depot, end = self._door("depot", depot), self._door("end", end)
        side, nodes = self._side, self._nodes
        ways = [
            (name, nodes[other], side)
            for (row, column), name in nodes.items()
            for other in ((row, column + 1), (row + 1, column))
            if other in nodes
        ]
        if not ways:
            message = (
                f"no two walkable cells share a side, so no way leaves cell {depot}. "
                "Draw the ways as unbroken lines of '.'."
            )
            raise self.source.error(message, self._lines[min(nodes)[0]])
        points = [(name, *self._centre(*cell)) for cell, name in nodes.items()]
        floor = walkways_between(ways, points, depot, end, self._racks())
        self._spread_from(floor)
        if (cell := self._doors.get("END")) and nodes[cell] == floor.end:
            self._check_end(cell)
        return floor

    def __contains__(self, bin: str) -> bool:
        return bin in self._bins

    def access(self, bin: str) -> Access:
        """Of several walkable neighbours, that at the longest face of the rack."""
        if bin not in self._bins:
            raise BadCellError(
                f"the bin {shown(bin)} is not in {self.source.file}. "
                "Write its name into a cell there, or correct it here."
            )
        cells = self._bins[bin]
        faces = [
            (cell, side)
            for cell in cells
            for side in _SIDES
            if _beside(cell, side) in self._reached
        ]
        if not faces:
            raise BadCellError(
                f"the bin {shown(bin)} in cell {_name(cells[0])} of {self.source.file} cannot be "
                "reached. Draw a line of '.' from the depot to one of its four sides."
            )
        (cell, side), rival = faces[0], None
        if faces[1:]:
            lengths = {face: self._face_length(*face) for face in faces}
            (cell, side), *others = sorted(faces, key=lambda face: -lengths[face])
            # The end of a rack is no rival to its long side.
            rivals = (
                _beside(*face)
                for face in others
                if lengths[face] == lengths[cell, side] or abs(face[1][0]) == abs(side[0])
            )
            rival = next((other for other in rivals if other != _beside(cell, side)), None)
        return Access(self._nodes[_beside(cell, side)], rival and self._nodes[rival])

    def _note(self, cell: Cell, text: str) -> None:
        if text == _WALKABLE:
            self._nodes[cell] = _name(cell)
        elif (door := text.upper()) in _DOORS:
            if self._doors.setdefault(door, cell) != cell:
                raise self.source.error(
                    f"the cells {_name(self._doors[door])} and {_name(cell)} are both the {door}. "
                    "Keep one, and write '.' into the other.",
                    self._lines[cell[0]],
                )
            self._nodes[cell] = _name(cell)
        elif text and text != _RACK:
            self._bins[text].append(cell)

    def _door(self, key: str, given: object) -> object:
        if given is None or (isinstance(given, str) and given.upper() in self._doors):
            cell = self._doors.get((given or key).upper())
            return cell and self._nodes[cell]
        if isinstance(given, str | int) and str(given) in self._bins:
            self._reached = set(self._nodes)  # nothing is known of that before the depot is
            try:
                return self.access(str(given)).node
            except BadCellError as error:
                raise InputError(str(error), field=(key,)) from None
        return given

    def _spread_from(self, floor: Walkways) -> None:
        depot = floor.node_named[floor.depot]
        row, column = self._bottom - (depot.y or 0) / self._side, (depot.x or 0) / self._side
        waiting = [(round(row), round(column))]
        self._reached = set(waiting)
        while waiting:
            cell = waiting.pop()
            for side in _SIDES:
                if (other := _beside(cell, side)) in self._nodes and other not in self._reached:
                    self._reached.add(other)
                    waiting.append(other)

    def _check_end(self, cell: Cell) -> None:
        if cell not in self._reached:
            raise self.source.error(
                f"the END in cell {_name(cell)} cannot be reached. "
                "Draw a line of '.' to it from the depot.",
                self._lines[cell[0]],
            )

    def _face_length(self, cell: Cell, side: Cell) -> int:
        """How many cells in a line with this one border on a walkway at that side."""
        length = 1
        for along in (side[1], side[0]), (-side[1], -side[0]):
            at = _beside(cell, along)
            while at not in self._nodes and _beside(at, side) in self._nodes:
                length, at = length + 1, _beside(at, along)
        return length

    def _centre(self, row: float, column: float) -> tuple[float, float]:
        return column * self._side, (self._bottom - row) * self._side

    def _racks(self) -> Iterator[Rack]:
        """A run of cells in a row grows downward while the rows below have the same run."""
        tops: dict[tuple[int, int], int] = {}
        for row, texts in enumerate([*self._rows, []]):
            taken = [at for at, text in enumerate(texts) if text and (row, at) not in self._nodes]
            runs = {run: tops.pop(run, row) for run in _runs(taken)}
            for (first, last), top in tops.items():
                yield Rack(
                    *self._centre(row - 0.5, first - 0.5), *self._centre(top - 0.5, last + 0.5)
                )
            tops = runs


def _runs(columns: Sequence[int]) -> Iterator[tuple[int, int]]:
    for _, group in groupby(enumerate(columns), lambda each: each[1] - each[0]):
        run = [column for _, column in group]
        yield run[0], run[-1]


def _walkable_count(rows: Sequence[Sequence[str]]) -> int:
    return sum(cell.strip() == _WALKABLE for row in rows for cell in row)


def _beside(cell: Cell, side: Cell) -> Cell:
    return cell[0] + side[0], cell[1] + side[1]


def _name(cell: Cell) -> str:
    return f"{_letters(cell[1])}{cell[0] + 1}"


@cache
def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
