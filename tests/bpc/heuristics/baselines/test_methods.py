"""What all baselines promise."""

from types import SimpleNamespace

import pytest

import bpc
from bpc.heuristics.baselines import parts
from bpc.heuristics.baselines.savings import merge_by_savings
from bpc.methods.choice import BASELINES, FIXED_BINS
from bpc.plans.result import CUT_SHORT
from pricing.oracle import Oracle
from pricing.tally import Tally
from tests.support.waves import random_wave

ALL = [*BASELINES, FIXED_BINS]


def test_single_order_and_first_come_on_paper():
    bins = [bpc.Location(str(y), 0, y) for y in (1, 2, 3, 4)]
    orders = [
        bpc.Order(id, {y: size}) for id, y, size in zip("ABCD", "4132", [2, 2, 1, 1], strict=True)
    ]
    instance = bpc.Instance(bpc.Layout([0], [0, 9], (0, 0)), bins, orders, 3)
    assert bpc.solve(instance, method="single-order").cost == 8 + 2 + 6 + 4
    result = bpc.solve(instance, method="fcfs")
    assert [batch.orders for batch in result.batches] == [("A",), ("B", "C"), ("D",)]
    assert result.cost == 8 + 6 + 4


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize("time_limit", [0, 0.05])
@pytest.mark.parametrize(
    ("policy", "shape"),
    [
        ("optimal", {"copies": 4, "stock": 2}),
        ("combined+", {"blocks": 3, "copies": 4, "stock": 2}),
        ("optimal", {"blocks": 9}),
        ("optimal", {"end_depots": [(14, 100)]}),
    ],
)
def test_a_valid_plan_and_no_bound(method, time_limit, policy, shape):
    instance = random_wave(1, 14, **shape)
    result = bpc.solve(instance, method=method, policy=policy, time_limit=time_limit)
    assert (result.status, result.bound) == ("feasible", None)
    bpc.check(instance, result)


@pytest.mark.parametrize("method", ALL)
def test_too_little_stock_is_infeasible(method):
    assert bpc.solve(random_wave(1, 14, stock=0), method=method).status == "infeasible"


@pytest.mark.parametrize("method", ["seed", "savings", "ils"])
def test_ctrl_c_leaves_a_whole_plan(method):
    def interrupt(progress):
        if not seen:
            seen.append(progress)
            raise KeyboardInterrupt

    instance, seen = random_wave(2, 1500, copies=3), []
    result = bpc.solve(instance, method=method, on_progress=interrupt)
    assert result.interrupted
    assert sum(len(batch.orders) for batch in result.batches) == 1500


@pytest.mark.parametrize("method", ["seed", "savings"])
def test_a_wave_beyond_the_largest_part_is_batched_part_by_part(method, monkeypatch):
    monkeypatch.setattr(parts, "LARGEST_PART", 10)
    result = bpc.solve(random_wave(3, 30), method=method)
    assert all(len({int(id) // 10 for id in batch.orders}) == 1 for batch in result.batches)
    assert len(result.batches) < 15
    assert not result.statistics.components


@pytest.mark.parametrize("method", ["seed", "savings"])
def test_a_construction_without_time_still_fills_carts_and_says_so(method):
    result = bpc.solve(random_wave(3, 30), method=method, time_limit=0)
    assert len(result.batches) < 15
    assert [part.name for part in result.statistics.components] == [CUT_SHORT]


def test_parts_that_a_pass_does_not_reach_keep_their_earlier_batches(monkeypatch):
    def construct(oracle, orders, alone, end):
        if len(orders) > 25:
            end.expire()
            return [[order] for order in orders.tolist()]
        return merge_by_savings(oracle, orders, alone, end)

    monkeypatch.setattr(parts, "LARGEST_PART", 200)
    oracle, offers, tally = Oracle(random_wave(4, 400)), [], Tally()
    parts.construct_in_parts(
        construct, 0, oracle, SimpleNamespace(offer=offers.append, tally=tally)
    )
    first, second = ([batch for batch in plan if batch[0] >= 200] for plan in offers)
    assert first == second
    assert oracle.units(offers[1]).sum() <= oracle.units(offers[0]).sum()
    assert CUT_SHORT in tally.accounts
