import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.paths import ROOT
from tests.support.plans import small_instance

WAVE = "orders.csv --locations stock.csv --layout layout.toml --max-orders 2"
OPEN = f"{WAVE} --where State=open"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("layout.toml").write_text("aisles = [0, 4]\ncross_aisles = [0, 9]\ndepot = [0, 0]\n")
    Path("stock.csv").write_text("sku,bin,x,y,stock\ntea,L1,0,1,9\njam,R7,4,7,3\n")
    Path("orders.csv").write_text(
        "Order No,Item,Qty,State,Clerk\n"
        "a,tea,2,open,Ann\na,jam,3,open,Ann\nb,jam,1,void,Bo\nc,tea,1,open,Bo\n"
    )


def inspect(line):
    return CliRunner().invoke(main, ["inspect", *line.split()], catch_exceptions=False)


def words(text):
    return " ".join(text.split())


def test_columns_rows_left_out_and_totals():
    shown = inspect(OPEN)
    assert shown.exit_code == 0
    for part in [
        "orders.csv: 4 rows of orders, headed on line 1 Order No order Item sku Qty quantity",
        "State --where Clerk ignored stock.csv: 2 rows of locations",
        "Left out: 1 row orders.csv, line 4: State is 'void'",
        "2 orders, 3 lines, 6 items, 2 SKUs A cart takes: orders 2",
        "bin 'R7' of SKU 'jam' at (4, 7), stock 3",
    ]:
        assert part in words(shown.stdout)


def test_for_programs():
    read = json.loads(inspect(f"{OPEN} --json").stdout)
    assert read["tables"][0]["columns"][3:] == [
        {"heading": "State", "roles": ["--where"]},
        {"heading": "Clerk", "roles": []},
    ]
    assert [(row["line"], row["order"]) for row in read["left_out"]] == [(4, "b")]
    assert (read["totals"]["items"], read["limits"]) == (6, {"max_orders": 2})
    assert (read["warnings"], read["short_skus"], read["error"]) == ([], [], None)


def test_warnings_and_shortages_are_told():
    read = json.loads(inspect(f"{WAVE} --json").stdout)
    assert read["short_skus"] == ["jam"]
    assert any("'State' looks like a status" in warning for warning in read["warnings"])
    shown = inspect(WAVE)
    assert "No plan can pick all orders" in shown.stdout
    assert shown.stderr.splitlines() == read["warnings"]


@pytest.mark.parametrize(
    ("orders", "columns", "error"),
    [
        (
            "Ticket,sku\na,tea\n",
            "headed on line 1 Ticket ignored sku sku",
            "no column for the order",
        ),
        ("order,sku\na,gin\n", "1 row of orders, headed on line 1 order order", "has no location"),
    ],
)
def test_the_columns_of_a_wave_that_cannot_be_read(orders, columns, error):
    Path("orders.csv").write_text(orders)
    shown, read = inspect(WAVE), json.loads(inspect(f"{WAVE} --json").stdout)
    assert (shown.exit_code, error in shown.stderr, error in read["error"]) == (2, True, True)
    assert f"orders.csv: {columns}" in words(shown.stdout)
    assert [table["file"] for table in read["tables"]] == ["orders.csv", "stock.csv"]


def test_files_that_are_no_tables():
    bpc.write(small_instance(), "wave.json")
    assert inspect("wave.json").stdout.startswith("Wave 'wave': 3 orders, 4 lines, 6 items, 3 SKUs")
    assert json.loads(inspect("--example --json").stdout)["totals"]["orders"] == 15
    assert inspect("").exit_code == 2


@pytest.mark.parametrize(("out", "file"), [("a.svg", "a.svg"), ("new", "new/floor-plan.svg")])
def test_the_floor_plan_names_the_bins(out, file):
    assert inspect(f"{OPEN} --out {out}").stdout.endswith(f"Saved {Path(file)}\n")
    assert all(f">{name}</text>" in Path(file).read_text("utf-8") for name in ("L1", "R7"))


def test_a_picture_needs_its_suffix():
    assert "ends in .svg" in inspect(f"{OPEN} --out orders.csv").stderr


def test_it_loads_no_solver(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    script = "import sys, bpc.cli; bpc.cli.main(sys.argv[1:], standalone_mode=False); "
    script += "sys.exit(len({'numba', 'pyscipopt', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script, "inspect", *OPEN.split()]).returncode == 0
