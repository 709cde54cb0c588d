"""Foodmart's three files and Briant's one, whose layout comes from a graph."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import networkx
import pytest
from click.testing import CliRunner

from bpc.bench.cases import find_cases
from bpc.cli import main
from instances import InputError, Instance, Layout, Location, Order, read
from instances.graph import walkable_graph
from tests.support.paths import SAMPLES, SHARED

WAVE, WAREHOUSE, PRODUCTS = "wave", "warehouse_2_1_1_12", "productsDB_4_locations"
BRIANT = "briant.txt"
ORDERS_OF = {WAVE: WAVE, WAREHOUSE: WAVE, PRODUCTS: WAVE, BRIANT: BRIANT}
LAYOUT = Layout([0, 4], [0, 4, 7], (0, -3), [3, 5])
EXPECTED = {
    WAVE: Instance(
        LAYOUT,
        [Location("30", 0, 2.5, "5"), Location("33", 4, 5.5, "12"), Location("31", 4, 1.5, "7")],
        [
            Order("0", {"30": 39, "33": 2}, 2),
            Order("1", {"31": 40}, 1),
            Order("2", {"33": 1, "30": 25}, 1),
        ],
        capacity=8,
        name="wave",
    ),
    BRIANT: Instance(
        LAYOUT,
        [Location("1", 0, 2.5, "1"), Location("3", 4, 5.5, "3"), Location("2", 4, 1.5, "2")],
        [Order("1", {"1": 39, "3": 2}, 2), Order("2", {"2": 40}, 1)],
        capacity=3,
        name="briant",
    ),
}
public = pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are not here")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in *(SAMPLES / "foodmart").iterdir(), SAMPLES / BRIANT:
        shutil.copy(file, tmp_path)


def edit(file, changes):
    text = Path(file).read_text()
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    Path(file).write_text(text)


def run(line):
    return CliRunner().invoke(main, line.split())


@pytest.mark.parametrize("name", EXPECTED)
def test_reading_and_converting(name):
    assert read(name) == EXPECTED[name]
    assert read(name, capacity=2).capacity == 2
    assert run(f"convert {name} --out native.json").exit_code == 0
    assert read("native.json") == EXPECTED[name]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_editors_save_them(encoding):
    for file in ORDERS_OF:
        text = Path(file).read_text().replace(" ", "\t\xa0").replace("\n", " \r\n\r\n")
        Path(file).write_bytes(text.rstrip().encode(encoding))
    assert {name: read(name) for name in EXPECTED} == EXPECTED


def test_a_depot_with_one_arc_is_reached_along_the_cross_aisle():
    edit(WAREHOUSE, {"0 2 7 3.00 8 5.00": "0 1 7 3.00", "8 3 0 5.00": "8 2"})
    edit(BRIANT, {"\n0 7 5.0\n10 7 5.0": ""})
    assert read(WAVE).layout == read(BRIANT).layout == replace(LAYOUT, depot_distances=())
    edit(BRIANT, {"2.0 -2.0": "3.0 -2.0"})
    with pytest.raises(InputError, match=f"^{BRIANT}:56: the depot's only arc is slanted"):
        read(BRIANT)


@pytest.mark.parametrize(
    ("keyword", "file", "other"),
    [("layout", WAREHOUSE, "warehouse_9_0_1_12"), ("locations", PRODUCTS, "productsDB_locations")],
)
def test_a_companion_that_is_ambiguous_missing_or_wrong(keyword, file, other):
    shutil.copy(file, other)
    with pytest.raises(InputError, match=f"^wave: several.* {file}, {other}. .* --{keyword}"):
        read(WAVE)
    Path(other).unlink()
    Path(file).rename("mine")
    assert read(WAVE, **{keyword: "mine"}) == EXPECTED[WAVE]
    for orders, named, message in [
        (WAVE, None, f"need their {keyword} file"),
        (WAVE, BRIANT, f"^{BRIANT}: this is not the {keyword} file"),
        (BRIANT, "mine", f"holds its own {keyword}"),
        ("mine", None, "Name the orders file"),
    ]:
        with pytest.raises(InputError, match=message):
            read(orders, **{keyword: named})


@pytest.mark.parametrize(
    ("file", "changes", "message"),
    [
        (WAVE, {"1 31 40": "1 34 40"}, "4: a product is '34', which the locations file lacks"),
        (WAVE, {"1 31 40": "2 31 40"}, "4: .* 4 numbers should follow it, not 2"),
        (WAVE, {"31 40": "31 321"}, "4: order '1' weighs 9, more than"),
        (WAVE, {"3\nnum": "2\nnum"}, "5: the text goes on"),
        (WAVE, {"\nnum": "\n\x1b[32mnum"}, r"2: the header .* the line is '\\x1b"),
        (PRODUCTS, {"31 7": "31 13"}, "4: the location is '13', which no vertex"),
        (PRODUCTS, {"31 7": "30 7"}, "4: the product is '30', as in an earlier line"),
        (WAREHOUSE, {"12 2 1\n": ""}, "20: no artificial vertex .* aisle 1 meets cross aisle 2"),
        (WAREHOUSE, {"12 2 11 4.00": "12 2 11 4.50"}, "48: .* 4.50 on the way back in line 49"),
        (WAREHOUSE, {"2 12 4.00": "2 12 6", "2 11 4.00": "2 11 6"}, "48: .* lie 4 apart"),
        (WAREHOUSE, {"9 3 10 4.00": "9 2", "10 3 9 4.00": "10 2"}, "46: no arc leads from"),
        (WAREHOUSE, {"1 2 2 1.00": "1 3 4 4 2 1", "4 2 5 1.00": "4 3 1 4 5 1"}, "38: an arc joins"),
        (BRIANT, {"\n8 5 4.0": ""}, "49: no arc leads from vertex 8 to its neighbour 5"),
        (BRIANT, {"10 7 5.0": "10 7 6.0"}, "34: .* but 5.0 in line 33"),
        (BRIANT, {"0 4 3.0\n10 4 3.0\n0 7 5.0\n10 7 5.0\n": ""}, "30: .* arcs to 0 of the 2"),
        (BRIANT, {"2 6.0 2.5": "2 5.0 2.5"}, "60: vertex 2 lies in no aisle"),
        (BRIANT, {"9 6.0 8.0": "9 7.0 8.0"}, "67: the aisle of vertex 9 does not reach"),
        (BRIANT, {"10 2.0 -2.0": "10 6.0 -2.0"}, "68: tours end at another point"),
        (BRIANT, {"3 3 1\n": "3 0 1\n"}, "15: the location is '0', which is no vertex in an aisle"),
        (BRIANT, {"2 1 1 2 40": "2 1 1 4 40"}, "21: a product is '4', which is not listed"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(file, changes, message):
    edit(file, changes)
    with pytest.raises(InputError, match=f"^{file}:{message}"):
        read(ORDERS_OF[file])


@pytest.mark.parametrize("file", ORDERS_OF)
def test_a_file_cut_at_any_byte_is_refused_or_complete(file):
    text, orders, refused = Path(file).read_text(), ORDERS_OF[file], 0
    for length in range(len(text)):
        Path(file).write_text(text[:length])
        try:
            assert read(orders) == EXPECTED[orders]
        except InputError:
            refused += 1
    assert refused >= len(text) - 2


@pytest.mark.parametrize(("option", "file"), [("--layout", WAREHOUSE), ("--locations", PRODUCTS)])
@pytest.mark.parametrize("command", ["convert wave --out", "solve wave --trace", "bench . --out"])
def test_no_output_replaces_a_companion(command, option, file):
    text = Path(file).read_text()
    assert run(f"{command} {file}").exit_code == 2
    Path(file).rename("mine")
    assert "already uses this file" in run(f"{command} mine {option} mine").stderr
    assert Path("mine").read_text() == text


def test_a_campaign_asks_once_which_warehouse_is_meant():
    shutil.copy(WAREHOUSE, "warehouse_9_0_1_12")
    assert [case.name for case in find_cases(["."], policy="optimal")] == [BRIANT, WAVE]
    result = run("bench .")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.count("Name one with --layout") == 1


def test_a_campaign_can_ignore_the_values_of_another_warehouse(monkeypatch):
    started = []

    def record(cases, *_):
        started.extend(cases)
        yield from ()

    monkeypatch.setattr("bpc.cli.bench.run_cases", record)
    Path("values.csv").write_text("instance,value\nwave,25\n")
    Path(WAREHOUSE).rename("mine")
    for flag in "", "--no-values":
        assert json.loads(run(f"bench wave --layout mine --json {flag}").stdout)["runs"] == []
    assert [case.reference and case.reference.value for case in started] == [25, None]
    assert started[0].load() == EXPECTED[WAVE]


@public
@pytest.mark.parametrize("name", ["8_0", "8_1", "16_0", "16_1"])
def test_the_public_warehouses(name):
    folder = SHARED / "foodmart"
    layout = read(folder / "instances_d5_ord5", layout=folder / f"warehouse_{name}_3_1560").layout
    assert f"{len(layout.depot_distances)}_{layout.blocks - 1}" == name


@public
def test_both_public_formats_give_the_distances_that_briant_lists():
    def demand(instance):
        at = {location.sku: (location.x, location.y) for location in instance.locations}
        return [(o.weight, sorted((at[sku], n) for sku, n in o.lines)) for o in instance.orders]

    folder, file = SHARED / "foodmart", SHARED / "foodmart_briant" / "instances_d5_ord5_MAL.txt"
    original = read(folder / "instances_d5_ord5", layout=folder / "warehouse_8_1_3_1560")
    instance = read(file)
    assert (instance.layout, demand(instance)) == (original.layout, demand(original))

    points = {"0": instance.layout.depot} | {at.bin: (at.x, at.y) for at in instance.locations}
    graph = walkable_graph(instance.layout, [(at.x, at.y) for at in instance.locations])
    lengths = dict(networkx.all_pairs_dijkstra_path_length(graph, weight="length"))
    rows = map(str.split, file.read_text().split("ShortestPath")[1].split("//")[0].splitlines())
    listed = [row for row in rows if row and {*row[:2]} <= points.keys()]
    assert len(listed) == len(points) ** 2
    for start, end, length in listed:
        assert lengths[points[start]][points[end]] == pytest.approx(float(length))
