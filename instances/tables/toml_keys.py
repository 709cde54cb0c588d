"""The keys of a TOML file as people type them, and the lines that they stand on."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from instances.errors import Field, InputError, shown, suggestion

EXAMPLE = "aisles = [0, 3, 6], cross_aisles = [0, 20] and depot = [0, 0], each on its own line"
_BRACKET = re.compile(r"#.*|[\[\]]")


def load(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        cause, _, place = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", place)
        raise InputError(
            f"the layout is not valid TOML ({cause}). Write {EXAMPLE}, "
            "with decimal points and straight quotation marks.",
            line=int(line[1]) if line else text.rstrip().count("\n") + 1,
        ) from None


def key_of(given: str) -> str:
    return given.lower().replace("-", "_")


def members(table: dict[str, Any], known: Sequence[str]) -> dict[str, Any]:
    found = {}
    for given, value in table.items():
        if (key := key_of(given)) not in known:
            message = f"the key {shown(given)} is unknown. {suggestion(key, known)}"
            raise InputError(message, field=(given,))
        if key in found:
            raise InputError(f"the key {shown(key)} is given twice. Keep one.", field=(given,))
        found[key] = value
    return found


def require(keys: dict[str, Any], required: Sequence[str], remedy: str) -> None:
    for key in required:
        if key not in keys:
            raise InputError(f"the key {shown(key)} is missing. {remedy}.")


def choice(keys: dict[str, Any], name: str, choices: Sequence[str]) -> str | None:
    if name not in keys:
        return None
    if (chosen := str(keys[name]).lower()) not in choices:
        options = " or ".join(f'"{each}"' for each in choices)
        raise InputError(f"{name} is {shown(keys[name])}. Write {options}.", field=(name,))
    return chosen


@contextmanager
def under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.field = (key, *error.field)
        raise


def line_of(text: str, field: Field) -> int:
    """Follows the keys through the text, since tomllib keeps no positions."""
    position = 0
    for key in field:
        if isinstance(key, str):
            name = re.escape(key).replace("_", "[-_]")
            pattern = re.compile(rf"^[^#\n]*?(?<![\w-])({name})[\"']?\s*[=\].]", re.I | re.M)
            if found := pattern.search(text, position):
                position = found.start()
    match field:
        case ("obstacles", int(index), *_):
            position = _inner_list(text, position, index)
    return text.count("\n", 0, position) + 1


def _inner_list(text: str, start: int, index: int) -> int:
    """Where that entry opens, in the list of lists after `start`."""
    depth = 0
    for token in _BRACKET.finditer(text, start):
        depth += {"[": 1, "]": -1}.get(token[0], 0)
        if token[0] == "[" and depth == 2 and (index := index - 1) < 0:
            return token.start()
        if token[0] == "]" and not depth:
            break
    return start
