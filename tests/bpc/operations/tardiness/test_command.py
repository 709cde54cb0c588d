import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.fixture(autouse=True)
def wave(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("generate --recipe tardiness --orders 5 --pickers 2 --out wave.json").exit_code == 0


def test_the_plan_is_printed_saved_and_valid():
    done = run("schedule wave.json --pickers 2 --speed 10 --json --out shift")
    plan = json.loads(done.stdout)
    assert plan["tardiness"] == bpc.read_plan("shift/plan.json").tardiness > 0
    assert {batch["picker"] for batch in plan["batches"]} == {1, 2}
    assert all(batch["start"] < batch["end"] for batch in plan["batches"])
    assert "tardiness" in done.stderr
    assert run("check wave.json shift/plan.json").exit_code == 0


def test_the_summary_claims_optimality_only_with_a_proof():
    searched = run("schedule wave.json --pickers 1 --quiet")
    assert searched.stdout.startswith("Best schedule found: tardiness")
    assert not searched.stderr
    assert "Not proven optimal" in searched.stdout
    assert "Working time: " in searched.stdout
    assert run("schedule wave.json --pickers 1 --method mip").stdout.startswith("Optimal schedule")


def test_the_plan_keeps_the_clock_and_the_pickers_for_later_commands():
    Path("orders.csv").write_text("order,sku,x,y,due\na,m,0,4,6:11\nb,n,3,9,\n")
    Path("layout.toml").write_text("aisles = [0, 3]\ncross_aisles = [0, 20]\ndepot = [0, 0]\n")
    wave = "orders.csv --layout layout.toml --max-orders 1"
    assert " 06:10 " in run(f"schedule {wave} --pickers 2 --shift-start 06:10 --out early").stdout
    assert json.loads(Path("early/plan.json").read_text())["shift"]["start"].startswith("06:10")
    assert "06:10" in Path("early/pick-lists.html").read_text()
    replayed = json.loads(run(f"blocking {wave} early/plan.json --json").stdout)
    assert replayed["shift"] == bpc.read_plan("early/plan.json").shift.to_dict()
    assert run(f"check {wave} early/plan.json").exit_code == 0
    assert "from 06:10" in run(f"check {wave} early/plan.json --shift-start 5:00").stderr
    assert "tardiness" not in run(f"solve {wave} --initial early/plan.json").stderr


def test_any_file_takes_a_start_for_its_clock_times():
    assert " 22:00 " in run("schedule wave.json --pickers 2 --shift-start 22:00").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("wave.json", "--pickers"),
        ("wave.json --pickers 0", "pickers"),
    ],
)
def test_bad_input_gets_one_message(line, message):
    done = run(f"schedule {line}")
    assert done.exit_code == 2
    assert message in done.stderr
    assert not done.stdout
