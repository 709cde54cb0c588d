"""The code page of a table that is not Unicode. A wrong one garbles the pick lists' ids."""

import re

from instances.errors import InputError, shown
from instances.files import GuessedText, decode_text
from instances.tables.faults import Source

_AFFECTED_WORD = re.compile(r"\w{0,30}(?:[^\x00-\x7f]|\\x[89a-f][\da-f])[^\s,;|\"]{0,30}")
_PLAIN = "order,sku;1\n"


def as_code_page(value: object) -> str:
    try:
        if isinstance(value, str) and _PLAIN.encode().decode(value) == _PLAIN:
            return value
    except (LookupError, ValueError):
        pass
    raise InputError(
        f'encoding is {shown(value)}. Name a code page, such as "cp1250", "cp850" or '
        '"mac_roman". Unicode files need none.',
        field=("encoding",),
    )


def settled_text(text: str, source: Source, code_page: str | None, *, can_state: bool) -> str:
    """The text in the stated code page, or as it was guessed, with a warning."""
    if not isinstance(text, GuessedText):
        return text
    if code_page:
        return decode_text(text.data, source.file, code_page)
    if word := _AFFECTED_WORD.search(text):
        remedy = ', or name its code page in the layout file, as in encoding = "cp1250"'
        source.warn(
            f"the file is not UTF-8 and is read as {text.encoding}, which gives {shown(word[0])}. "
            f"If that is wrong, save it as UTF-8{remedy if can_state else ''}.",
            text.count("\n", 0, word.start()) + 1,
        )
    return text
