from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.cases import find_cases
from bpc.cli import main
from tests.support.floor_files import FLOOR_FILES, edit, read, refusal

pytestmark = pytest.mark.usefixtures("floor_files")


def test_the_further_keys_of_aisles():
    assert read("aisles").layout == bpc.Layout(
        [0, 3, 6], [0, 10], (0, 4), one_way=["up", "down", "both"], aisle_ends=[0, 13], end=(6, 0)
    )


def test_obstacles():
    polygons = [[(1, 1), (2, 1), (2, 9), (1, 9)], [(4, 2), (5, 2), (4.5, 8)]]
    assert read("obstacles").layout == bpc.floor_plan(obstacles=polygons, depot=(0, 0), end=(9, 0))


@pytest.mark.parametrize(
    ("form", "old", "new", "start"),
    [
        ("aisles", '"down"', '"west"', "aisles.toml:5: the direction 'west' is unknown"),
        ("aisles", "[0, 13]", "[0, 11]", "points.csv:4: SKU 'ink': y = 12 is outside"),
        ("aisles", '"down", "both"', '"up", "up"', "aisles.toml:4: no way leads from the depot"),
        ("aisles", "end =", "cell =", "aisles.toml:4: cell goes with grid, not with aisles"),
        ("obstacles", "[4.5, 8]", "[4, 8], [5, 8]", "obstacles.toml:5: obstacle 2 crosses itself"),
        (
            "obstacles",
            "[4.5, 8]",
            "[9, 19], [5, 19]",
            "points.csv:4: SKU 'ink' at (6, 12) lies inside",
        ),
        ("obstacles", "[9, 0]", "[1.5, 2]", "obstacles.toml:2: the end at (1.5, 2) lies inside"),
        ("obstacles", "end =", "aisles =", "obstacles.toml:3: aisles and obstacles each describe"),
        ("walkways", '"Dock"', '"Door"', "walkways.toml:3: the depot is at the unknown node"),
        ("walkways", '"Dock"', "[0, 0]", "walkways.toml:3: the depot has no floor"),
        ("walkways", "[2, 0, 0]", "[200, 0, 0]", "walkways.toml:4: the end at (200, 0) is 196"),
        ("walkways", "end =", "one_way =", "walkways.toml:4: one_way goes with aisles, not"),
        ("walkways", '"nodes.csv"', '"n.csv"', "walkways.toml:2: there is no file 'n.csv'"),
        ("walkways", '"nodes.csv"', "[1]", "walkways.toml:2: nodes is [1]. Name the file"),
        ("walkways", "walkways =", "# =", "walkways.toml:2: nodes goes with walkways, which is"),
        ("distances", "depot =", "end =", "distances.toml:1: the key 'depot' is missing"),
        ("distances", '"Dock"', '"Door"', "distances.toml:2: the depot is at the unknown node"),
        ("grid", "1.5", "0", "grid.toml:2: cell is 0"),
    ],
)
def test_faults_name_their_line(form, old, new, start):
    edit(f"{form}.toml", old, new)
    assert refusal(form).startswith(start)


def test_files_are_named_from_the_layout_file(monkeypatch):
    expected = read("walkways")
    Path("other").mkdir()
    monkeypatch.chdir("other")
    files = {"layout": "../walkways.toml", "locations": "../spots.csv"}
    assert bpc.read("../picks.csv", capacity=9, **files) == expected


@pytest.mark.parametrize(
    ("form", "places", "file"),
    [
        ("walkways", "spots.csv", "walkways.csv"),
        ("walkways", "spots.csv", "nodes.csv"),
        ("distances", "bins.csv", "distances.csv"),
        ("grid", "bins.csv", "plan.csv"),
    ],
)
def test_they_are_neither_overwritten_nor_taken_for_orders(form, places, file):
    words = f"convert picks.csv --layout {form}.toml --locations {places} --out {file}"
    assert "already uses this file" in CliRunner().invoke(main, words).stderr
    assert Path(file).read_text("utf-8") == FLOOR_FILES[file]
    cases = find_cases(["."], policy="optimal", reading={"layout": Path(f"{form}.toml")})
    assert {case.name for case in cases} & {file, "picks.csv"} == {"picks.csv"}
