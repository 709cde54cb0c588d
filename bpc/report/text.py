"""Numbers, ids and tables as plain text."""

import io
from collections.abc import Collection, Iterable, Sequence

MISSING = "-"


def number(value: float | None) -> str:
    """A length or weight to the model's six decimals, without trailing zeros."""
    return MISSING if value is None else f"{value:.6f}".rstrip("0").rstrip(".")


def minutes(value: float) -> str:
    return f"{number(round(value, 2))} min"


def hours(value: float) -> str:
    """To the minute, as in 7 h 5 min."""
    whole, rest = divmod(round(60 * value), 60)
    return f"{whole:,} h {rest} min" if whole else f"{rest or number(round(60 * value, 1))} min"


def percent(share: float | None) -> str:
    if share is None:
        return MISSING
    # An open gap must never read as a closed one.
    return "<0.01%" if 0 < share < 0.0001 else f"{share:.2%}"


def count(amount: int, singular: str, plural: str | None = None) -> str:
    return f"{amount} {singular if amount == 1 else plural or singular + 's'}"


def printable(text: str) -> str:
    """The user's text with control characters spelled out, so a terminal does not obey them."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, left: Collection[str]) -> str:
    """Aligned columns: those named in `left` flush left, the others flush right."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    grid = Table(box=None, pad_edge=False)
    for header in headers:
        grid.add_column(header, justify="left" if header in left else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))  # Text is never read as markup
    page = io.StringIO()
    Console(file=page, width=100, color_system=None, force_jupyter=False).print(grid)
    return "\n".join(line.rstrip() for line in page.getvalue().splitlines())
