import _thread
import threading

import pytest

import bpc
from bpc.running.supervisor import supervise
from pricing.deadline import Deadline


def test_a_search_that_ignores_the_deadline_is_left_behind():
    release = threading.Event()
    assert not supervise(release.wait, Deadline(0), lambda: True, lambda: None)
    release.set()


def test_the_first_plan_is_waited_for():
    plans = []

    def search():
        threading.Event().wait(0.7)
        plans.append("plan")

    supervise(search, Deadline(0), lambda: bool(plans), lambda: None)
    assert plans == ["plan"]


def test_ctrl_c_returns_the_best_plan():
    instance, pressed = bpc.generate(orders=200), []

    def press_once(progress):
        if progress.cost and not pressed:
            pressed.append(progress)
            _thread.interrupt_main()

    result = bpc.solve(instance, on_progress=press_once)
    assert (result.status, result.interrupted) == ("feasible", True)
    assert result.cost <= pressed[0].cost


def test_an_exception_in_the_progress_callback_stops_the_search():
    deadline = Deadline()

    def search():
        while not deadline.expired:
            threading.Event().wait(0.01)

    with pytest.raises(ZeroDivisionError):
        supervise(search, deadline, lambda: True, lambda: 1 / 0)
    assert deadline.expired


def test_progress_never_gets_worse_and_ends_at_the_result():
    seen = []
    result = bpc.solve(bpc.generate(orders=30, capacity=20), on_progress=seen.append)
    costs = [progress.cost for progress in seen if progress.cost is not None]
    bounds = [progress.bound for progress in seen if progress.bound is not None]
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert (costs[-1], bounds[-1]) == (result.cost, result.bound)
