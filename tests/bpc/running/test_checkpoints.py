import threading

import pytest

import bpc
from bpc.running.checkpoints import FIRST_SECONDS, LEAST_PAUSE


class EnoughError(Exception):
    pass


@pytest.mark.parametrize("method", ["exact", "heuristic", "fixed-bins"])
def test_the_caller_gets_checked_plans_while_the_search_goes_on(method):
    wave, plans = bpc.generate(orders=150, capacity=100), []

    def keep(plan):
        assert threading.current_thread() is threading.main_thread()
        plans.append(plan)
        if len(plans) == 2:
            raise EnoughError

    with pytest.raises(EnoughError):
        bpc.solve(wave, method=method, time_limit=40, on_plan=keep)
    for plan in plans:
        bpc.check(wave, plan)
        assert plan.status == "feasible"
        assert plan.bound is None or method == "exact"
    assert plans[1].cost <= plans[0].cost
    assert len(plans[1].trace) > len(plans[0].trace)
    assert plans[1].seconds >= FIRST_SECONDS + LEAST_PAUSE
