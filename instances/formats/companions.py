"""The further files that an orders file may need, and how they are found."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from instances.compression import SUFFIXES, unpacked_name
from instances.errors import InputError


@dataclass(frozen=True)
class Companion:
    """One kind of file that goes with the orders files of a format."""

    keyword: Literal["layout", "locations"]
    """The keyword of `read`, and the option, that names it."""
    recognises: Callable[[str], bool]
    parse: Callable[..., Any]
    """Takes the text, and then what the format's earlier companions gave."""
    names: str
    """A pattern for the usual names of such files."""
    name_for: Callable[[str], str | None] | None = None
    """Its name, from that of the orders file. Without this, any of `names` may be meant."""

    def is_name(self, name: str) -> bool:
        return re.fullmatch(self.names, unpacked_name(name)) is not None

    def candidates(self, orders: Path) -> list[Path]:
        """The files beside `orders` that may be meant."""
        if self.name_for:
            name = self.name_for(unpacked_name(orders.name))
            names = [name + suffix for suffix in ("", *SUFFIXES)] if name else []
        else:
            try:
                names = sorted(filter(self.is_name, os.listdir(orders.parent)))
            except OSError:  # a folder may let its files be read, but not be listed
                names = []
        files = [file for file in map(orders.with_name, names) if os.path.isfile(file)]
        # An archive beside its unpacked copy is no second choice.
        return sorted({unpacked_name(file.name): file for file in reversed(files)}.values())

    def find(self, orders: Path) -> Path:
        files = self.candidates(orders)
        if len(files) == 1:
            return files[0]
        if files:
            raise InputError(
                f"several {self.keyword} files lie beside these orders: "
                f"{', '.join(file.name for file in files)}. Name one with --{self.keyword}."
            )
        name = self.name_for and self.name_for(unpacked_name(orders.name))
        remedy = f"Put {name} beside it, or name" if name else "Name"
        raise InputError(
            f"these orders need their {self.keyword} file. {remedy} it with --{self.keyword}."
        )
