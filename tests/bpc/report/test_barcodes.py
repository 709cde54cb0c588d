import random
from xml.etree.ElementTree import fromstring

import pytest
from barcode.charsets.code128 import CODES

from bpc.report.barcodes import barcode_svg


def scanned(svg):
    line = fromstring(svg).find("line")
    widths = [*map(int, line.get("stroke-dasharray").split())]
    modules = "".join("10"[index % 2] * width for index, width in enumerate(widths))
    assert len(modules) == int(line.get("x2")) - int(line.get("x1"))
    assert modules.endswith("1100011101011")
    start, *data, check = (CODES.index(modules[at:][:11]) for at in range(0, len(modules) - 13, 11))
    assert (start + sum(place * each for place, each in enumerate(data, 1))) % 103 == check
    text, in_pairs = "", {104: False, 105: True}[start]
    for symbol in data:
        if symbol == (100 if in_pairs else 99):
            in_pairs = not in_pairs
        else:
            text += f"{symbol:02}" if in_pairs else chr(symbol + 32)
    return text


def test_a_scanner_gets_the_id_back():
    draw = random.Random(0)
    ids = ["1", "99", "9912", "99123", "007", "SO-2026-000123", '"><b>', " =1+1 ", "x" * 46]
    ids += ["".join(draw.choices("0199aZ#/ ~", k=draw.randint(1, 20))) for _ in range(300)]
    assert [scanned(barcode_svg(id)) for id in ids] == ids


@pytest.mark.parametrize("id", ["", "Müller", "ñ1", "倉庫", "١٢٣٤", "a\nb", "\x7f", "x" * 47])
def test_an_id_that_does_not_fit_gets_no_barcode(id):
    assert barcode_svg(id) == ""
