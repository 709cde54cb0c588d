"""Small generated instances that ship with the package."""

from pathlib import Path

from instances.formats import read
from instances.model import Instance


def example() -> Instance:
    """15 orders of 3 to 7 lines in scattered storage, for carts that take 20 items."""
    return read(Path(__file__).with_name("scattered.json"))
