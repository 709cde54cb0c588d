"""The one error that bad input raises."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

Field = tuple[str | int, ...]


class InputError(ValueError):
    """Bad input. `str(error)` is the whole message: `file:line: cause. Remedy.`

    `field` leads to the faulty part of the object being built, such as `("orders", 3)`, so that a
    reader can look up the line that it came from.
    """

    def __init__(
        self,
        message: str,
        file: str | os.PathLike[str] | None = None,
        line: int | None = None,
        field: Field = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = None if file is None else os.fspath(file)
        self.line = line
        self.field = field

    def __str__(self) -> str:
        if self.file is None:
            return self.message if self.line is None else f"line {self.line}: {self.message}"
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.message}"


_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 70


def shown(value: object) -> str:
    """A user's value as a message quotes it: short, with control characters escaped."""
    try:
        return _SHORT.repr(value)
    except ValueError:  # Python refuses to print integers with thousands of digits
        return "a huge number"


def listing(names: Sequence[str], most: int = 100) -> str:
    """The names with commas between, and the count of those beyond `most`."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not among the choices."""
    import difflib

    names = list(choices)
    close = difflib.get_close_matches(word, names, n=1, cutoff=0.75)
    return f"Did you mean '{close[0]}'?" if close else f"Use one of: {', '.join(names)}."


@contextmanager
def in_file(path: str | os.PathLike[str]) -> Iterator[None]:
    """Errors that name no file are about this one."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, error.file or path, error.line, error.field) from None
    except MemoryError:
        message = "there is not enough memory to read the file. Split it, or free some memory."
        raise InputError(message, path) from None
