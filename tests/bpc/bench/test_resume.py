import csv
import json
import os
import platform
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.cases import Case
from bpc.bench.provenance import environment, fingerprint
from bpc.bench.results_file import read_results, write_results
from bpc.bench.resume import finished_runs
from bpc.bench.runs import Run
from bpc.cli import main
from instances.formats import read_unlimited
from tests.support.paths import FIXTURES
from tests.support.plans import small_instance

FIXTURE = FIXTURES / "results-format-1.csv"
OUT = Path("set/results.txt")
COMMAND = ["bench", "set", "--route", "--out", str(OUT), "--json"]
SETTINGS = {"method": "auto", "policy": "optimal", "time_limit": None}
# A plug-in that holds up every run after the first, until the test lets go.
STALLING = """
import pathlib, time

class Stall:
    made = 0

    def __init__(self):
        Stall.made += 1
        while Stall.made > 1 and pathlib.Path("hold").exists():
            time.sleep(0.05)

    def separate(self, solution):
        return []
"""


def bench(*arguments):
    return CliRunner().invoke(main, [*COMMAND, *arguments], catch_exceptions=False)


def saved(name, **changes):
    digest = fingerprint(read_unlimited("set/a.json", {}))  # as --route reads it
    run = Run(name, "optimal", 36.8, 36.8, 0, 77.0, fingerprint=digest)
    return replace(run, **environment() | changes)


@pytest.fixture(autouse=True)
def campaign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("set").mkdir()
    for name in "ab":
        bpc.write(replace(small_instance(), name="small"), f"set/{name}.json")
    write_results(OUT, [saved("a.json"), saved("b.json")], {"": SETTINGS})


def test_a_killed_campaign_goes_on_where_it_was():
    Path("stalling.py").write_text(STALLING)
    Path("hold").touch()
    line = "bench set/a.json set/b.json --cuts stalling:Stall --out r.csv --json"
    command = [sys.executable, "-m", "bpc", *line.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        ended = any(line.startswith("a.json") for line in process.stderr)
        process.kill()
    assert ended
    (before,) = read_results(Path("r.csv"))
    Path("hold").unlink()
    report = json.loads(CliRunner().invoke(main, line.split()).stdout)
    first, second = read_results(Path("r.csv"))
    assert (first, second.run.instance) == (before, "b.json")
    assert report["summary"]["proven"] == 2
    for run in report["runs"]:
        assert run["version"].startswith(f"{bpc.__version__}+")
        assert (run["cores"], run["settings"]["cuts"]) == (os.cpu_count(), "stalling:Stall")
        assert platform.python_version() in run["python"]
        assert platform.system() in run["os"]
        assert run["cpu"]


def test_a_failed_run_is_tried_again_and_a_finished_one_is_not():
    write_results(OUT, [Run("a.json", "failed"), saved("b.json")], {"": SETTINGS})
    result = bench()
    assert (result.exit_code, "Resuming: 1 of 2" in result.stderr) == (0, True)
    rows = [(row.run.status, row.run.seconds == 77) for row in read_results(OUT)]
    assert rows == [("optimal", False), ("optimal", True)]


def test_saved_runs_are_held_against_the_present_references():
    Path("set/values.csv").write_text("instance,value,proven\na.json,40,yes\n")
    assert bench().exit_code == 1
    assert [row.run.verdict for row in read_results(OUT)] == ["contradiction", ""]


def edit(old, new):
    return lambda: OUT.write_text(OUT.read_text().replace(old, new))


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (None, ["--time-limit", "5"], ":2: the run of 'a.json' was made with time_limit unset"),
        (None, ["--match", "a*"], ":3: the run of 'b.json' is not part"),
        (edit(f"{bpc.__version__}+", "0.0+"), [], "made by version '0.0+"),
        (edit("b.json", "a.json"), [], "listed twice"),
        (edit(",method,", ",seed,"), [], "settings method, seed"),
        (edit(",fingerprint,", ",print,"), [], ":1: the column 'fingerprint'"),
        (edit(",77,", ",soon,"), [], ":2: seconds is 'soon'"),
        (edit(",36.8,", ",inf,"), [], ":2: cost is 'inf'"),
        (edit(",77,", ",,"), [], ":2: seconds is empty"),
        (edit(",77,", ","), [], "cells under"),
        (edit("\n1,", "\n2,"), [], "format is '2'"),
        (lambda: bpc.write(bpc.example(), "set/b.json"), [], "has changed"),
        (lambda: Path("set/b.json").write_text("{"), [], "no longer be read"),
    ],
)
def test_other_runs_are_neither_taken_nor_destroyed(change, arguments, message):
    if change:
        change()
    before = OUT.read_bytes()
    result = bench(*arguments)
    assert (result.exit_code, result.stdout, OUT.read_bytes()) == (2, "", before)
    assert message in result.stderr
    assert "--restart" in result.stderr


@pytest.mark.parametrize("change", [edit(",", ", "), edit("\n", ",\n"), edit("\n", "\r\n\r\n")])
def test_a_file_saved_another_way_is_resumed(change):
    change()
    assert [run["seconds"] for run in json.loads(bench().stdout)["runs"]] == [77, 77]


def test_restart_discards_the_saved_runs():
    assert bench("--restart", "--match", "b*", "--time-limit", "5").exit_code == 0
    (row,) = read_results(OUT)
    assert (row.run.instance, row.settings["time_limit"]) == ("b.json", "5")


def test_odd_names_and_all_digits_come_back():
    names = ["=1+1", "'=1+1", " a,b ", "two\nlines\x01", "\udcff", "größe"]
    runs = [saved(name, gap=1e-9, versus="--seed 1") for name in names]
    settings = {"time_limit": 1e-7, "enumeration": False}
    write_results(OUT, runs, {"": settings, "--seed 1": settings})
    instance = read_unlimited("set/a.json", {})
    cases = [Case(name, lambda: instance, None, settings, "--seed 1") for name in names]
    assert finished_runs(OUT, cases) == runs


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8"), (";", "utf-16")])
def test_format_1_stays_readable(separator, encoding):
    with OUT.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(
            csv.reader(FIXTURE.read_text().splitlines())
        )
    first, second = read_results(OUT)
    assert (first.run.instance, first.run.cost, first.run.cores) == ("a.json", 45.8, 2)
    assert (second.run.versus, second.settings["seed"]) == ("--seed 1", "1")
