import csv
import multiprocessing
from dataclasses import replace
from functools import partial

import pytest

from bpc import InputError, read
from bpc.bench.cases import Case, find_cases, select
from bpc.bench.references import Reference, read_references
from bpc.bench.results_file import write_results
from bpc.bench.runs import Run, Totals
from bpc.bench.workers import run_cases
from tests.support.brute_force import optimum
from tests.support.paths import SHARED
from tests.support.plans import small_instance
from tests.support.solvers import obey_the_name

VALUES = """instance,policy,value,proven,bound,seconds,source
a/1.txt,traversal,99,yes,99.00,0.1,x
a/1.txt,optimal,10,yes,10.00,0.5,x

b/1.txt,optimal,20,yes,19.03,TL,"y, z"
b/2.txt,optimal,30,no,28.5,3,x
"""
PROVEN = Reference(100, proven=True)
OPEN = Reference(100, proven=False, bound=90.01)


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "set"
    for name in ("a/1.txt", "b/1.txt", "b/2.txt", "1.txt", "LICENSE", "values_two.csv", ".git/x"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    (folder / "values.csv").write_text(VALUES)
    return folder


def values_of(*targets, **options):
    cases = find_cases([str(target) for target in targets], policy="optimal", **options)
    return {case.name: case.reference and case.reference.value for case in cases}


@pytest.mark.parametrize(
    ("reference", "status", "cost", "bound", "verdict"),
    [
        (PROVEN, "optimal", 100, 100, "match"),
        (PROVEN, "optimal", 100.004, 100.004, "match"),
        (PROVEN, "feasible", 100, None, "match"),
        (PROVEN, "feasible", 101, 100, "above"),
        (PROVEN, "feasible", 99.99, 90, "contradiction"),
        (PROVEN, "optimal", 99, 99, "contradiction"),
        (PROVEN, "optimal", 101, None, "contradiction"),
        (PROVEN, "feasible", 105, 100.01, "contradiction"),
        (PROVEN, "infeasible", None, None, "contradiction"),
        (OPEN, "optimal", 95, 95, "improved"),
        (OPEN, "optimal", 90.006, 90.006, "improved"),
        (OPEN, "feasible", 90, 80, "contradiction"),
        (OPEN, "optimal", 101, 101, "contradiction"),
    ],
)
def test_verdicts(reference, status, cost, bound, verdict):
    found, cause = reference.judge(status, cost, bound)
    assert found == verdict
    assert bool(cause) == (verdict == "contradiction")


def test_only_the_rows_of_the_policy_are_read(folder):
    assert read_references(folder / "values.csv", "optimal") == {
        "a/1.txt": Reference(10, True, 10, 0.5),
        "b/1.txt": Reference(20, True, 19.03, None),
        "b/2.txt": Reference(30, False, 28.5, 3),
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",value,", ",cost,", ":1: the header"),
        (",20,", ",nan,", ":5: value is 'nan'"),
        (",20,", ",20,5,", ":5: 8 cells under 7 columns"),
        (",no,", ",maybe,", ":6: proven is 'maybe'"),
        ("b/2.txt", "b/1.txt", ":6: 'b/1.txt' is listed twice"),
    ],
)
def test_a_bad_values_file_names_the_line(old, new, message, folder):
    (folder / "values.csv").write_text(VALUES.replace(old, new))
    with pytest.raises(InputError, match=message):
        values_of(folder)


def test_instances_are_found_with_their_references(folder):
    assert values_of(folder) == {"1.txt": None, "a/1.txt": 10, "b/1.txt": 20, "b/2.txt": 30}
    assert values_of(folder / "b") == {"1.txt": 20, "2.txt": 30}
    assert values_of(folder / "a/1.txt", folder / "b/1.txt") == {"a/1.txt": 10, "b/1.txt": 20}
    assert values_of(folder / "a", folder / "a/1.txt") == {"1.txt": 10}


def test_a_reference_may_give_a_file_s_bare_name_if_no_other_has_it(folder):
    (folder / "values.csv").write_text("instance,value\n1,7\n2,8\n")
    assert values_of(folder) == {"1.txt": None, "a/1.txt": None, "b/1.txt": None, "b/2.txt": 8}


def test_a_named_values_file_may_lie_elsewhere_but_must_apply(folder, tmp_path):
    values = tmp_path / "mine.csv"
    values.write_text("instance,value\nb/2.txt,7\n")
    assert values_of(folder, values=values)["b/2.txt"] == 7
    with pytest.raises(InputError, match="no row"):
        values_of(folder / "a", values=values)


def test_the_number_of_blocks_chooses_the_values_file(folder):
    (folder / "values_two_block.csv").write_text("instance,value\nb/2.txt,7\n")
    found = [values_of(folder / "b", reading={"blocks": blocks}) for blocks in (1, 2, 3)]
    assert [values["2.txt"] for values in found] == [30, 7, None]
    with pytest.raises(InputError, match="Drop --blocks"):
        values_of("scattered-60", reading={"blocks": 2})


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public benchmark files are not here")
@pytest.mark.parametrize("name", ["sprp", "sprp_ss"])
def test_two_blocks_give_the_published_lengths(name):
    cases = find_cases([str(SHARED / name)], policy="optimal", reading={"blocks": 2})
    for case in select(cases, ["unit_*_m5_C30_a3_*"], None):
        instance = case.load()
        unlimited = [replace(location, stock=None) for location in instance.locations]
        assert optimum(replace(instance, locations=unlimited)) == case.reference.value


def test_a_suite_is_found_by_name():
    cases = find_cases(["scattered-60"], policy="optimal")
    assert len(cases) == 60
    assert cases[0].load().name == cases[0].name


def test_nothing_to_run_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no instance files"):
        values_of(tmp_path)
    with pytest.raises(InputError, match=r"no such file or folder.*scattered-600"):
        values_of(tmp_path / "absent")


def test_selection(folder):
    cases = find_cases([str(folder)], policy="optimal")
    assert [case.name for case in select(cases, ["a/*", "2.*"], None)] == ["a/1.txt", "b/2.txt"]
    assert [case.name for case in select(cases, [], 10_000)] == ["a/1.txt"]
    with pytest.raises(InputError, match="--match"):
        select(cases, ["c/*"], None)
    with pytest.raises(InputError, match="--reference-within"):
        select(cases, [], 0.1)


def named(name):
    return Case(name, partial(replace, small_instance(), name=name), Reference(45.8, proven=True))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_crash_or_an_error_costs_one_run(jobs, tmp_path):
    unreadable = Case("absent", partial(read, tmp_path / "absent"))
    cases = [named("first"), named("crash"), named("raise"), unreadable, named("last")]
    runs = list(run_cases(cases, obey_the_name, jobs))
    notes = {run.instance: run.note for run in runs}
    assert "no such file" in notes.pop("absent")
    assert notes == {
        "first": "",
        "crash": "the worker process died with exit code 7",
        "raise": "RuntimeError: two lines",
        "last": "",
    }
    assert Totals.of(runs) == Totals(5, 0, 3, 4, 2, 0, 0, 0.25, 0.25)


def test_an_abandoned_campaign_leaves_no_workers():
    runs = run_cases([named(str(number)) for number in range(5)], obey_the_name, 2)
    next(runs)
    assert multiprocessing.active_children()
    runs.close()
    assert not multiprocessing.active_children()


def test_the_results_file_has_a_version_the_settings_and_no_formulas(tmp_path):
    path = tmp_path / "results.csv"
    write_results(path, [Run("=1+1", "optimal", cost=54.0, note="a, b")], {"": {"time_limit": 0.5}})
    (row,) = csv.DictReader(path.read_text().splitlines())
    assert {name: cell for name, cell in row.items() if cell} == {
        "format": "1",
        "instance": "'=1+1",
        "status": "optimal",
        "cost": "54",
        "note": "a, b",
        "time_limit": "0.5",
    }
