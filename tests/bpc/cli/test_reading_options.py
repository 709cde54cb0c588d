"""A warehouse's own files and the cart's limits, through the commands."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.cases import find_cases
from bpc.cli import main
from tests.support.paths import SAMPLES
from tests.support.tables import LAYOUT, ORDERS, save

MAINZ = SAMPLES / "batching.txt"


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def named(path, files):
    return [path, *(f"--{keyword}={file}" for keyword, file in files.items())]


def test_solve_and_check_a_table(tmp_path):
    files = named(*save(tmp_path, ORDERS.replace("order", "Beleg")))
    files += ["--column", "order=Beleg"]
    solved = run("solve", *files, "--capacity", 20, "--max-orders", 1, "--json")
    assert sorted(batch["orders"] for batch in json.loads(solved.stdout)["batches"]) == [
        ["001"],
        ["002"],
    ]
    (tmp_path / "plan.json").write_text(solved.stdout)
    assert run("check", *files, tmp_path / "plan.json", "--max-items", 3).exit_code == 0
    assert (
        "Raise the limit" in run("check", *files, tmp_path / "plan.json", "--max-items", 2).stderr
    )


def test_route_ignores_every_limit(tmp_path):
    files = named(*save(tmp_path, layout=LAYOUT + "max_items = 1\nmax_volume = 1"))
    plan = json.loads(run("route", *files, "--capacity", 1, "--json").stdout)
    assert [batch["orders"] for batch in plan["batches"]] == [["001", "002"]]


def test_convert_saves_the_split_orders(tmp_path):
    converted = run("convert", *named(*save(tmp_path)), "--max-items", 2, "--split-orders")
    saved = json.loads(converted.stdout)
    assert [order["id"] for order in saved["orders"]] == ["001/1", "001/2", "002/1", "002/2"]
    assert saved["max_items"] == 2


def test_bench_takes_the_tables_of_a_folder(tmp_path):
    _, files = save(tmp_path)
    (case,) = find_cases([str(tmp_path)], policy="optimal", reading={**files, "capacity": 4})
    assert (case.name, case.load().capacity) == ("orders.csv", 4)


def test_limits_apply_to_the_other_formats(tmp_path):
    assert bpc.read(MAINZ, max_orders=2, max_items=99).limits.keys() > {"max_orders", "max_items"}
    with pytest.raises(bpc.InputError, match="Also too big: '1'"):
        bpc.read(MAINZ, max_items=1)
    with pytest.raises(bpc.InputError, match="no order has one"):
        bpc.read(MAINZ, max_volume=5)
    native = tmp_path / "wave.json"
    bpc.write(replace(bpc.example(), max_items=999), native)
    native.write_text(native.read_text().replace('"max_items": 999', '"max_items": 1'))
    assert bpc.read(native, max_items=50).max_items == 50


def test_options_for_tables_are_refused_elsewhere():
    refused = run("convert", MAINZ, "--date", "2024-04-03", "--split-orders")
    assert refused.exit_code == 2
    assert "Drop --date, --split-orders." in refused.stderr
    assert "has no '='" in run("convert", MAINZ, "--column", "sku").stderr


def test_check_hints_at_the_date(tmp_path):
    bins, orders = [bpc.Location("a", 0, 1)], [bpc.Order(id, ["a"]) for id in "123"]
    layout, file, plan = bpc.Layout([0], [0, 9], (0, 0)), tmp_path / "w.json", tmp_path / "p.json"
    bpc.write(bpc.Instance(layout, bins, orders, 4), file)
    bpc.solve(bpc.Instance(layout, bins, orders[:1], 4)).save(plan)
    run = CliRunner().invoke(main, ["check", str(file), str(plan)])
    assert "lacks 2 of 3 orders. If it was made with --date" in run.stderr


def test_the_options_for_exports_reach_the_reader(tmp_path):
    orders = (
        "order,sku,bin,via,totes,state\n1,a,1-2,UPS,2,open\n1,fee,,UPS,,open\n2,a,1-2,UPS,1,void\n"
    )
    stock = "sku,bin,stock,since\na,1-2,4,7\n"
    files = named(*save(tmp_path, orders, stock, LAYOUT + "slots = [1, 5]"))
    options = "--bin-pattern {aisle}-{slot} --where state=open --keep-bins --oldest-first since "
    options += "--shortage hold --skip-unknown --group-by via --max-lines 3 --limit totes=4 "
    options += "--carry via --unit m --speed 50 --setup-time 2 --item-time 0.1"
    (tmp_path / "wave.json").write_text(run("convert", *files, *options.split()).stdout)
    instance = bpc.read(tmp_path / "wave.json")
    rules = {"group": "UPS", "loads": {"totes": 2}, "kept_bins": [("a", "1-2", 1)]}
    assert instance.orders == (bpc.Order("1", ["a"], **rules),)
    assert instance.locations == (bpc.Location("a", 0, 5, "1-2", 4, lots=((1, 4),)),)
    assert dict(instance.max_loads) == {"totes": 4, "lines": 3}


def test_lines_and_pace_apply_to_the_other_formats():
    instance = bpc.read(MAINZ, max_lines=50, unit="m", speed=40)
    assert (instance.max_loads, instance.paperwork.speed) == ((("lines", 50),), 40)
    assert json.loads(run("convert", "--example", "--max-lines", 9).stdout)["max_loads"] == {
        "lines": 9
    }
    assert "Drop --where." in run("convert", MAINZ, "--where", "a=b").stderr
    assert "no order has a load of 'totes'" in run("convert", MAINZ, "--limit", "totes=2").stderr
