import csv
import json
import os
import signal
import subprocess
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.plans import small_instance, small_plan
from tests.support.processes import COMMAND, posix_only


def run(*arguments):
    return CliRunner().invoke(main, list(arguments), catch_exceptions=False)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpc.write(small_instance(), "small.json")
    small_plan().save("plan.json")
    return tmp_path


@pytest.fixture
def campaign(folder):
    """Two single orders, 4 and 6 deep in the depot's aisle: the optima are 8 and 12."""
    (folder / "set").mkdir()
    for depth in (4, 6):
        layout = bpc.Layout([0, 3], [0, 10], (0, 0))
        instance = bpc.Instance(layout, [bpc.Location("s", 0, depth)], [bpc.Order("o", ["s"])], 1)
        bpc.write(instance, f"set/{depth}.json")
    (folder / "set/values.csv").write_text("instance,value,proven\n4.json,8,yes\n6.json,12,yes\n")
    return folder / "set"


def test_version():
    assert run("--version").stdout == f"bpc (jobprp) {bpc.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve", "either FILE or --example"),
        ("solve small.json --example", "either FILE or --example"),
        ("solve absent.txt", "absent.txt: there is no such file"),
        ("solve plan.json", "this is a plan, not an instance"),
        ("solve --example --time-limit nan", "--time-limit"),
        ("solve --example --time-limit -1", "--time-limit"),
        ("solve --example --threads 0", "--threads"),
        ("solve --example --seed -1", "--seed"),
        ("solve --example --policy zigzag", "--policy"),
        ("solve --example --capacity 0", "--capacity"),
        ("solve --example --capacity 0.5", "more than the cart's capacity"),
        ("solve --example --out small.json", "a file stands where this folder must go"),
        ("solve --example --out small.json/plans", "a file stands where this folder must go"),
        ("solve --example --out new.json", "it names a folder here"),
        ("check small.json small.json", 'the plan has no "batches"'),
        ("generate --order-size few", "--order-size"),
        ("generate --scatter 1/2", "--scatter"),
        ("generate --scatter 1/2/x", "--scatter"),
        ("generate --out .", "this is a folder"),
        ("generate --suite scattered-60", "--out"),
        ("generate --suite scattered-60 --out suite --seed 0", "Drop --seed"),
        ("bench absent", "no such file or folder"),
        ("bench small.json --jobs 0", "--jobs"),
        ("bench small.json --reference-within nan", "--reference-within"),
        ("bench small.json --out plan.json", "not an earlier results file"),
    ],
)
def test_bad_usage_exits_with_2_before_any_solving(arguments, message, monkeypatch):
    monkeypatch.delattr(bpc, "solve")
    result = run(*arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_example_is_solved_and_summarised():
    result = run("solve", "--example", "--statistics", "--quiet")
    assert result.exit_code == 0
    assert result.stdout.startswith("Optimal plan: length ")
    assert "\ncomponent " in result.stdout
    assert "best plan" not in result.stderr


def test_generate_solve_check(folder):
    assert run("generate", "--orders", "6", "--capacity", "15", "--out", "six.json").exit_code == 0
    solved = run("solve", "six.json", "--json", "--statistics", "--out", "new/plans")
    assert solved.exit_code == 0
    assert json.loads(solved.stdout)["status"] == "optimal"
    assert solved.stdout == (folder / "new/plans/plan.json").read_text()
    assert "best plan" in solved.stderr
    assert run("check", "six.json", "new/plans/plan.json").exit_code == 0


def test_options_reach_the_solver(monkeypatch):
    calls = []

    def solve(instance, **settings):
        calls.append((instance.capacity, settings))
        return small_plan()

    monkeypatch.setattr(bpc, "solve", solve)
    options = "--capacity 9 --time-limit 1.5 --seed 4 --threads 2 --quiet"
    options += " --pricing mip --cuts none --no-enumeration --no-heuristics"
    options += " --tour-cost 2.5 --apart a b --together b c"
    assert run("solve", "small.json", *options.split()).exit_code == 0
    settings = {"time_limit": 1.5, "seed": 4, "threads": 2, "policy": "optimal"}
    settings |= {"method": "auto", "pricers": "mip", "cuts": "none", "enumeration": False}
    settings |= {"heuristics": False, "strong_branching": True}
    settings |= {"tour_cost": 2.5, "apart": (("a", "b"),), "together": (("b", "c"),)}
    unset = dict.fromkeys(["branching", "initial", "record", "on_progress", "on_plan"])
    assert calls == [(9, settings | unset)]


def test_an_infeasible_instance_exits_with_1():
    bpc.write(small_instance(nuts_in_front=1), "short.json")
    solved = run("solve", "short.json", "--json", "--out", ".")
    assert (solved.exit_code, json.loads(solved.stdout)["status"]) == (1, "infeasible")
    checked = run("check", "short.json", "plan.json")
    assert checked.exit_code == 1
    assert "infeasible, as the plan says" in checked.stdout


def test_a_plan_that_cannot_be_saved_is_still_printed(folder, monkeypatch):
    def solve(instance, **settings):
        (folder / "plans").rmdir()
        (folder / "plans").write_text("in the way")
        return small_plan()

    monkeypatch.setattr(bpc, "solve", solve)
    result = run("solve", "small.json", "--json", "--out", "plans")
    assert (result.exit_code, json.loads(result.stdout)["cost"]) == (2, 45.8)


def test_ctrl_c_outside_the_search_exits_with_130(monkeypatch):
    monkeypatch.setattr(bpc, "read", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    result = run("solve", "small.json")
    assert (result.exit_code, result.stderr) == (130, "Interrupted.\n")


def test_check():
    valid = run("check", "small.json", "plan.json")
    assert (valid.exit_code, valid.stdout) == (0, "The plan is valid: length 45.8 in 2 batches.\n")
    replace(small_plan(), cost=45).save("plan.json")
    fault = "the cost is given as 45, but the batches add up to 45.8"
    invalid = run("check", "small.json", "plan.json")
    assert (invalid.exit_code, invalid.stdout) == (1, "")
    assert invalid.stderr == f"Error: plan.json: the plan has 1 fault:\n- {fault}\n"
    report = run("check", "small.json", "plan.json", "--json")
    assert report.exit_code == 1
    assert json.loads(report.stdout) == {"format": 1, "valid": False, "cost": 45, "faults": [fault]}


def test_check_says_when_it_knows_no_such_policy():
    replace(small_plan(), policy="sshape").save("plan.json")
    assert "no rule was checked" in run("check", "small.json", "plan.json").stderr


def test_check_takes_the_capacity_that_the_plan_was_made_with():
    instance = small_instance()
    heavier = [replace(order, weight=3) for order in instance.orders]
    bpc.write(replace(instance, orders=heavier), "small.json")
    assert "more than the cart's capacity of 4" in run("check", "small.json", "plan.json").stderr
    assert run("check", "small.json", "plan.json", "--capacity", "6").exit_code == 0


def test_generate_prints_what_the_api_makes(folder):
    options = "--orders 4 --order-size 2 --storage diagonal --scatter 2/1/1.5 --aisles 3 --seed 5"
    bpc.write(
        bpc.generate(
            orders=4, order_size=2, storage="diagonal", scatter=(2, 1, 1.5), aisles=3, seed=5
        ),
        "api.json",
    )
    assert run("generate", *options.split()).stdout == (folder / "api.json").read_text()


@pytest.mark.parametrize(
    ("recipe", "arguments"),
    [
        ("scholz", {"aisles": 3, "picks": 4, "blocks": 2, "storage": "abc", "end_depots": 0.5}),
        ("scholz-batching", {"aisles": 2, "orders": 3, "capacity": 30}),
        ("theys", {"aisles": 3, "cross_aisles": 4, "picks": 5, "depot": "corner"}),
        ("goeke", {"aisles": 2, "cells": 5, "picks": 3, "duplication": 2, "seed": 4}),
    ],
)
def test_generate_follows_each_recipe(recipe, arguments):
    options = [f"--{key.replace('_', '-')}={value}" for key, value in arguments.items()]
    assert run("generate", "--recipe", recipe, *options, "--out", "made.json").exit_code == 0
    assert bpc.read("made.json") == bpc.generate(recipe=recipe, **arguments)
    lacking = run("generate", "--recipe", recipe, *options[1:])
    assert lacking.exit_code == 2
    assert "Give --aisles" in lacking.stderr


def test_generate_writes_a_suite(folder):
    assert run("generate", "--suite", "scattered-60", "--out", "suite").exit_code == 0
    assert len(list((folder / "suite").iterdir())) == 60
    assert len(bpc.read("suite/diagonal_Q20_s5_n10_0.json").orders) == 10


def test_bench_matches_references(campaign, folder):
    result = run("bench", "set", "--jobs", "2", "--time-limit", "60", "--out", "set/results.csv")
    assert result.exit_code == 0
    assert "Proven optimal: 2 of 2 instances\nReference values: 2 of 2 matched" in result.stdout
    rows = csv.DictReader((campaign / "results.csv").read_text().splitlines())
    assert [(row["instance"], row["cost"], row["time_limit"]) for row in rows] == [
        ("4.json", "8", "60"),
        ("6.json", "12", "60"),
    ]


def test_bench_flags_a_contradiction(campaign):
    (campaign / "values.csv").write_text("instance,value,proven\n4.json,9,yes\n")
    result = run("bench", "set", "--match", "4*", "--json")
    assert result.exit_code == 1
    assert "CONTRADICTION: cost 8 is below the proven optimum 9" in result.stderr
    assert [row["verdict"] for row in json.loads(result.stdout)["runs"]] == ["contradiction"]


def test_bench_goes_on_after_a_bad_file(campaign):
    (campaign / "5.json").write_text("{")
    result = run("bench", "set", "--json")
    assert result.exit_code == 1
    statuses = [row["status"] for row in json.loads(result.stdout)["runs"]]
    assert statuses == ["optimal", "failed", "optimal"]


@posix_only
def test_ctrl_c_ends_a_campaign_and_keeps_its_finished_runs(campaign):
    bpc.write(bpc.generate(orders=200), campaign / "large.json")
    with subprocess.Popen(
        [*COMMAND, "bench", "set", "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run started in the background would pass on that it ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(line.startswith("6.json") for line in process.stderr)
        os.killpg(process.pid, signal.SIGINT)  # to the workers too, as a terminal does
        output, errors = process.communicate()
    assert (process.returncode, errors) == (130, "Interrupted after 2 of 3 runs.\n")
    assert json.loads(output)["summary"]["matched"] == 2


@posix_only
@pytest.mark.parametrize("arguments", [["generate"], ["check", "small.json", "plan.json"]])
def test_a_closed_pipe_ends_quietly(arguments):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*COMMAND, *arguments], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


def test_ids_survive_a_terminal_that_cannot_show_them(monkeypatch):
    plan = small_plan()
    plan = replace(plan, batches=(replace(plan.batches[0], orders=("é注",)),))
    monkeypatch.setattr(bpc, "solve", lambda *_, **__: plan)
    latin = CliRunner(charset="latin-1")
    assert r"é\u6ce8" in latin.invoke(main, ["solve", "small.json"]).stdout
    assert (
        json.loads(latin.invoke(main, ["solve", "small.json", "--json"]).stdout) == plan.to_dict()
    )
