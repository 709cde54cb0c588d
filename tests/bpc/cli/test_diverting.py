"""Files that Excel has open, with mocks of the refusals that Windows then gives."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import bpc
from bpc.bench.provenance import environment, fingerprint
from bpc.bench.results_file import read_results
from bpc.bench.runs import Run
from bpc.cli import main
from bpc.comparison.rows import Row
from bpc.report.folder import FILES
from tests.support.plans import small_instance, small_plan

OLD = replace(small_plan(), batches=small_plan().batches[::-1])
SOLVE = "solve wave.json --method fcfs --out out"
BENCH = "bench set --out runs.csv"


@pytest.fixture(autouse=True)
def in_excel(tmp_path, monkeypatch):
    """The paths that are open."""
    held = set()

    def refusing(call):
        def guarded(*paths, **keywords):
            if {*map(os.path.abspath, paths)} & {*map(os.path.abspath, held)}:
                raise PermissionError(errno.EACCES, "Access is denied")
            return call(*paths, **keywords)

        return guarded

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "replace", refusing(os.replace))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink))
    monkeypatch.setattr("instances.writing._PAUSES", (0, 0))
    monkeypatch.setattr("bpc.cli.solve.explain_weak_bound", lambda *_: None)
    bpc.write(small_instance(), "wave.json")
    Path("out").mkdir()
    OLD.save("out/plan.json")
    for name in FILES[1:]:
        Path("out", name).write_text("old")
    yield held
    held.clear()


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def contents(folder="out"):
    return {file.name: file.read_bytes() for file in Path(folder).iterdir()}


def solving(monkeypatch, *meanwhile):
    """Each solve takes the next of these steps, and there are no further solves."""
    steps = list(meanwhile)

    def solve(instance, on_plan=None, **_):
        steps.pop(0)()
        if on_plan:
            on_plan(replace(small_plan(), policy="another"))
        return small_plan()

    def run_cases(cases, *_):
        for case in cases:
            steps.pop(0)()
            digest = fingerprint(case.load())
            yield Run(case.name, "optimal", 1, 1, 0, 1.0, fingerprint=digest, **environment())

    monkeypatch.setattr(bpc, "solve", solve)
    monkeypatch.setattr("bpc.cli.bench.run_cases", run_cases)


@pytest.mark.parametrize("name", FILES)
def test_an_open_file_is_found_before_solving(name, in_excel, monkeypatch):
    solving(monkeypatch)
    in_excel.add(file := Path("out", name))
    before, refused = contents(), run(SOLVE)
    assert refused.exit_code == 2
    assert refused.stderr.startswith(f"Error: {file}: another program")
    assert "close the file" in refused.stderr
    with pytest.raises(bpc.InputError, match="close the file"):
        bpc.write_report(small_instance(), small_plan(), "out")
    assert contents() == before


@pytest.mark.parametrize("names", [["out/plan.json"], ["out/pick-lists.xlsx", "trace.csv"]])
def test_a_file_opened_during_the_solve_sends_the_plan_elsewhere(names, in_excel, monkeypatch):
    Path("out-2").mkdir()
    Path("trace.csv").write_text("old")
    solving(monkeypatch, lambda: in_excel.update(names))
    before, ended = contents(), run(f"{SOLVE} --trace trace.csv")
    assert (ended.exit_code, contents(), contents("out-2")) == (2, before, {})
    assert "the best plan so far is not saved" in ended.stderr
    assert "this run's result is in out-3" in ended.stderr
    assert sorted(contents("out-3")) == sorted(FILES)
    assert bpc.read_plan("out-3/plan.json") == small_plan()
    assert Path("trace-2.csv" if "trace.csv" in in_excel else "trace.csv").read_text() != "old"


def test_a_file_opened_at_the_last_moment_leaves_none_of_the_new_plan(in_excel, monkeypatch):
    before = contents()
    monkeypatch.setattr(os, "fsync", lambda _: in_excel.add("out/pick-lists.xlsx"))
    with pytest.raises(bpc.InputError, match=r"pick-lists\.xlsx: .*close the file"):
        bpc.write_report(small_instance(), small_plan(), "out")
    assert contents().items() <= before.items()
    assert bpc.read_plan("out/plan.json") == OLD


def test_a_file_that_is_soon_let_go_is_waited_for(in_excel, monkeypatch):
    in_excel.add("out/plan.json")
    monkeypatch.setattr("instances.writing._PAUSES", (0, 5))
    monkeypatch.setattr("time.sleep", lambda _: in_excel.clear())
    small_plan().save("out/plan.json")
    assert bpc.read_plan("out/plan.json") == small_plan()


def test_an_open_recording_costs_no_plan(in_excel, caplog):
    result = bpc.solve(small_instance(), record="log", on_progress=lambda _: in_excel.add("log"))
    assert result.status == "optimal"
    assert "The recording is not saved. log: another program" in caplog.text


def test_a_comparison_goes_elsewhere_as_a_whole(in_excel, monkeypatch):
    def compare(instance, **_):
        in_excel.add("out/comparison.html")
        return bpc.Comparison(instance, (Row("seed", OLD, 0), Row("joint", small_plan(), 0)))

    Path("out/comparison.html").write_text("old")
    monkeypatch.setattr(bpc, "compare", compare)
    monkeypatch.setattr("bpc.comparison.views.View.svg", lambda _: "<svg/>")
    before, ended = contents(), run("compare wave.json --out out")
    assert (ended.exit_code, contents()) == (2, before)
    assert {*FILES, "comparison.json", "comparison.html"} <= contents("out-2").keys()


@pytest.fixture
def campaign():
    Path("set").mkdir()
    for name in "abcd":
        bpc.write(small_instance(), f"set/{name}.json")


def saved(name):
    return "".join(row.run.instance[0] for row in read_results(Path(name)))


def test_a_campaign_goes_on_and_returns_to_its_file(campaign, in_excel, monkeypatch):
    seen = []

    def close():
        seen.extend(map(saved, ["runs.csv", "runs.pending-1.csv", "runs.pending-2.csv"]))
        in_excel.clear()

    opening = (lambda name=name: in_excel.add(name) for name in ("runs.csv", "runs.pending-1.csv"))
    solving(monkeypatch, in_excel.clear, *opening, close)
    ended = run(BENCH)
    assert (ended.exit_code, seen, saved("runs.csv")) == (0, ["a", "ab", "abc"], "abcd")
    assert "close the file" in ended.stderr
    assert not list(Path().glob("*pending*"))


def test_runs_that_never_got_into_the_file_are_taken_over(campaign, in_excel, monkeypatch):
    solving(monkeypatch, in_excel.clear, *[lambda: in_excel.add("runs.csv")] * 3)
    ended = run(BENCH)
    assert (ended.exit_code, saved("runs.csv")) == (2, "a")
    assert "the runs are in runs.pending-1.csv" in ended.stderr
    assert "close the file" in run(BENCH).stderr
    in_excel.clear()
    assert "Resuming: 4 of 4" in run(BENCH).stderr
    assert (saved("runs.csv"), list(Path().glob("*pending*"))) == ("abcd", [])
