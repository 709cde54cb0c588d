"""The least work among the schedules that are on time, against trying every schedule."""

import pytest

import bpc
from tests.support.schedules import assert_least_work, by_the_master, wave_in_a_hurry
from tests.support.strategies import cases


@cases(10)
def test_the_search_proves_the_least_work(seed):
    instance, shift, best = wave_in_a_hurry(seed, orders=6)
    assert_least_work(bpc.schedule(instance, shift), best)


@cases(3)
def test_so_does_the_mip(seed):
    instance, shift, best = wave_in_a_hurry(seed, orders=4)
    assert_least_work(bpc.schedule(instance, shift, method="mip"), best)


def test_so_does_the_master_without_help_and_in_deep_trees(monkeypatch):
    depths = by_the_master(monkeypatch)
    for seed in range(14):
        instance, shift, best = wave_in_a_hurry(seed, orders=7)
        assert_least_work(bpc.schedule(instance, shift), best)
    assert max(depths) >= 3


@pytest.mark.parametrize(
    ("dues", "length"),
    [((480, 480, 480, 480), 56), ((None, 480, None, None), 56), ((3.8, 480, 480, None), 64)],
)
def test_nobody_walks_farther_than_the_due_dates_demand(dues, length):
    bins = [bpc.Location("near", 0, 4), bpc.Location("far", 6, 18)]
    skus = ["near", "far"] * 2
    orders = [bpc.Order(str(n), [skus[n]], due=due) for n, due in enumerate(dues)]
    instance = bpc.Instance(bpc.Layout([0, 3, 6], [0, 20], (0, 0)), bins, orders, max_orders=2)
    result = bpc.schedule(instance, bpc.Shift(1))
    assert (result.tardiness, result.work_time_bound) == (0, result.work_time)
    assert result.cost == length
