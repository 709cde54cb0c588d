"""How large an input may be. Readers count before they build, so that a refusal comes quickly."""

from typing import NamedTuple

from instances.errors import Field, InputError


class SizeLimit(NamedTuple):
    most: int
    what: str
    remedy: str

    def check(self, count: float, line: int | None = None, field: Field = ()) -> None:
        if count > self.most:
            raise InputError(
                f"there are more than {self.most:,} {self.what}, which is the limit. "
                f"{self.remedy}.",
                line=line,
                field=field,
            )


_SMALLER_WAVE = "Check the number, or plan the orders in several waves"
_ZONES = "Check the number, or plan each zone of the warehouse by itself"
_SHORTER_EXPORT = "Export fewer days or columns"
_WRONG_FILE = "Check that this is the right file"

ORDERS = SizeLimit(200_000, "orders", _SMALLER_WAVE)
ORDER_LINES = SizeLimit(1_000_000, "order lines", _SMALLER_WAVE)
GROUPS = SizeLimit(10_000, "groups of orders", "Group by a column with fewer values")
LOCATIONS = SizeLimit(1_000_000, "locations", "Check the number, or list only the ordered SKUs")
AISLES = SizeLimit(10_000, "aisles", _ZONES)
CROSS_AISLES = SizeLimit(1_000, "cross aisles", _ZONES)
JUNCTIONS = SizeLimit(200_000, "junctions of aisles and cross aisles", _ZONES)
SLOTS = SizeLimit(100_000, "slots in an aisle", "Check the number")
NODES = SizeLimit(500_000, "nodes", _ZONES)
WALKWAYS = SizeLimit(2_000_000, "walkways", _ZONES)
TABLE_NODES = SizeLimit(4_000, "nodes in the table of distances", "List the walkways instead")
CORNERS = SizeLimit(10_000, "corners of obstacles", "Join neighbouring racks, or list the walkways")
STOPS = SizeLimit(15_000, "places with ordered articles on this floor", _SMALLER_WAVE)
BOXES = SizeLimit(50_000, "boxes", _SMALLER_WAVE)
BOXES_OF_ORDER = SizeLimit(2_000, "boxes for one order", "Check its quantities and the sizes")

FILE_BYTES = SizeLimit(100_000_000, "bytes in the file", f"{_WRONG_FILE}, or split it")
# A plan says more about each line than its instance does.
RESULT_BYTES = SizeLimit(250_000_000, "bytes in the file", _WRONG_FILE)
LAYOUT_BYTES = SizeLimit(1_000_000, "bytes in the layout file", _WRONG_FILE)
UNPACKED_BYTES = SizeLimit(250_000_000, "bytes in the unpacked workbook", "Save it as CSV")
TEXT_LINES = SizeLimit(10_000_000, "lines in the file", f"{_WRONG_FILE}, or split it")
WORDS = SizeLimit(4_000_000, "words in a line", _WRONG_FILE)
JSON_PARTS = SizeLimit(5_000_000, "lists and objects in the file", _WRONG_FILE)
JSON_VALUES = SizeLimit(20_000_000, "values in the file", _WRONG_FILE)
ROWS = SizeLimit(2_000_000, "rows in the table", _SHORTER_EXPORT)
COLUMNS = SizeLimit(20_000, "columns in the table", _WRONG_FILE)
CELLS = SizeLimit(20_000_000, "cells in the table", _SHORTER_EXPORT)
