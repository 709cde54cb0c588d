"""The bad rows of a warehouse's tables, gathered so that one message names them all."""

import logging
from collections.abc import Container, Sequence
from typing import NamedTuple

from instances.errors import InputError, listing

_IN_FULL = 10  # of each kind; the others get only their line


class Source(NamedTuple):
    """A text file, or one sheet of a workbook."""

    file: str
    sheet: str = ""

    def error(self, message: str, line: int | None = None) -> InputError:
        prefix = f"sheet {self.sheet!r}: " if self.sheet else ""
        return InputError(prefix + message, self.file, line)

    def warn(self, message: str, line: int | None = None) -> None:
        logging.getLogger(__name__).warning("%s", self.error(message, line))


class Fault(NamedTuple):
    line: int
    message: str
    subject: str


class Faults:
    def __init__(self) -> None:
        self._kinds: dict[tuple[Source, str], list[Fault]] = {}

    def add(self, source: Source, line: int, kind: str, message: str, subject: str = "") -> None:
        """`subject` names the row where the listing has no room for its message."""
        self._kinds.setdefault((source, kind), []).append(Fault(line, message, subject))

    def __bool__(self) -> bool:
        return any(self._kinds.values())

    def withdraw(self, source: Source, lines: Container[int]) -> dict[int, str]:
        """Those on these lines are faults no longer. Gives a message for each line that had one."""
        found: dict[int, str] = {}
        for (own, _), faults in self._kinds.items():
            if own == source:
                found |= {fault.line: fault.message for fault in faults if fault.line in lines}
                faults[:] = [fault for fault in faults if fault.line not in lines]
        return found

    def raise_any(self) -> None:
        errors: list[InputError] = []
        for (source, _), faults in self._kinds.items():
            faults[:] = sorted(set(faults))  # a bin's row is read for each SKU in it
            errors += [source.error(fault.message, fault.line) for fault in faults[:_IN_FULL]]
            if rest := faults[_IN_FULL:]:
                errors[-1].message += f"\n  Likewise {len(rest):,} more: {_places(rest)}."
        if not errors:
            return
        errors.sort(key=lambda error: (error.file, error.line))
        first, *others = errors
        lines = [first.message, *map(str, others)]
        if others:
            lines.append(f"{sum(map(len, self._kinds.values())):,} faults in all.")
        raise InputError("\n".join(lines), first.file, first.line)


def _places(faults: Sequence[Fault]) -> str:
    return listing(
        [
            f"{each.subject} (line {each.line})" if each.subject else f"line {each.line}"
            for each in faults
        ]
    )
