import json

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
    assert run("schedule wave.json --pickers 1 --method mip").stdout.startswith("Optimal schedule")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("wave.json", "--pickers"),
        ("wave.json --pickers 0", "pickers"),
        ("plain.json --pickers 2", "no due date"),
    ],
)
def test_bad_input_gets_one_message(line, message):
    bpc.write(bpc.example(), "plain.json")
    done = run(f"schedule {line}")
    assert done.exit_code == 2
    assert message in done.stderr
    assert not done.stdout
