"""How local search and the proof share the time."""

import bpc
from bpc.heuristics.plan_search import PlanSearch
from tests.support.clock import skipping, until


def test_a_step_that_never_ends_leaves_local_search_its_share(monkeypatch):
    skip, left = skipping(monkeypatch), []

    class Stalling:
        def price(self, problem):
            self.deadline = problem.deadline
            skip(problem.deadline.remaining_for_now)
            assert problem.deadline.expired
            return []

    monkeypatch.setattr(
        PlanSearch, "use_up_the_time", lambda _: left.append(pricer.deadline.remaining)
    )
    pricer, instance = Stalling(), bpc.generate(recipe="wave-large", orders=200, bins=1)
    assert bpc.solve(instance, pricers=[pricer], time_limit=30).status == "feasible"
    assert left[0] > 0


def test_auto_uses_its_time_unless_it_has_a_proof():
    result = bpc.solve(bpc.generate(recipe="wave-blocks", blocks=10), time_limit=1)
    assert result.status == "feasible"
    assert result.seconds > 0.9


def test_better_plans_show_while_a_run_goes_on():
    costs, wave = set(), bpc.generate(recipe="wave-large")
    has_many = until(lambda progress: costs.add(progress.cost) or len(costs - {None}) > 3)
    result = bpc.solve(wave, method="heuristic", time_limit=15, on_progress=has_many)
    runs = next(c.calls for c in result.statistics.components if c.name == "heuristic local-search")
    assert len({progress.cost for progress in result.trace}) > runs


def test_a_proof_that_local_search_has_interrupted_repeats(monkeypatch):
    monkeypatch.setattr("bpc.methods.turns._RAMP", 1e7)
    instance = bpc.generate(recipe="wave-totes", orders=36, max_orders=9, bins=1)
    first, again = (bpc.solve(instance, seed=3) for _ in range(2))
    assert next(c.calls for c in first.statistics.components if "local-search" in c.name) > 1
    assert (first.status, first.batches) == ("optimal", again.batches)
    assert first.statistics.columns == again.statistics.columns
