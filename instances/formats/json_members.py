"""The objects and lists of a JSON document, with errors that lead back to them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from instances.errors import InputError, shown, suggestion
from instances.formats.json_text import Repeating, line_of, path_of


def members(value: object, required: list[str], optional: Sequence[str] = ()) -> dict[str, Any]:
    """The members of an object with these keys. An optional one that is null counts as absent."""
    if not isinstance(value, dict):
        example = ", ".join(f'"{key}": ...' for key in required)
        raise InputError(f"{shown(value)} is not an object. Write {{{example}}}.")
    known = [*required, *optional]
    for key in value:
        if key not in known:
            raise InputError(
                f"the key {shown(key)} is unknown. {suggestion(key, known)}", field=(key,)
            )
    if isinstance(value, Repeating):
        key = value.key
        raise InputError(f"the key {shown(key)} is given twice. Keep one.", field=(key,))
    for key in required:
        if value.get(key) is None:
            raise InputError(f"the key {shown(key)} is missing or null. Give it a value.")
    return {
        key: str(member) if key in ("id", "sku", "bin", "name") and type(member) is int else member
        for key, member in value.items()
        if member is not None
    }


def list_at(parent: dict[str, Any], key: str) -> list[Any]:
    value = parent[key]
    if not isinstance(value, list):
        raise InputError(f"{key} must be a list, not {shown(value)}. Write [...].", field=(key,))
    return value


@contextmanager
def inside(*steps: str | int) -> Iterator[None]:
    """Extend the field of errors to start at the enclosing value."""
    try:
        yield
    except InputError as error:
        error.field = (*steps, *error.field)
        raise


@contextmanager
def with_lines(text: str) -> Iterator[None]:
    """Errors get the line of their field."""
    try:
        yield
    except InputError as error:
        # The path helps where the whole file is one line.
        path = f"{path_of(error.field)}: " if len(error.field) > 1 else ""
        line = line_of(text, error.field)
        raise InputError(path + error.message, line=line, field=error.field) from None
