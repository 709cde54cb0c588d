from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.comparison.current import read_current
from bpc.methods.given_file import read_packing
from bpc.report.spreadsheet import csv_text
from tests.support.any_floor import FORMS, random_wave
from tests.support.boxes import boxed_wave

# One aisle, so a walk is as long as its ups and downs.
WAVE = bpc.Instance(
    bpc.Layout([0], [0, 30], (0, 0)),
    [
        bpc.Location("tea", 0, 1, "near"),
        bpc.Location("tea", 0, 20, "far", stock=3),
        bpc.Location("jam", 0, 5, "mid"),
    ],
    [bpc.Order("a", {"tea": 2, "jam": 1}), bpc.Order("b", {"tea": 2})],
    max_orders=2,
)
HEAD = "batch,order,sku,bin,qty\n"


@pytest.fixture
def table(tmp_path):
    def saved(text):
        (file := tmp_path / "today.csv").write_text(text, "utf-8")
        return file

    return saved


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        ("batch,order,sku,bin\n1,a,tea,far\n1,a,jam,mid\n1,b,tea,near\n", 40),
        ("batch,order,sku,bin\n1,a,tea,far\n1,b,tea,near\n1,a,jam,mid\n", 48),
        ("Tour;Order;Location;Stop\n1;a;mid;10\n1;a;far;2\n1;b;near;9\n", 48),
        (HEAD + "1,a,tea,far,1\n2,b,tea,far,2\n1,a,tea,near,1\n1,a,jam,,1\n", 88),
        (HEAD + "1,a,tea,near,2\n1,a,jam,mid,1\n1,b,tea,far,0\n1,b,tea,near,2\n1,b,post,,1\n", 10),
        ("batch,order,bin,qty,Qty picked\n1,a,mid,1,1\n1,a,near,2,2\n1,b,near,9,2\n", 10),
    ],
)
def test_the_bins_are_walked_as_listed(text, cost, table, caplog):
    plan = read_current(WAVE, table(text))
    assert (plan.cost, plan.policy, caplog.text) == (cost, "as-picked", "")
    bpc.check(WAVE, plan)


def test_fractions_add_up_exactly(table):
    wave = replace(WAVE, orders=[bpc.Order("a", {"tea": 0.3})])
    plan = read_current(wave, table("batch;order;bin;qty\n1;a;near;0,1\n1;a;far;0,2\n"))
    assert ([pick.quantity for pick in plan.batches[0].picks], plan.cost) == ([0.1, 0.2], 40)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,a,tea,mid,2", "csv:4: bin 'mid' does not hold SKU 'tea'"),
        ("1,a,tea,,2", "csv:4: SKU 'tea' needs its bin"),
        ("1,a,gin,far,2", "csv:4: order 'a' does not ask for SKU 'gin'"),
        ("1,a,tea,near,two", "csv:4: the quantity 'two' is not a number"),
        ("1,a,tea,near,\n1,a,tea,far,", "csv:5: order 'a' takes SKU 'tea' from several bins"),
        ("1,a,tea,near,1", "order 'a' needs 2 of SKU 'tea', but gets 1"),
        ("1,a,tea,far,2", "bin 'far' holds 3 of SKU 'tea', but the plan takes 4"),
    ],
)
def test_picks_that_do_not_fit_leave_the_batches(rows, cause, table, caplog):
    given = read_current(WAVE, table(f"{HEAD}2,b,tea,far,2\n1,a,jam,mid,1\n{rows}\n"))
    assert (given.batches, given.walked) == ([(1,), (0,)], None)
    assert cause in caplog.text
    assert "only its batches are used" in caplog.text


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", [form for form in FORMS if form != "downhill"])
def test_any_floor_is_walked_in_any_sequence(form, seed, table):
    wave = random_wave(rng := Random(seed), form)
    rows = [
        [int(order.id) // 3, order.id, sku, rng.choice(wave.locations_of[sku]).bin]
        for order in wave.orders
        for sku, _ in order.lines
    ]
    rng.shuffle(rows)
    plan = read_current(wave, table(csv_text(["batch", "order", "sku", "bin"], rows)))
    bpc.check(wave, plan)
    for batch in plan.batches:
        listed = [row[1:] for row in rows if row[1] in batch.orders]
        assert [[pick.order, pick.sku, pick.bin] for pick in batch.picks] == listed


def test_our_own_columns_go_before_carried_ones(table, caplog):
    text = "batch,stop,bin,x,y,sku,quantity,order,box,Batch No,Order ID,Location\n"
    text += "1,1,far,0,20,tea,2,a,1,L1,7,x\n1,2,mid,0,5,jam,1,a,1,L2,7,x\n"
    text += "1,3,near,0,1,tea,2,b,2,L3,8,x\n"
    assert (read_current(WAVE, table(text)).cost, caplog.text) == (40, "")


def test_the_comparison_counts_the_walk_as_picked(table):
    today = table("batch,order,sku,bin\n1,a,tea,far\n1,b,tea,near\n1,a,jam,mid\n")
    comparison = bpc.compare(WAVE, current=today, time_limit=2)
    assert (comparison.rows[0].cost, comparison.joint.cost) == (48, 10)


def test_a_solve_starts_from_a_table(table):
    result = bpc.solve(WAVE, initial=table("batch,order\n1,a\n2,b\n"))
    assert (result.trace[0].cost, result.cost) == (12, 10)


def test_a_solve_goes_on_from_its_own_pick_lists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpc.write(WAVE, "wave.json")
    bpc.write_report(WAVE, bpc.solve(WAVE, method="single-order"), "out")
    line = "solve wave.json --initial out/pick-lists.csv --out out --quiet"
    ended = CliRunner().invoke(main, line.split())
    assert (ended.exit_code, ended.stderr, bpc.read_plan("out/plan.json").cost) == (0, "", 10)


def test_pick_lists_tell_what_lies_in_each_box(tmp_path, caplog):
    plan = bpc.solve(wave := boxed_wave(1), method="fcfs")
    bpc.write_report(wave, plan, tmp_path)
    lists = tmp_path / "pick-lists.csv"

    def contents(result):
        return sorted((p.order, p.sku, p.quantity) for b in result.batches for p in b.picks)

    assert contents(read_packing(wave, lists)) == contents(plan)
    assert bpc.solve(wave, method="fcfs", initial=lists).cost <= plan.cost
    assert caplog.text == ""
