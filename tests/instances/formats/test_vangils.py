"""The files of van Gils et al., which give the pickers and their times."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from tests.support.paths import FIXTURES, SAMPLES

SAMPLE = SAMPLES / "vangils.txt"


def test_the_floor_the_orders_and_the_shift_are_read():
    instance = bpc.read(SAMPLE)
    assert instance.layout == bpc.Layout([4, 12], [5, 45], (4, 0))
    assert [(at.x, at.y) for at in instance.locations] == [(4, 17), (4, 17), (12, 35)]
    assert instance.orders[0] == bpc.Order("1", {"1": 1}, 1, due=250)
    assert (instance.capacity, instance.shift) == (2, bpc.Shift(2, 100, 10, 0.25))


def test_the_native_file_keeps_the_shift(tmp_path):
    instance, fixture = bpc.read(SAMPLE), FIXTURES / "instance-shift-format-2.json"
    bpc.write(instance, tmp_path / "wave.json")
    assert (tmp_path / "wave.json").read_bytes() == fixture.read_bytes()
    assert bpc.read(fixture) == instance != replace(instance, shift=None)


@pytest.mark.parametrize(("options", "pickers"), [([], 2), (["--pickers", "1"], 1)])
def test_a_schedule_needs_no_option(options, pickers):
    """Orders 1 and 2 lie at one point, but together they would take until 256."""
    printed = CliRunner().invoke(main, ["schedule", str(SAMPLE), "--json", *options]).stdout
    plan = json.loads(printed)
    assert {tuple(batch["orders"]) for batch in plan["batches"]} == {("1",), ("2", "3")}
    assert (plan["shift"]["pickers"], plan["tardiness"]) == (pickers, 0)
    assert plan["work_time"] == plan["work_time_bound"] == 246 + 544


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("alpha\n1", "alpha\n0.5", 2, "only the working time"),
        ("Pickers\n2", "Pickers\n0", 8, "NbPickers"),
        ("Unit\n4", "Unit\n0", 12, "positive"),
        ("SetupTime\n100", "SetupTime\n-1", 14, "setup"),
        ("2 2 1\n", "1 2 1\n", 20, "one location"),
        ("3 3 1\n", "3 9 1\n", 21, "no vertex in an aisle"),
        ("NbOrders\n3", "NbOrders\n4", 24, "but 3 follow"),
        ("2 900 0", "2 900 5", 27, "counts the same"),
        ("1 3 1\n", "1 4 1\n", 28, "not listed"),
        ("0 4 5", "0 1 5", 37, "one arc, to an intersection"),
        ("3 7 10", "3 7 11", 44, "11"),
        ('8 0.0 0.0 "depot"\n', "", 65, "without vertex 8"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, line, message, tmp_path):
    (file := tmp_path / "wave.txt").write_text(SAMPLE.read_text().replace(old, new, 1))
    with pytest.raises(bpc.InputError, match=message) as caught:
        bpc.read(file)
    assert (caught.value.file, caught.value.line) == (str(file), line)
