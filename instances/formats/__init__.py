"""Instance files: one reader per format, chosen by content, and one writer."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Protocol

from instances.errors import InputError, shown
from instances.files import FilePath, read_text, write_text
from instances.formats import mainz, native
from instances.model import Instance
from instances.values import as_capacity

__all__ = ["read", "write"]


class Format(Protocol):
    """What a format's module provides."""

    DESCRIPTION: str

    def recognises(self, text: str) -> bool:
        """Whether the text is meant to be in this format, valid or not."""

    def parse(self, text: str, capacity: float | None) -> Instance:
        """The instance, with `capacity` in place of the file's. Errors carry their line."""


FORMATS: tuple[Format, ...] = (native, mainz)


def read(path: FilePath, *, capacity: float | None = None) -> Instance:
    """Read an instance file of any known format. `capacity` sets or overrides the file's."""
    if capacity is not None:
        capacity = as_capacity(capacity)
    text = read_text(path)
    try:
        instance = _format_of(text).parse(text, capacity)
    except InputError as error:
        raise InputError(error.message, path, error.line, error.field) from None
    if instance.name:
        return instance
    return replace(instance, name=Path(path).stem.encode(errors="replace").decode())


def write(instance: Instance, path: FilePath) -> None:
    """Save an instance in the native JSON format."""
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance. Call write(instance, path).")
    write_text(path, native.dump(instance))


def _format_of(text: str) -> Format:
    for candidate in FORMATS:
        if candidate.recognises(text):
            return candidate
    number, first = next((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())
    known = " or ".join(candidate.DESCRIPTION for candidate in FORMATS)
    raise InputError(
        f"the file starts with {shown(first.strip())}, so it is cut off or in an unknown format. "
        f"Give {known}.",
        line=number,
    )
