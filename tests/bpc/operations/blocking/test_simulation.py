import random

import pytest

import bpc
from bpc.operations.blocking.simulation import EXCLUSIVE, NOBODY, PRIORITY, advance
from bpc.operations.blocking.tours import FIRST, WAITING, empty_timetable, pack_tours
from bpc.operations.blocking.visits import Mark, Visit
from bpc.plans.result import Wait
from tests.support.blocking import giving_way, plan_of, queueing, random_plan


def visit(*moments):
    return Visit((0, 0), tuple(Mark(time, 0, (0, y * 10**6)) for time, y in moments), None)


@pytest.mark.parametrize(("entrance", "waits"), [(0, [34, 9, 3]), (26, [34, 34, 28])])
def test_a_picker_meets_one_who_picks(entrance, waits):
    """Under each rule, and if the first picker gives way."""
    picking = visit((0, 0), (10, 10), (20, 10), (36, 26))
    passing = visit((2, entrance), (28, 26 - entrance))
    tours = pack_tours([[picking], [passing]], [36, 28], 2, [], 20)
    found = []
    for who in EXCLUSIVE, PRIORITY, FIRST:
        timetable = empty_timetable(tours)
        if who == FIRST:
            advance(tours, timetable, NOBODY)
        advance(tours, timetable, who)
        found.append(timetable[WAITING])
    assert found == waits


def test_who_turns_deeper_waits_at_the_turn():
    layout = bpc.Layout([0], [0, 26], (0, 0))
    instance, plan = plan_of(layout, [[(0, 0, 1), (0, 5, 9)], [(0, 8, 1)]])
    result = bpc.blocking(instance, bpc.Shift(2, 0, 2, 1), plan, method="priority")
    # The first stands at 5 until minute 25. The second would be at 6 at minute 12.
    assert [batch.waits for batch in result.batches] == [(), (Wait((0, 8), 8, 13),)]


@pytest.mark.parametrize("seed", range(60))
def test_the_rules_agree_with_ticks(seed):
    draws = random.Random(seed)
    instance, plan = random_plan(draws, draws.randint(2, 8))
    shift = bpc.Shift(draws.randint(2, 4), draws.randint(0, 2), draws.randint(0, 4), 1)
    exclusive, priority = (
        bpc.blocking(instance, shift, plan, method=method).waiting
        for method in ("exclusive", "priority")
    )
    assert exclusive == queueing(instance.layout, plan, shift)
    assert priority == giving_way(instance.layout, plan, shift, by_priority=True)


@pytest.mark.parametrize("seed", range(10))
def test_the_unit_of_time_does_not_matter(seed):
    """At a speed of 7 no time is a round number, yet ties must break as before."""
    instance, plan = random_plan(random.Random(seed), 12)
    for method in "exclusive", "priority", "truncated":
        whole = bpc.blocking(instance, bpc.Shift(3, 1, 3, 1), plan, method=method)
        sevenths = bpc.blocking(instance, bpc.Shift(3, 1 / 7, 3 / 7, 7), plan, method=method)
        assert sevenths.waiting * 7 == pytest.approx(whole.waiting)
