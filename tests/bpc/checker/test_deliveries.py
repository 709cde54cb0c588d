from dataclasses import replace

import pytest

import bpc
from bpc.plans.result import Delivery
from tests.support.plans import small_instance, small_plan

FLEET = bpc.Fleet(2, (1, 1), loading_time=2, unloading_time=1, speed=0.5, tour_limit=25)
FIRST = small_plan().batches[0].orders[0]
WAVE = replace(
    small_instance(),
    orders=[replace(order, due=20, customer=(4, 5)) for order in small_instance().orders],
)


def plan(second=None, **changes):
    """The batches end at 5.8 and 9.58, and all customers are ten minutes away."""
    first, other = small_plan().batches
    batches = (
        replace(first, picker=1, start=0, end=5.8),
        replace(other, picker=1, start=5.8, end=9.58),
    )
    trips = (
        Delivery(1, first.orders, 7, (20,), 30),
        replace(Delivery(2, other.orders, 10, (23, 24), 34), **second or {}),
    )
    settings = {"fleet": FLEET, "deliveries": trips, "tardiness": 7} | changes
    return replace(small_plan(), batches=batches, shift=bpc.Shift(1, 1, 0.5, 10), **settings)


def test_sound_trips_pass():
    bpc.check(WAVE, plan())
    bpc.check(
        WAVE, plan({"vehicle": 1, "start": 30, "delivered": (43, 44), "end": 54}, tardiness=47)
    )
    bpc.check(WAVE, plan(fleet=replace(FLEET, tour_limit=24)))


@pytest.mark.parametrize(
    ("faulty", "fault"),
    [
        (plan(fleet=None), "deliveries, but no fleet"),
        (plan(deliveries=()), "delivered 0 times"),
        (plan({"orders": (FIRST,)}), "delivered 2 times"),
        (plan({"orders": ("stray",)}), "no such order"),
        (plan(deliveries=(*plan().deliveries, Delivery(1, (), 40, (), 42))), "it has no orders"),
        (plan({"vehicle": 3}), "its vehicle is 3, not one of 1 to 2"),
        (plan({"vehicle": 1}), "vehicle 1 starts trip 2 at 10, before it is back from trip 1"),
        (plan({"start": 9, "delivered": (22, 23), "end": 33}), "before order .* is picked at 9.58"),
        (plan({"delivered": (22, 24)}), "unloaded at 23.0, not at 22"),
        (plan({"delivered": ()}), "one delivery time for each order"),
        (plan({"start": float("inf")}), "not a finite number"),
        (plan({"end": 23}), "the vehicle is back at 34"),
        (plan(fleet=replace(FLEET, tour_limit=23.5)), "trip 2: it takes 24.0 minutes"),
        (plan(tardiness=0), "the orders are 7.0 minutes late"),
    ],
)
def test_each_fault_is_named(faulty, fault):
    with pytest.raises(bpc.CheckError, match=fault):
        bpc.check(WAVE, faulty)


def test_a_delivery_needs_a_customer():
    with pytest.raises(bpc.CheckError, match="has no customer"):
        bpc.check(small_instance(), plan())
