"""Dives and rebatching, from the plan of the construction alone."""

import pytest

import bpc
from bpc.heuristics import integer_master, rebatching
from bpc.heuristics.construction import best_fit
from bpc.methods.settings import Settings
from tests.support.runs import run


@pytest.mark.parametrize(
    ("idle", "working"), [(rebatching, "integer-master"), (integer_master, "rebatching")]
)
@pytest.mark.parametrize("seed", [0, 2])  # whose root LP is fractional
def test_each_improves_a_poor_plan_on_its_own(monkeypatch, idle, working, seed):
    instance = bpc.generate(orders=30, capacity=20, storage="diagonal", seed=seed)
    best = bpc.solve(instance).cost
    monkeypatch.setattr("bpc.heuristics.plan_search.PlanSearch.run", lambda *_: None)
    monkeypatch.setattr(
        "bpc.heuristics.plan_search.cluster", lambda o, _: [*map(tuple, best_fit(o))]
    )
    monkeypatch.setattr(idle, "_SHARE_OF_WORK", -1)
    result = run(instance, Settings(cuts=[], enumeration=False))
    found = {part.name: part.found for part in result.statistics.components}
    assert (result.status, result.cost) == ("optimal", best)
    assert found[f"heuristic {working}"] > 0
