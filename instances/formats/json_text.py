"""JSON as people edit it: syntax errors, repeated keys and the line of any value."""

import json
import re
from collections import Counter
from collections.abc import Iterator

from instances.errors import Field, InputError
from instances.size_limits import JSON_PARTS, JSON_VALUES

_SEPARATORS = re.compile(r"[\s,:]*")


class Repeating(dict[str, object]):
    """An object with a repeated key, which `json` would drop in silence."""

    key: str


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(members := dict(pairs)) == len(pairs):
        return members
    repeating = Repeating(members)
    repeating.key = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return repeating


def load(text: str) -> object:
    JSON_PARTS.check(text.count("[") + text.count("{"))
    JSON_VALUES.check(text.count(","))
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        # Inside a string, a number or a word, the parser points at its start.
        unfinished = re.fullmatch(r'\s*+("[^"\n]*+|[\w.+\\-]*+)\s*', text[error.pos :])
        if unfinished and error.msg != "Extra data":
            raise InputError(
                "the file is cut off: its brackets are not closed. Copy or export it again.",
                line=text.rstrip().count("\n") + 1,
            ) from None
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise InputError(
            f"this is not valid JSON (column {error.colno}: {cause}). "
            "Check the commas, quotes and brackets here; JSON has no comments.",
            line=error.lineno,
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "the JSON nests too deeply or holds a number with thousands of digits. Correct it."
        ) from None


def line_of(text: str, field: Field) -> int:
    """The line of the value at `field` in valid JSON, or else of its nearest parent."""
    start = _skip(text, 0)
    for step in field:
        members = dict(_members(text, start))
        if step not in members:
            break
        start = members[step]
    return text.count("\n", 0, start) + 1


def path_of(field: Field) -> str:
    """A field as people write it, such as `orders[3].lines[0]`."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{step[:70]}" for step in field)
    return "".join(steps).removeprefix(".")


def _skip(text: str, position: int) -> int:
    separators = _SEPARATORS.match(text, position)
    return separators.end() if separators else position


def _members(text: str, start: int) -> Iterator[tuple[str | int, int]]:
    """The key or index of each member of the value at `start`, and where its value starts."""
    if text[start] not in "[{":
        return
    decode = json.JSONDecoder().raw_decode
    position, index = _skip(text, start + 1), 0
    while text[position] not in "]}":
        key: str | int = index
        if text[start] == "{":
            key, end = decode(text, position)
            position = _skip(text, end)
        yield key, position
        position, index = _skip(text, decode(text, position)[1]), index + 1
