"""A bin's place from its code, as aisle A and slot 04 from A-04-02-B."""

import re
from dataclasses import dataclass

from instances.errors import InputError, shown, suggestion
from instances.tables.table import Table

_PLACES = ("aisle", "slot", "x", "y", "node", "floor", "sequence")
_ALSO_CALLED = {"bay": "slot", "rack": "slot"}
_PASSED_OVER = ("level", "shelf", "position", "side", "zone")
_TOKEN = re.compile(r"\{(\w*)(?::([1-9]\d?))?\}|\*+|.", re.DOTALL)
_EXAMPLE = "'{aisle}-{slot}-*'"
_MOST_STARS = 4  # each multiplies the ways to match a code
_REPLACED = {"aisle": ("x", "point"), "slot": ("y", "point"), "x": ("aisle",), "y": ("slot",)}


@dataclass(frozen=True)
class BinPattern:
    text: str
    expression: re.Pattern[str]

    def with_places(self, table: Table) -> Table:
        """With a column for each part, which is empty where the code does not fit."""
        codes = table.texts("bin")
        parts = {code: self.expression.fullmatch(code) for code in set(codes)}
        for role in self.expression.groupindex:
            cells = [found[role] if (found := parts[code]) else "" for code in codes]
            table = table.with_column(role, cells).without(*_REPLACED.get(role, ()))
            table.note_use(table.roles["bin"][0], role)
        return table


def as_bin_pattern(text: object) -> BinPattern:
    """`{aisle}` is a part, `{aisle:2}` one of two characters, `*` any text and `?` a character."""
    if not isinstance(text, str):
        raise InputError(f"the bin pattern is {shown(text)}. Write it as {_EXAMPLE}.")
    tokens = list(_TOKEN.finditer(text.strip()))
    marks = {token[0] for token in tokens if token[1] is None and token[0][0] not in "*?"}
    stops = "".join(re.escape(mark) for mark in sorted(marks) if not mark.isalnum())
    pieces, names = [], list[str]()
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        if token[1] is None:
            pieces.append({"*": ".*?", "?": "."}.get(token[0][0], re.escape(token[0])))
            continue
        name = _ALSO_CALLED.get(token[1].lower(), token[1].lower())
        if name not in (*_PLACES, *_PASSED_OVER):
            raise InputError(
                f"the bin pattern has the unknown part {shown(token[0])}. "
                f"{suggestion(name, (*_PLACES, *_PASSED_OVER))}"
            )
        if token[2]:
            part = f".{{{token[2]}}}"
        elif following and (following[1] is not None or following[0][0] == "*"):
            part = r"[^\W\d]++|\d++"  # with no mark between, a part ends where digits start or end
        else:
            part = f"[^{stops}]+" if stops else ".+"
        pieces.append(f"(?P<{name}>{part})" if name in _PLACES else f"(?:{part})")
        names += [name] * (name in _PLACES)
        if len(set(names)) < len(names):
            raise InputError(f"the bin pattern has the {name} twice. Write * for one of them.")
    if not names or marks & {"{", "}"} or pieces.count(".*?") > _MOST_STARS:
        raise InputError(
            f"the bin pattern {shown(text)} does not tell a place. Write it as {_EXAMPLE}."
        )
    if pieces[-1] == ".*?" and tokens[-2][0] in marks:  # a code may end before its last part
        pieces[-2:] = [f"(?:{pieces[-2]}.*)?"]
    return BinPattern(text, re.compile("".join(pieces), re.IGNORECASE))
