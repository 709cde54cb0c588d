import csv
from dataclasses import replace
from random import Random

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.strategies import cases, random_instance


@cases(30)
def test_a_solve_never_ends_worse_than_its_start(seed):
    rng = Random(seed)
    instance = random_instance(rng, 8, storage=rng.choice(["scattered", "stock"]))
    policy = rng.choice(["optimal", "traversal", "midpoint"])
    start = bpc.solve(instance, policy=policy, time_limit=2)
    assert bpc.solve(instance, policy=policy, initial=start, time_limit=0).cost <= start.cost


def test_from_a_file_with_a_trace(tmp_path):
    best, plan, trace = bpc.solve(bpc.example()), tmp_path / "plan.json", tmp_path / "trace.csv"
    best.save(plan)
    arguments = ["solve", "--example", "--initial", str(plan), "--trace", str(trace)]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    rows = list(csv.DictReader(trace.read_text().splitlines()))
    assert {float(row["cost"]) for row in rows} == {best.cost}
    assert (rows[0]["bound"], rows[0]["gap"]) == ("", "")
    assert (float(rows[-1]["bound"]), float(rows[-1]["gap"])) == (best.cost, 0)
    seconds = [float(row["seconds"]) for row in rows]
    assert seconds == sorted(seconds)


def test_batches_alone_will_do_and_a_stated_bound_is_not_believed():
    instance, best = bpc.example(), bpc.solve(bpc.example())
    lists = [batch.orders for batch in best.batches]
    stale = replace(best, batches=tuple(replace(batch, picks=()) for batch in best.batches))
    for initial in lists, stale:
        assert bpc.solve(instance, initial=initial, on_progress=None).trace[0].cost == best.cost
    poor = bpc.solve(instance, time_limit=0)
    assert poor.cost > best.cost
    liar = replace(poor, status="optimal", bound=poor.cost)
    assert bpc.solve(instance, initial=liar).cost == best.cost


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ([["0"]], "lists order '1' 0 times"),
        ([["0"], ["0"]], "lists order '0' 2 times"),
        ([["x"]], "unknown order 'x'"),
        ([[0]], "ids as strings"),
        ([[str(order) for order in range(15)]], "more than the cart's capacity"),
        (["0", "1"], "lists of order ids"),
        (7, "lists of order ids"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(initial, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.solve(bpc.example(), initial=initial)


def test_the_error_names_the_file(tmp_path):
    bpc.solve(bpc.generate(orders=3)).save(tmp_path / "other.json")
    with pytest.raises(bpc.InputError, match=r"other\.json: .*lists order '3' 0 times"):
        bpc.solve(bpc.example(), initial=tmp_path / "other.json")


@pytest.mark.parametrize(
    "options",
    [
        "--trace wave.json",
        "--record ./wave.json",
        "--trace log --record log",
        "--initial plan.json --trace plan.json",
        "--out . --record plan.json",
    ],
)
def test_no_output_replaces_another_file_of_the_command(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpc.write(bpc.example(), "wave.json")
    bpc.solve(bpc.example()).save("plan.json")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    run = CliRunner().invoke(main, ["solve", "wave.json", *options.split()])
    assert (run.exit_code, "already uses this file" in run.stderr) == (2, True)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_example_s_plan_is_checked_and_continued_in_place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in [
        "solve --example --out . --time-limit 0",
        "solve --example --out . --initial plan.json",
        "check --example plan.json",
        "route --example",
    ]:
        assert CliRunner().invoke(main, line.split()).exit_code == 0
    assert bpc.read_plan("plan.json").status == "optimal"


def test_tours_that_are_set_aside_are_warned_of(caplog):
    best = bpc.solve(bpc.example())
    bpc.solve(bpc.example(), initial=best, time_limit=0)
    assert caplog.text == ""
    bpc.solve(bpc.example(), initial=replace(best, cost=1), time_limit=0)
    assert "Only the batches of the initial plan are used, since the cost is given" in caplog.text
