import json
import time
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.clock import skipping
from tests.support.waves import random_wave

BASELINES = ["single-order", "fcfs", "seed", "savings", "ils"]


def rows_of(comparison):
    return {row.name: row for row in comparison.rows}


@pytest.fixture
def wave():
    """Two carts of two. A and C lie in the near aisle, B and D in the far one."""
    bins = [bpc.Location("near", 0, 2), bpc.Location("far", 10, 2)]
    orders = [bpc.Order(id, [sku]) for id, sku in zip("ABCD", ["near", "far"] * 2, strict=True)]
    return bpc.Instance(bpc.Layout([0, 10], [0, 20], (0, 0)), bins, orders, 2)


def test_a_wave_worked_on_paper(wave):
    comparison = bpc.compare(wave, current=[["A", "D"], ["B"], ["C"]])
    rows = rows_of(comparison)
    assert [(name, row.cost) for name, row in rows.items()] == [
        ("current", 28 + 24 + 4),
        ("single-order", 56),
        ("fcfs", 56),
        *((name, 28) for name in ["seed", "savings", "ils", "s-shape-rerouted", "joint"]),
    ]
    assert (rows["current"].saving, rows["ils"].saving) == (0.5, 0)
    assert [row.result.status for row in comparison.rows] == ["feasible"] * 7 + ["optimal"]
    assert "saves 50.00% against the current plan" in str(comparison)


@pytest.mark.parametrize("time_limit", [0, 0.3])
@pytest.mark.parametrize(
    ("policy", "shape", "further"),
    [
        ("s-shape", {"copies": 4, "stock": 2}, ["fixed-bins", "s-shape-rerouted"]),
        ("combined", {"blocks": 9}, ["s-shape-rerouted"]),
        ("optimal", {"copies": 2, "end_depots": [(14, 100)]}, ["fixed-bins"]),
    ],
)
def test_each_row_is_valid_and_none_beats_the_joint_plan(time_limit, policy, shape, further):
    instance = random_wave(1, 14, **shape)
    comparison = bpc.compare(instance, time_limit=time_limit, policy=policy)
    assert list(rows_of(comparison)) == [*BASELINES, *further, "joint"]
    for row in comparison.rows:
        bpc.check(instance, row.result)
        assert row.cost >= comparison.joint.cost
        assert row.name == "joint" or row.result.bound is None
    assert comparison.rows[0].result.policy == policy.replace("s-shape", "traversal")


def test_the_time_limit_is_for_all_rows(monkeypatch):
    skip, limits = skipping(monkeypatch), []

    def using_its_time(instance, time_limit, **options):
        limits.append(time_limit)
        skip(time_limit * (options.get("method") != "fcfs"))
        return bpc.solve(instance, time_limit=0, **options)

    monkeypatch.setattr("bpc.comparison.compare.solve", using_its_time)
    begun = time.perf_counter()
    bpc.compare(random_wave(1, 8, copies=2), time_limit=1e6)
    assert min(limits) > 10_000
    assert time.perf_counter() - begun < 1.001e6


def test_ctrl_c_leaves_out_the_rest_but_for_the_joint_plan():
    def interrupt(name, progress):
        if name == "ils" and not seen:
            seen.append(name)
            raise KeyboardInterrupt

    seen = []
    comparison = bpc.compare(random_wave(1, 60), time_limit=60, on_progress=interrupt)
    assert comparison.interrupted
    assert list(rows_of(comparison)) == [*BASELINES, "joint"]
    assert rows_of(comparison)["ils"].cut_short
    assert comparison.joint.status == "feasible"


def test_a_current_plan_keeps_its_tours_but_not_its_proof(wave, tmp_path):
    plan = bpc.solve(replace(wave, capacity=4), method="fcfs", policy="s-shape")
    plan = replace(plan, status="optimal", bound=plan.cost)
    plan.save(file := tmp_path / "plan.json")
    row = bpc.compare(replace(wave, capacity=4), current=file).rows[0]
    assert (row.cost, row.result.status, row.result.bound) == (60, "feasible", None)
    with pytest.raises(bpc.InputError, match=r"plan\.json: batch 1 of the current plan has 4 it"):
        bpc.compare(wave, current=file)


def test_a_current_plan_with_false_lengths_is_routed_anew(wave, caplog):
    plan = replace(bpc.solve(wave, method="fcfs"), cost=1)
    assert bpc.compare(wave, current=plan).rows[0].cost == 56
    assert "routed anew" in caplog.text


def test_the_command_prints_and_saves_one_object(wave, tmp_path):
    wave = replace(wave, name="<b>$x^$ & =1+1")
    bpc.write(wave, file := tmp_path / "wave.json")
    run = CliRunner().invoke(main, ["compare", str(file), "--json", "--out", str(tmp_path)])
    printed = json.loads(run.stdout)
    assert printed == json.loads((tmp_path / "comparison.json").read_text())
    assert printed["format"] == 1
    assert {row["name"]: row["cost"] for row in printed["rows"]}["joint"] == 28
    assert "savings" in run.stderr
    bpc.check(wave, tmp_path / "plan.json")
    assert wave.name in ElementTree.parse(tmp_path / "comparison.svg").getroot().itertext()
    assert "<b>" not in (tmp_path / "comparison.html").read_text("utf-8")


def test_a_notebook_gets_the_table_and_the_chart(wave):
    comparison = bpc.compare(wave)
    bars = comparison.plot().axes[0].patches
    assert [bar.get_width() for bar in bars] == [row.cost for row in comparison.rows]
    assert all(part in comparison._repr_html_() for part in ("<table>", "<svg", ">fcfs<"))


def test_an_infeasible_wave_exits_with_one(tmp_path):
    bpc.write(random_wave(1, 5, stock=0), file := tmp_path / "wave.json")
    run = CliRunner().invoke(main, ["compare", str(file), "--out", str(tmp_path)])
    assert (run.exit_code, run.stdout[:10]) == (1, "Infeasible")


@pytest.mark.parametrize(
    "arguments",
    [{"policy": "zigzag"}, {"time_limit": -1}, {"seed": 0.5}, {"threads": 0}, {"current": 3}],
)
def test_bad_arguments(wave, arguments):
    with pytest.raises(bpc.InputError):
        bpc.compare(wave, **arguments)


def test_out_replaces_the_whole_folder_but_no_input(wave, tmp_path):
    bpc.write(wave, file := tmp_path / "wave.json")
    for name in ("old", "new"):
        bpc.write_report(wave, bpc.solve(wave, method="single-order"), tmp_path / name)
    before = (current := tmp_path / "old" / "pick-lists.csv").read_bytes()
    command = ["compare", str(file), "--current", str(current), "--out"]
    assert CliRunner().invoke(main, [*command, str(tmp_path / "new")]).exit_code == 0
    assert bpc.compare(wave, current=tmp_path / "new" / "pick-lists.csv").rows[0].cost == 28
    assert "already uses" in CliRunner().invoke(main, [*command, str(current.parent)]).stderr
    assert current.read_bytes() == before


def test_the_joint_row_keeps_a_third_when_others_overrun(wave, monkeypatch):
    def slow(instance, **settings):
        if settings.get("method") == "seed":
            time.sleep(0.3)
        limits.append(settings["time_limit"])
        return bpc.solve(instance, **settings)

    limits = []
    monkeypatch.setitem(bpc.compare.__globals__, "solve", slow)
    bpc.compare(wave, time_limit=0.3)
    assert limits[-1] == pytest.approx(0.1)


@pytest.mark.parametrize("command", ["solve", "route", "compare"])
def test_a_shortage_is_named(command, wave, tmp_path):
    bins = [bpc.Location("near", 0, 2, stock=1), bpc.Location("far", 10, 2)]
    bpc.write(replace(wave, locations=bins), file := tmp_path / "wave.json")
    run = CliRunner().invoke(main, [command, str(file)])
    assert "SKU 'near': 2 ordered, 1 in stock.\nCorrect" in run.stdout


def test_rows_whose_bins_were_chosen_in_haste_are_marked():
    rows = {row.name: row for row in bpc.compare(bpc.generate(orders=80), time_limit=0).rows}
    assert rows["fcfs"].cost > bpc.solve(bpc.generate(orders=80), method="fcfs").cost
    assert rows["fcfs"].cut_short
    assert rows["single-order"].cut_short
