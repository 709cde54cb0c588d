from dataclasses import replace

import pytest

import bpc
from bpc.plans.result import Wait
from tests.support.blocking import plan_of, staffed

# The first picker is at y = 4 from minute 4 to 6, and leaves at the back at minute 11.
INSTANCE, PLAN = plan_of(
    bpc.Layout([0, 3], [0, 9], (0, 0)),
    [[(0, 4, 1), (0, 9, 0), (3, 9, 0), (3, 0, 0)], [(0, 6, 1)]],
)


def waiting(rule, *waits):
    plan = staffed(PLAN, bpc.Shift(2, 0, 2, 1), [1, 2])
    first, second = plan.batches
    second = replace(second, waits=waits, end=second.end + sum(wait.minutes for wait in waits))
    return replace(plan, batches=(first, second), blocking=rule)


def test_pickers_who_keep_to_the_rule_pass():
    bpc.check(INSTANCE, waiting(None))
    bpc.check(INSTANCE, waiting("exclusive", Wait((0, 0), 0, 11)))
    bpc.check(INSTANCE, waiting("no-passing", Wait((0, 0), 0, 3)))
    bpc.check(INSTANCE, waiting("no-passing", Wait((0, 0), 0, 1), Wait((0, 2.5), 2.5, 2)))


@pytest.mark.parametrize(
    ("plan", "fault"),
    [
        (waiting(None, Wait((0, 0), 0, 3)), "no blocking rule"),
        (waiting("polite"), "none of exclusive, no-passing"),
        (waiting("exclusive", Wait((0, 0), 0, 10.999)), "batches 1 and 2 are both in"),
        (waiting("no-passing", Wait((0, 0), 0, 2.999)), "closer than 1"),
        (waiting("no-passing", Wait((0, 0), 0, 1)), "closer than 1"),
        (waiting("no-passing", Wait((0, 0), 12, 3)), "closer than 1"),
        (waiting("no-passing", Wait((0, 0), 0, 4), Wait((0, 1), 1, -1)), "less than none"),
        (waiting("no-passing", Wait((3, 0), 0, 3)), "is not there after 0"),
        (waiting("no-passing", Wait((0, 0), 13, 3)), "is not there after 13"),
        (waiting("no-passing", Wait((0, 0), float("nan"), 3)), "not finite"),
    ],
)
def test_each_fault_is_named(plan, fault):
    with pytest.raises(bpc.CheckError, match=fault):
        bpc.check(INSTANCE, plan)
