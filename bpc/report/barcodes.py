"""Code 128 (ISO/IEC 15417) as inline SVG.

python-barcode gives the bars of each symbol. Its own choice of symbols loses a leading 99, so that
order 9912 would scan as 12.
"""

import re
from functools import cache
from itertools import groupby

_MOST_SYMBOLS = 48  # more are wider than a page
_QUIET_ZONE = 10
_START = {"B": 104, "C": 105}
_SWITCH = {"B": 100, "C": 99}
_RUNS = re.compile(r"(?P<C>(?:[0-9]{2}){2,})|(?P<B>.)")


def barcode_svg(text: str) -> str:
    """Empty for a text that a scanner would not give back as it is. It holds none of the text."""
    if not (text and text.isascii() and text.isprintable()):
        return ""
    if len(symbols := _symbols(text)) > _MOST_SYMBOLS:
        return ""
    *bars, stop = _bars()
    dashes = " ".join([*(bars[symbol] for symbol in symbols), stop])
    end = _QUIET_ZONE + 11 * len(symbols) + 13
    width = end + _QUIET_ZONE
    # One dashed line takes a tenth of the bytes of a rectangle for each bar.
    return (
        f'<svg class="code" style="--modules:{width}" viewBox="0 0 {width} 1" '
        f'preserveAspectRatio="none"><line x1="{_QUIET_ZONE}" x2="{end}" y1=".5" y2=".5" '
        f'stroke-dasharray="{dashes}"/></svg>'
    )


def _symbols(text: str) -> list[int]:
    """From the start to the check symbol. Set C holds two digits in each, and set B the rest."""
    symbols: list[int] = []
    current = None
    for run in _RUNS.finditer(text):
        if (needed := str(run.lastgroup)) != current:
            symbols.append((_SWITCH if current else _START)[needed])
            current = needed
        symbols += map(int, re.findall("..", run[0])) if needed == "C" else [ord(run[0]) - 32]
    check = symbols[0] + sum(place * symbol for place, symbol in enumerate(symbols))
    return [*symbols, check % 103]


@cache
def _bars() -> list[str]:
    """The widths of each symbol's bars and spaces. The stop comes last, with its closing bar."""
    from barcode.charsets.code128 import CODES, STOP

    patterns = (*CODES, STOP + "11")
    return [" ".join(str(len(list(run))) for _, run in groupby(modules)) for modules in patterns]
