import csv
import json

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.campaign_text import campaign_text
from bpc.bench.runs import Run
from bpc.bench.versus import Comparison
from bpc.cli import main
from tests.support.plans import small_instance

SETUPS = {"": {"policy": "optimal", "time_limit": 9}, "v": {"policy": "optimal", "time_limit": 32}}


def bench(*arguments):
    return CliRunner().invoke(main, ["bench", "set", *arguments])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "set").mkdir()
    bpc.write(small_instance(), folder / "a.json")
    values = "instance,policy,value,proven\na.json,optimal,36.8,yes\na.json,traversal,36.8,yes\n"
    (folder / "values.csv").write_text(values)
    return folder


def test_unproven_runs_count_with_their_limit_and_failed_ones_not_at_all():
    runs = [
        Run("a", "optimal", 5, 5, seconds=1),
        Run("a", "optimal", 5, 5, seconds=2, versus="v"),
        Run("b", "optimal", 5, 5, seconds=4),
        Run("b", "feasible", 6, 4, seconds=33, versus="v"),
        Run("c", "failed"),
        Run("c", "optimal", 5, 5, seconds=7, versus="v"),
    ]
    means = pytest.approx((2 * 5) ** 0.5 - 1), pytest.approx((3 * 33) ** 0.5 - 1)
    expected = Comparison(2, 5, 34, 6.8, pytest.approx(4), 1, *means, ())
    assert Comparison.of(runs, SETUPS, "v") == expected
    assert "mean (shift 1 s): 8.95 s against 2.16 s" in campaign_text(runs, SETUPS)
    assert "34.00 s against 5.00 s, 6.80 times as long" in campaign_text(runs, SETUPS)
    assert "No instance to compare on" in campaign_text(runs[4:], SETUPS)


@pytest.mark.parametrize("other", [("optimal", 6, 6), ("feasible", 4, 3), ("infeasible",)])
def test_results_that_exclude_each_other_are_named_unless_the_policies_differ(other):
    runs = [Run("a", "optimal", 5, 5, seconds=1), Run("a", *other, seconds=1, versus="v")]
    assert Comparison.of(runs, SETUPS, "v").disagreements == ("a",)
    assert "CONTRADICTION" in campaign_text(runs, SETUPS)
    assert not Comparison.of(runs, SETUPS | {"v": {"policy": "return"}}, "v").disagreements


def test_routing_methods_and_policies_in_one_campaign(folder):
    base = "--route", "--method", "search", "--time-limit", "60"
    versus = "--versus", "--method network-flow", "--versus", "--policy s-shape --time-limit 30"
    result = bench(*base, *versus, "--json", "--out", "out.csv")
    assert result.exit_code == 0
    report = json.loads(result.stdout)
    assert [side["summary"]["matched"] for side in (report, *report["versus"])] == [1, 1, 1]
    seconds = [run["seconds"] for run in report["runs"]]
    assert report["versus"][0]["comparison"]["total_ratio"] == seconds[1] / seconds[0]
    rows = csv.DictReader((folder.parent / "out.csv").read_text().splitlines())
    assert [(row["method"], row["policy"], row["time_limit"]) for row in rows] == [
        ("search", "optimal", "60"),
        ("network-flow", "optimal", "60"),
        ("search", "traversal", "30"),
    ]


def test_solves_in_one_campaign(folder):
    (folder / "values.csv").unlink()
    result = bench("--seed", "1", "--versus", "--pricing mip")
    assert result.exit_code == 0
    assert "\nVersus --pricing mip\nProven optimal: 1 of 1 instance\n" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--route", "--seed", "1"], "--seed does not apply to --route"),
        (["--route", "--versus", "--method simplex"], "network-flow"),
        (["--route", "--method", "compact"], "network-flow"),
        (["--method", "network-flow"], "compact"),
        (["--versus", "--jobs 2"], "In --versus '--jobs 2'"),
        (["--versus", "'open"], "No closing quotation"),
        (["--versus", ""], "options of its own"),
        (["--versus", "--seed 1", "--versus", "--seed 1"], "options of its own"),
    ],
)
def test_bad_options_are_refused_before_any_run(arguments, message, folder):
    result = bench(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
