import json

import pytest

import bpc
from bpc.plugins.testbench.recording import read_recording
from pricing.searches import ExactSearch
from tests.support.paths import FIXTURES

FIXTURE = FIXTURES / "recording-format-1.jsonl"


class Spy:
    def __init__(self):
        self.seen = []

    def price(self, problem):
        self.seen.append(problem)
        return []


class SecondBest:
    def price(self, problem):
        batches = ExactSearch().price(problem).batches
        return sorted(batches, key=problem.reduced_cost)[1:2]


def test_a_recording_holds_exactly_what_the_pricers_saw(tmp_path):
    spy, file, instance = Spy(), tmp_path / "new" / "r.jsonl", bpc.generate(orders=22, capacity=20)
    bpc.solve(instance, pricers=[spy, "search"], enumeration=False, record=file, policy="return")
    recording = read_recording(file)
    assert (recording.instance, recording.policy) == (instance, "return")
    assert any(seen.cuts and seen.decisions.apart for seen in spy.seen)
    for seen, read in zip(spy.seen, recording.problems, strict=True):
        assert (seen.duals.tolist(), seen.cut_duals.tolist()) == (
            read.duals.tolist(),
            read.cut_duals.tolist(),
        )
        for name in "batch_dual", "cuts", "decisions", "farkas", "tolerance", "support":
            assert getattr(seen, name) == getattr(read, name)


def test_reports():
    exact, idle, second = bpc.replay(FIXTURE, ["exact-search", Spy, SecondBest])
    assert 0 < exact.improvable < exact.problems
    assert (exact.name, exact.hit_rate, exact.distance) == ("exact-search", 1, 0)
    assert (idle.hits, idle.distance) == (0, pytest.approx(1))
    assert 0 < second.distance < 1
    assert exact.seconds > 0


def changed(key, value):
    def change(lines):
        return [lines[0], json.dumps(json.loads(lines[1]) | {key: value}), *lines[2:]]

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:-1], "but its header says"),
        (lambda lines: [lines[0], lines[1][:30]], ":2: this line is not a pricing problem"),
        (lambda lines: lines[1:], ":1: this line is not the header"),
        (lambda lines: [lines[0].replace('"format":1', '"format":2', 1)], "newer format 2"),
        (changed("duals", [1.0]), ":2: "),
        (changed("support", [[99]]), ":2: "),
        (changed("batch_dual", float("nan")), ":2: "),
    ],
)
def test_a_damaged_recording_is_named(tmp_path, change, message):
    file = tmp_path / "r.jsonl"
    file.write_text("\n".join(change(FIXTURE.read_text().splitlines())))
    with pytest.raises(bpc.InputError, match=message):
        bpc.replay(file)


def test_the_recording_of_a_wave_without_any_stock_replays(tmp_path):
    layout, bins = bpc.Layout([0], [0, 2], (0, 0)), [bpc.Location("a", 0, 1, stock=0)]
    bpc.solve(bpc.Instance(layout, bins, [bpc.Order("x", ["a"])]), record=tmp_path / "none.jsonl")
    assert {report.problems for report in bpc.replay(tmp_path / "none.jsonl")} == {0}
