"""Small floors that are no rectangle, from their files to lengths that can be added up by eye."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.results_file import read_results
from bpc.cli import main
from bpc.plugins.testbench.recording import open_recording
from tests.support.floor_files import save
from tests.support.paths import FIXTURES

AISLES = "aisles = [0, 4, 8]\n"
RECTANGLE = AISLES + "cross_aisles = [0, 12]\n"
PLACES = "sku,x,y\ntea,0,3\njam,4,7\noil,8,10\n"
ALL_THREE = "order,sku\n1,tea\n1,jam\n2,oil\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve(layout, places=PLACES, orders=ALL_THREE, options="", name="layout.toml"):
    for file, text in (name, layout), ("places.csv", places), ("orders.csv", orders):
        save(file, text)
    words = f"solve orders.csv --locations places.csv --layout {name} --max-orders 2 --json"
    ended = CliRunner().invoke(main, f"{words} {options}", catch_exceptions=False)
    assert ended.exit_code == 0, ended.stderr
    plan = json.loads(ended.stdout)
    assert plan["status"] == "optimal"
    return plan


def picked(plan):
    return [pick["sku"] for batch in plan["batches"] for pick in batch["picks"]]


def test_dead_end_aisles():
    assert solve(AISLES + "cross_aisles = [0]\ndepot = [0, 0]")["cost"] == 2 * (8 + 3 + 7 + 10)


def test_a_depot_on_the_middle_cross_aisle():
    plan = solve(AISLES + "cross_aisles = [0, 6, 12]\ndepot = [-1, 6]")
    assert plan["cost"] == 2 * (9 + 3 + 1 + 4)


@pytest.mark.parametrize(
    ("orders", "length"), [("order,sku\n1,tea\n", 2 * 12 + 2 * 4), (ALL_THREE, 4 * 12 + 4 * 4)]
)
def test_one_way_aisles(orders, length):
    layout = RECTANGLE + 'depot = [0, 0]\none_way = ["up", "down", "up"]'
    assert solve(layout, orders=orders)["cost"] == length


def test_racks_beyond_the_cross_aisle():
    layout = RECTANGLE + "depot = [0, 0]\naisle_ends = [0, 16]"
    assert solve(layout, PLACES.replace("8,10", "8,15"))["cost"] == 2 * (12 + 8 + 3)


def test_replanning_from_where_the_picker_stands():
    places = "sku,x,y,stock\ntea,0,3,0\ntea,4,7,5\noil,8,10,5\n"
    plan = solve(RECTANGLE + "depot = [0, 3]\nend = [0, 0]", places, "order,sku\n1,tea\n1,oil\n")
    assert (plan["cost"], picked(plan)) == (9 + 8 + 2 * 2 + 4 + 12 + 4, ["oil", "tea"])


@pytest.mark.parametrize("order", [["oil", "eggs"], ["eggs", "oil"]])
def test_heavy_before_fragile(order):
    places = "sku,x,y,sequence\neggs,0,2,{}\noil,0,9,{}\n".format(
        *map(order.index, ["eggs", "oil"])
    )
    orders = "order,sku\n1,eggs\n1,oil\n"
    plan = solve(RECTANGLE + "depot = [0, 0]", places, orders, "--policy sequence")
    assert (plan["cost"], picked(plan)) == (18, order)


def test_a_mezzanine():
    save("nodes.csv", "node,x,y,floor\nDock,0,0,0\nBack,0,12,0\nTop,0,0,1\nLoft,0,12,1\n")
    save("walkways.csv", "from,to,length\nDock,Back,\nTop,Loft,\nDock,Top,5\n")
    layout = 'walkways = "walkways.csv"\nnodes = "nodes.csv"\ndepot = "Dock"'
    places = "sku,x,y,floor\na,0,7,0\nb,0,7,1\nc,0,9,0\nd,0,9,1\n"
    plan = solve(layout, places, "order,sku\n1,a\n2,b\n3,c\n4,d\n")
    carts = {(*sorted(batch["orders"]), batch["length"]) for batch in plan["batches"]}
    assert carts == {("1", "3", 18), ("2", "4", 18 + 2 * 5)}


def test_a_floor_drawn_in_cells():
    drawing = "T,.,#,#,.,#\n#,.,#,#,.,J\nO,.,#,#,.,#\n#,.,DEPOT,.,.,#\n"
    places = "sku,bin\ntea,T\njam,J\noil,O\n"
    plan = solve(drawing, places, options="--out plan", name="floor.csv")
    assert plan["cost"] == 2 * (1 + 3) + 2 * (2 + 2)
    assert "<svg" in Path("plan/report.html").read_text("utf-8")


def test_a_recording_and_a_campaign_on_walkways():
    file = str(FIXTURES / "instance-walkways-format-2.json")
    for words in (
        ["solve", file, "--record", "problems.jsonl"],
        ["replay", "problems.jsonl"],
        ["bench", file, "--out", "results.csv"],
    ):
        ended = CliRunner().invoke(main, words, catch_exceptions=False)
        assert ended.exit_code == 0, ended.stderr
    assert open_recording("problems.jsonl").instance == bpc.read(file)
    assert [row.run.status for row in read_results(Path("results.csv"))] == ["optimal"]
