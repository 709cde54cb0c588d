"""Instance files: one reader per format, chosen by content, and one writer."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from instances.errors import InputError, shown
from instances.files import FilePath, read_text, write_text
from instances.formats import albareda, henn, mainz, native
from instances.model import Instance
from instances.values import as_capacity

__all__ = ["is_layout_name", "read", "source_files", "write"]


class Format(Protocol):
    """What a format's module provides."""

    DESCRIPTION: str

    def recognises(self, text: str) -> bool:
        """Whether the text is meant to be in this format, valid or not."""

    def parse(self, text: str, capacity: float | None) -> Instance:
        """The instance, with `capacity` in place of the file's. Errors carry their line."""


@runtime_checkable
class PairedFormat(Protocol):
    """A format whose orders file goes with a layout file."""

    DESCRIPTION: str

    def recognises(self, text: str) -> bool: ...

    def recognises_layout(self, text: str) -> bool: ...

    def is_layout_name(self, name: str) -> bool: ...

    def layout_name(self, name: str) -> str | None:
        """What the layout file of this orders file is usually called."""

    def parse_layout(self, text: str) -> Any: ...

    def parse_orders(self, text: str, warehouse: Any, capacity: float | None) -> Instance:
        """`warehouse` comes from `parse_layout`."""


PAIRED_FORMATS: tuple[PairedFormat, ...] = (henn, albareda)
FORMATS: tuple[Format | PairedFormat, ...] = (native, mainz, *PAIRED_FORMATS)


def read(
    path: FilePath, *, capacity: float | None = None, layout: FilePath | None = None
) -> Instance:
    """Read an instance file of any known format. `capacity` sets or overrides the file's.

    `layout` is the second file of a format that has one, if it is not found by its name.
    """
    if capacity is not None:
        capacity = as_capacity(capacity)
    text = read_text(path)
    with _blaming(path):
        found = _format_of(text)
        if isinstance(found, PairedFormat):
            instance = found.parse_orders(text, _warehouse(found, Path(path), layout), capacity)
        elif layout is not None:
            raise InputError("this file holds its own layout. Name no layout file with it.")
        else:
            instance = found.parse(text, capacity)
    if instance.name:
        return instance
    return replace(instance, name=Path(path).stem.encode(errors="replace").decode())


def is_layout_name(name: str) -> bool:
    """Whether a file of this name goes with an orders file and is no instance itself."""
    return any(paired.is_layout_name(name) for paired in PAIRED_FORMATS)


def source_files(path: Path | None, layout: Path | None) -> list[Path | None]:
    """Every file that `read` may open, so that no output replaces one."""
    if path is None or layout is not None:
        return [path, layout]
    names = (paired.layout_name(path.name) for paired in PAIRED_FORMATS)
    return [path, *(path.with_name(name) for name in names if name)]


def write(instance: Instance, path: FilePath) -> None:
    """Save an instance in the native JSON format."""
    if not isinstance(instance, Instance):
        raise InputError(f"{shown(instance)} is not an Instance. Call write(instance, path).")
    write_text(path, native.dump(instance))


@contextmanager
def _blaming(path: FilePath) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.message, error.file or path, error.line, error.field) from None


def _warehouse(paired: PairedFormat, orders: Path, layout: FilePath | None) -> Any:
    if layout is None:
        name = paired.layout_name(orders.name)
        if name is None or not orders.with_name(name).is_file():
            usual = f"Put {name} beside it, or name" if name else "Name"
            raise InputError(f"these orders need their layout file. {usual} it with --layout.")
        layout = orders.with_name(name)
    text = read_text(layout)
    with _blaming(layout):
        if not paired.recognises_layout(text):
            raise InputError(f"this is not the layout of {paired.DESCRIPTION}. Name that file.")
        return paired.parse_layout(text)


def _format_of(text: str) -> Format | PairedFormat:
    for candidate in FORMATS:
        if candidate.recognises(text):
            return candidate
    if any(paired.recognises_layout(text) for paired in PAIRED_FORMATS):
        raise InputError("this is a layout file. Name the orders file that goes with it.")
    number, first = next((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip())
    known = ", or ".join(candidate.DESCRIPTION for candidate in FORMATS)
    raise InputError(
        f"the file starts with {shown(first.strip())}, so it is cut off or in an unknown format. "
        f"Give {known}.",
        line=number,
    )
