import json
from itertools import combinations

import numpy as np
import pytest

import bpc
from bpc.plugins.testbench.recording import open_recording
from pricing.searches import ExactSearch
from tests.support.own_routing import Returns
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
    recording = open_recording(file)
    assert (recording.instance, recording.policy.name) == (instance, "return")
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


def test_a_recording_shows_what_plug_ins_saw_and_each_best_batch(tmp_path):
    wave, seen = bpc.generate(orders=9, capacity=30, scatter=(1, 1, 1), seed=2), []
    ids = [order.id for order in wave.orders]
    rules = {"tour_cost": 25, "together": [ids[1:3]], "apart": [ids[3:5]]}

    class Watching:
        def price(self, problem):
            seen.append(problem)
            return ()

    file, plain = tmp_path / "problems.jsonl", {"enumeration": False, "heuristics": False}
    bpc.solve(wave, policy=Returns, pricers=Watching, record=file, **plain, **rules)
    recorded = bpc.read_recording(file, policy=Returns)

    batches = [batch for size in range(1, 9) for batch in combinations(range(8), size)]
    for live, (problem, best) in zip(seen, recorded, strict=True):
        assert [order.id for order in problem.oracle.instance.orders] == ids[:2] + ids[3:]
        np.testing.assert_equal(problem.features, live.features)
        allowed = [*filter(problem.allows, batches)]
        assert allowed == [*filter(live.allows, batches)]
        assert (2, 3) not in allowed
        reduced = problem.reduced_costs(allowed)
        assert reduced == pytest.approx(live.reduced_costs(allowed))
        assert problem.reduced_costs(problem.support) == pytest.approx(0, abs=1e-4)
        least = problem.reduced_cost(best) if best else 0
        assert least == pytest.approx(min(0, reduced.min()), abs=1e-4)
    assert {bool(best) for _, best in recorded} == {True, False}
    assert bpc.replay(file, "exact-search", policy=Returns)[0].hit_rate == 1
    for policy in None, "optimal":
        with pytest.raises(bpc.InputError, match="under the routing 'Returns'"):
            bpc.read_recording(file, policy=policy)
