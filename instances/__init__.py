"""The problem: its model, file formats and generators. Solves nothing."""

from instances.boxes import Boxes
from instances.errors import InputError
from instances.examples import example
from instances.floors.from_python import floor_plan
from instances.formats import read, write
from instances.generators import generate
from instances.model import Instance, Layout, Location, Order, OrderLine

__all__ = [
    "Boxes",
    "InputError",
    "Instance",
    "Layout",
    "Location",
    "Order",
    "OrderLine",
    "example",
    "floor_plan",
    "generate",
    "read",
    "write",
]
