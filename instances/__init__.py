"""The problem: its model, file formats and generators. Solves nothing."""

from instances.errors import InputError
from instances.model import Instance, Layout, Location, Order, OrderLine

__all__ = ["InputError", "Instance", "Layout", "Location", "Order", "OrderLine"]
