"""The small instance as if it had been read from an export."""

from dataclasses import replace

from instances.paperwork import Lot, Paperwork, Row
from tests.support.plans import small_instance

NUT = ("description", "Hex nut"), ("unit", "EA")
ROWS = (
    Row("a", "bolt", 1, 2, (("line", "10"), ("ordered", "0.5 Pair"))),
    Row("a", "nut", 2, 3, (*NUT, ("line", "20"))),
    Row("a", "nut", 1, 4, (*NUT, ("line", "30")), kept_bin="B8"),
    Row("b", "nut", 1, 5, (*NUT, ("line", "10"), ("Carrier", "DHL"))),
    Row("c", "gear", 1, 7, (("Remark", ""),)),
)
LOTS = (
    Lot("nut", "B2", 1, (("lot", "old"),)),
    Lot("nut", "B2", 1, (("lot", "new"),)),
    Lot("gear", "C1", None, (("description", "Gear"),)),
)


def with_paperwork(instance=None, **parts):
    return replace(instance or small_instance(), paperwork=Paperwork(**parts))
