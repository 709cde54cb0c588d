"""Input past a limit gets one error, from a process that may use 2 GB."""

import io
import json
import re
import shutil
import zipfile
from itertools import count, repeat
from pathlib import Path

import pytest
from openpyxl import Workbook

import bpc
from instances import size_limits
from instances.size_limits import SizeLimit
from tests.support.paths import ROOT, SAMPLES
from tests.support.processes import linux_only, run_limited
from tests.support.tables import LAYOUT, ORDERS, refusal, save

BILLION = "1000000000"
TABLE = ["--layout", "layout.toml", "--locations", "locations.csv", "--capacity", "9"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in filter(Path.is_file, SAMPLES.rglob("*")):
        shutil.copy(file, tmp_path)
    save(tmp_path)


@pytest.mark.parametrize(
    ("orders", "edited", "line", "what"),
    [
        ("batching.txt", "batching.txt", "NUM_ORDERS : 2", "orders"),
        ("batching.txt", "batching.txt", "NUM_SKUS : 4", "locations"),
        ("batching.txt", "batching.txt", "NUM_ARTICLES_IN_ORDER : 2", "order lines"),
        ("7s-2-3-0.txt", "sett7.txt", "no_orders_: 2", "orders"),
        ("7s-2-3-0.txt", "7s-2-3-0.txt", "Order 0\tnumber of articles 3", "order lines"),
        ("wsrp_input_pedido_9.txt", "wsrp_input_pedido_9.txt", " 2", "orders"),
        ("wave", "wave", "3", "orders"),
        ("wave", "productsDB_4_locations", "4", "locations"),
        ("briant.txt", "briant.txt", "2", "(orders|locations)"),
    ],
)
def test_a_header_that_claims_a_billion(orders, edited, line, what):
    lines = Path(edited).read_text().split("\n")
    at = max(index for index, text in enumerate(lines) if text == line and index < 30)
    lines[at] = line[:-1] + BILLION
    Path(edited).write_text("\n".join(lines))
    with pytest.raises(bpc.InputError, match=f"^{edited}:{at + 1}: .* limit of [0-9,]+ {what}"):
        bpc.read(orders)


def native(orders, locations=1):
    layout = {"aisles": [0], "cross_aisles": [0, 9], "depot": [0, 0]}
    head = json.dumps({"format": 1, "layout": layout})[:-1]
    places = ",".join(['{"sku":"a","x":0,"y":1}'] * locations)
    return f'{head}, "locations": [{places}], "orders": [{",".join(orders)}]}}'


def mainz(orders, lines):
    head = (SAMPLES / "batching.txt").read_text().partition("NUM_ORDERS")[0]
    order = f"NUM_ARTICLES_IN_ORDER : {lines}\n" + "ID 0 QUANTITY 1\n" * lines
    return f"{head}NUM_ORDERS : {orders}\n{order * orders}"


def workbook(rows):
    plain, packed = io.BytesIO(), io.BytesIO()
    Workbook().save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(packed, "w", 8, compresslevel=1) as new:
        for name in old.namelist():
            part = old.read(name).replace(b"<sheetData />", b"<sheetData></sheetData>")
            new.writestr(name, part.replace(b"<sheetData>", b"<sheetData>" + rows))
    return packed.getvalue()


LINE = '{"sku":"a"}'
TOO_LARGE = {
    "orders.json": (lambda: native([f'{{"lines":[{LINE}]}}'] * 200_001), "200,000 orders"),
    "lines.json": (
        lambda: native([f'{{"lines":[{",".join([LINE] * 11)}]}}'] * 10**5),
        "order lines",
    ),
    "locations.json": (lambda: native([], 1_000_001), "1,000,000 locations"),
    "objects.json": (lambda: "[" + "{}," * 30_000_000, "lists and objects"),
    "numbers.json": (lambda: '{"a": [' + ".5," * 30_000_000, "values"),
    "lines.txt": (lambda: mainz(10**5, 11), "order lines"),
    "blank.txt": (lambda: "NAME : a" + "\n" * 90_000_000, "lines in the file"),
    "words.txt": (lambda: "NAME : a" + " ab" * 30_000_000 + "\n", "words"),
    "foodmart": (
        lambda: "9000\nnumProducts x\n" + ("200" + " 1 1" * 200 + "\n") * 9000,
        "order lines",
    ),
    "orders.csv": (
        lambda: ORDERS + "".join(f"{n},007,1\n" for n in range(200_000)),
        "200,000 orders",
    ),
    "lines.csv": (lambda: ORDERS + "10,007,1\n" * 1_999_000, "order lines"),
    "rows.csv": (lambda: ORDERS + "10,007,1\n" * 9_000_000, "rows"),
    "cells.csv": (lambda: ORDERS + ("ab," * 300 + "\n") * 100_000, "cells"),
    "columns.csv": (lambda: ORDERS + "ab," * 100_000, "columns"),
    "ragged.csv": (lambda: "order,sku" + ",x" * 10_000 + "\n" + "1,007\n" * 10**6, "cells"),
    "bomb.xlsx": (lambda: workbook(b" " * 260_000_000), "unpacked"),
    "rows.xlsx": (lambda: workbook(f'<row r="{BILLION}"/>'.encode()), "rows"),
    "cells.xlsx": (lambda: workbook(b'<row><c r="XFD1"/></row>' * 10**4), "cells"),
}


@linux_only
@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_file_past_a_limit(name):
    make, what = TOO_LARGE[name]
    content = make()
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    options = TABLE if name.endswith(("csv", "xlsx")) else []
    run = run_limited(["solve", name, *options], RLIMIT_AS=2 * 10**9)
    Path(name).unlink()
    assert (run.returncode, run.stderr.count("\n")) == (2, 1), run.stderr
    assert run.stderr.startswith(f"Error: {name}")
    assert what in run.stderr.partition(", which is the limit")[0].partition("more than")[2]


@linux_only
@pytest.mark.parametrize("file", ["huge", "/dev/zero"])
@pytest.mark.parametrize(
    "command",
    [
        "solve",
        "check --example",
        "replay",
        "solve orders.csv --layout",
        "compare --example --current",
    ],
)
def test_a_huge_or_endless_file(command, file):
    with open("huge", "wb") as sparse:
        sparse.truncate(10**10)
    run = run_limited([*command.split(), file], RLIMIT_AS=2 * 10**9)
    assert run.returncode == 2
    assert f"Error: {file}: there are more than" in run.stderr


@pytest.mark.parametrize(
    ("aisles", "cross_aisles", "what"),
    [(10**9, 2, "10,000 aisles"), (3, 10**9, "1,000 cross aisles"), (1000, 201, "junctions")],
)
def test_a_layout_past_a_limit(tmp_path, aisles, cross_aisles, what):
    with pytest.raises(bpc.InputError, match=what):
        bpc.Layout(range(aisles), range(cross_aisles), (0, 0))
    layout = LAYOUT.replace("[0, 3, 6]", f"{{ count = {aisles}, spacing = 1 }}")
    layout = layout.replace("[0, 20]", f"{{ count = {cross_aisles}, spacing = 1 }}")
    assert what in refusal(tmp_path, layout=layout).partition("layout.toml:")[2]


def test_the_model_has_the_same_limits_even_for_endless_lists():
    layout = bpc.Layout(range(10_000), range(20), (0, 0))
    place, order = bpc.Location("0", 0, 1), bpc.Order("a", map(str, range(11)))
    for what, locations, orders in [
        ("orders", [place], repeat(order)),
        ("locations", repeat(place), [order]),
        ("order lines", [place], [order] * 10**5),
    ]:
        with pytest.raises(bpc.InputError, match=f"000 {what}, which is the limit"):
            bpc.Instance(layout, locations, orders)
    with pytest.raises(bpc.InputError, match="order lines, which is the limit"):
        bpc.Order("a", map(str, count()))


def test_many_unnamed_bins_at_one_point_are_numbered():
    Path("bins.json").write_text(native([f'{{"lines":[{LINE}]}}'], 30_000))
    assert bpc.read("bins.json").locations[-1].bin == "x0/y1/30000"


def test_no_instance_is_saved_that_could_not_be_read(monkeypatch):
    monkeypatch.setattr("instances.formats.FILE_BYTES", size_limits.FILE_BYTES._replace(most=99))
    with pytest.raises(bpc.InputError, match=r"^large\.json: there are more than 99 bytes"):
        bpc.write(bpc.example(), "large.json")
    assert not Path("large.json").exists()


def test_the_manual_states_every_limit():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    limits = [limit for limit in vars(size_limits).values() if isinstance(limit, SizeLimit)]
    stated = re.findall(r"\| ([\d,]+)( MB)? \|", page)
    numbers = [int(number.replace(",", "")) * (10**6 if unit else 1) for number, unit in stated]
    assert sorted(numbers) == sorted(limit.most for limit in limits) != []
