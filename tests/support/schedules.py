"""Tiny waves with due dates, and their least tardiness and work by trying every schedule."""

from dataclasses import replace
from functools import cache
from itertools import combinations
from random import Random

import pytest

import bpc
from bpc.heuristics.integer_master import IntegerMaster
from bpc.master.listed_tree import ListedTree
from bpc.operations.tardiness import methods
from tests.support.rules import brute_force
from tests.support.strategies import random_instance


def with_due_dates(rng, instance, brute):
    """The instance with a shift that cannot quite meet them."""
    shift = bpc.Shift(rng.randint(1, 3), rng.choice([0, 3]), rng.choice([0, 1 / 3]), 10)
    alone = sum(shift.minutes(o.items, brute.length((i,))) for i, o in enumerate(instance.orders))
    latest = 0.7 * alone / shift.pickers
    orders = [replace(order, due=round(rng.uniform(0, latest), 2)) for order in instance.orders]
    return replace(instance, orders=orders), shift


def least_tardiness(instance, shift, brute):
    return best_schedule(instance, shift, brute)[0]


def best_schedule(instance, shift, brute):
    """Its tardiness and its work."""
    orders = instance.orders

    @cache
    def minutes(batch):
        return shift.minutes(sum(orders[order].items for order in batch), brute.length(batch))

    @cache
    def least(left, clock, idle_pickers):
        if not left:
            return 0, 0
        options = [least(left, 0, idle_pickers - 1)] if idle_pickers and clock else []
        for size in range(1, len(left) + 1):
            for batch in filter(brute.fits, combinations(left, size)):
                end = clock + minutes(batch)
                dues = [orders[order].due for order in batch]
                late = sum(max(0, end - due) for due in dues if due is not None)
                rest = tuple(order for order in left if order not in batch)
                later, work = least(rest, end, idle_pickers)
                options.append((late + later, minutes(batch) + work))
        return min(options, key=lambda option: (round(option[0], 7), option[1]))

    return least(tuple(range(len(orders))), 0, shift.pickers - 1)


def wave_in_a_hurry(seed, orders):
    """A random schedule just meets its due dates. Also returns a shift and the least work."""
    rng = Random(seed)
    instance = random_instance(rng, orders, skus=8, lines=2)
    shift = bpc.Shift(rng.randint(1, 3), rng.choice([0, 3]), rng.choice([0, 1 / 3]), 10)
    brute, left = brute_force(instance, "optimal"), rng.sample(range(orders), orders)
    clocks, dated = [0] * shift.pickers, list(instance.orders)
    while left:
        size = rng.choice([size for size in (1, 2, 3) if brute.fits(tuple(sorted(left[:size])))])
        batch, left, picker = tuple(sorted(left[:size])), left[size:], clocks.index(min(clocks))
        clocks[picker] += shift.minutes(sum(dated[at].items for at in batch), brute.length(batch))
        for at in batch:
            due = round(clocks[picker] + rng.choice([0.01, 0.01, 2]), 2)
            dated[at] = replace(dated[at], due=None if rng.random() < 0.15 else due)
    instance = replace(instance, orders=dated)
    return instance, shift, best_schedule(instance, shift, brute)[1]


def assert_least_work(result, least):
    assert (result.tardiness, result.tardiness_bound) == (0, 0)
    assert result.work_time == result.work_time_bound == pytest.approx(least, abs=1e-5)


def by_the_master(monkeypatch):
    """Local search and dives leave the work to it. Returns a list for the depths of its nodes."""
    depths, push, iterate = [], ListedTree._push, methods.iterate

    def noting(tree, node, *rest):
        depths.extend([node.depth] if tree._oracle.workloads else [])
        push(tree, node, *rest)

    def until_on_time(*arguments, is_brief=False):
        return is_brief or iterate(*arguments)

    monkeypatch.setattr(ListedTree, "_push", noting)
    monkeypatch.setattr(IntegerMaster, "run", lambda *_: None)
    monkeypatch.setattr(methods, "iterate", until_on_time)
    return depths
