from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.cli.baseline import first_come_plan
from bpc.plans.result import CUT_SHORT, ComponentStatistics
from tests.support.plans import small_instance, small_plan
from tests.support.reports import page, words

PLAN = small_plan()
HASTY = replace(PLAN.statistics, components=(ComponentStatistics(CUT_SHORT, 1, 0, 0),))


def test_solve_hands_the_report_a_baseline_under_the_same_policy(tmp_path, monkeypatch):
    calls = []

    def solve(instance, method, policy, **_):
        calls.append((method, policy))
        return replace(PLAN, policy=policy)

    monkeypatch.setattr(bpc, "solve", solve)
    monkeypatch.setattr("bpc.cli.solve.explain_weak_bound", lambda *_: None)
    bpc.write(small_instance(), wave := tmp_path / "wave.json")
    command = ["solve", str(wave), "--policy", "return", "--time-limit", "1"]
    for more in [], ["--out", str(tmp_path)]:
        assert CliRunner().invoke(main, command + more).exit_code == 0
    assert calls == [("auto", "return"), ("auto", "return"), ("fcfs", "return")]
    assert "Saved against first come, first served 0.00%" in words(page(tmp_path / "report.html"))


@pytest.mark.parametrize("changes", [{"seconds": 9}, {"interrupted": True}, {"statistics": HASTY}])
def test_a_hasty_baseline_is_not_used(changes, monkeypatch):
    monkeypatch.setattr(bpc, "solve", lambda *_, **__: replace(PLAN, **changes))
    assert first_come_plan(small_instance(), PLAN, "auto") is None


def test_ctrl_c_costs_only_the_baseline(monkeypatch):
    def solve(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(bpc, "solve", solve)
    assert first_come_plan(small_instance(), PLAN, "auto") is None
    monkeypatch.delattr(bpc, "solve")
    assert first_come_plan(small_instance(), replace(PLAN, interrupted=True), "auto") is None
