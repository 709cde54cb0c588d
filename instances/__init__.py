"""The problem: its model, file formats and generators. Solves nothing."""

from instances.errors import InputError
from instances.examples import example
from instances.formats import read, write
from instances.generators import generate
from instances.model import Instance, Layout, Location, Order, OrderLine

__all__ = [
    "InputError",
    "Instance",
    "Layout",
    "Location",
    "Order",
    "OrderLine",
    "example",
    "generate",
    "read",
    "write",
]
