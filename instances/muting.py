"""Keeps a dependency's warnings from the user, and leaves those of other threads alone.

`warnings.catch_warnings` acts on the whole process, and for good if two threads overlap in it.
"""

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


class _Pattern(threading.local):
    """Matches nothing, except on the thread that gave it a `match` of its own."""

    match: Any = re.compile("(?!)").match


@contextmanager
def muted(start: str = "") -> Iterator[None]:
    """Ignore this thread's warnings whose text starts with this regular expression."""
    pattern = _Pattern()
    pattern.match = re.compile(start).match
    filters: Any = warnings.filters
    filters.insert(0, rule := ("ignore", pattern, Warning, None, 0))
    try:
        yield
    finally:
        pattern.match = _Pattern.match  # another thread may have copied the filters
        with suppress(ValueError):  # or reset them
            filters.remove(rule)
