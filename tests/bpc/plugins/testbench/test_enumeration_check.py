from dataclasses import replace

import numpy as np
import pytest

import bpc
from pricing.searches import ExactSearch


@pytest.mark.parametrize("policy", ["optimal", "midpoint"])
def test_the_exact_search_passes(policy):
    report = bpc.check_pricer("exact-search", exact=True, policy=policy)
    assert (report.hit_rate, report.distance) == (1, 0)
    assert 20 < report.improvable < 95


@pytest.mark.parametrize(
    "forgotten",
    [
        {"cuts": (), "cut_duals": np.zeros(0)},
        {"decisions": bpc.Decisions()},
        {"farkas": False},
        {"batch_dual": 0.0},
    ],
)
def test_a_pricer_that_forgets_part_of_the_problem_is_caught(forgotten):
    class Forgetful:
        def price(self, problem):
            return ExactSearch().price(replace(problem, **forgotten))

    with pytest.raises(bpc.PluginError, match="Forgetful"):
        bpc.check_pricer(Forgetful)


def test_a_miss_is_a_fault_only_in_an_exact_pricer():
    class Idle:
        def price(self, problem):
            return []

    assert bpc.check_pricer(Idle).hits == 0
    with pytest.raises(bpc.PluginError, match="found nothing"):
        bpc.check_pricer(Idle, exact=True)


def test_too_many_batches_are_refused():
    with pytest.raises(bpc.InputError, match="too many to list"):
        bpc.check_pricer("vnd", bpc.generate(orders=40))
