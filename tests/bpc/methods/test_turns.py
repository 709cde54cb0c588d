"""How local search and the proof share the time."""

import time

import bpc


class Stalling:
    """A pricer whose first call takes all the time that it is left."""

    def price(self, problem):
        while not problem.deadline.expired:
            time.sleep(0.002)
        self.ended = time.perf_counter()
        return []


def test_a_step_that_never_ends_leaves_local_search_its_share():
    pricer, instance = Stalling(), bpc.generate(recipe="wave-large", orders=200, bins=1)
    result = bpc.solve(instance, pricers=[pricer], time_limit=2)
    assert time.perf_counter() - pricer.ended > 0.3
    assert result.status == "feasible"


def test_auto_uses_its_time_unless_it_has_a_proof():
    result = bpc.solve(bpc.generate(recipe="wave-blocks", blocks=10), time_limit=1)
    assert result.status == "feasible"
    assert result.seconds > 0.9


def test_better_plans_show_while_a_run_goes_on():
    result = bpc.solve(bpc.generate(recipe="wave-large"), method="heuristic", time_limit=1.5)
    runs = next(c.calls for c in result.statistics.components if c.name == "heuristic local-search")
    assert len({progress.cost for progress in result.trace}) > runs


def test_a_proof_that_local_search_has_interrupted_repeats(monkeypatch):
    monkeypatch.setattr("bpc.methods.turns._RAMP", 1e7)
    instance = bpc.generate(recipe="wave-totes", orders=36, max_orders=9, bins=1)
    first, again = (bpc.solve(instance, seed=3) for _ in range(2))
    assert next(c.calls for c in first.statistics.components if "local-search" in c.name) > 1
    assert (first.status, first.batches) == ("optimal", again.batches)
    assert first.statistics.columns == again.statistics.columns
