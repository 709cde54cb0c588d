"""A small instance and a valid plan for it, both small enough to verify on paper."""

from bpc import Batch, Instance, Layout, Location, Order, Pick, Result
from bpc.plans.result import ComponentStatistics, Statistics

DEPOT = (1.5, -1)


def small_instance(capacity=4, nuts_in_front=2):
    """The depot lies between two aisles, 1 before the front cross aisle."""
    return Instance(
        Layout(aisles=[0, 3, 7.1], cross_aisles=[0, 10], depot=DEPOT),
        [
            Location("bolt", 0, 4, "A4"),
            Location("nut", 3, 2, "B2", stock=nuts_in_front),
            Location("nut", 3, 8, "B8", stock=2),
            Location("gear", 7.1, 0.3, "C1"),
        ],
        [
            Order("a", {"bolt": 1, "nut": 3}),
            Order("b", {"nut": 1}),
            Order("c", {"gear": 1}),
        ],
        capacity,
    )


def small_plan():
    round_trip = Batch(
        orders=("a",),
        length=28,
        picks=(
            Pick("a", "bolt", "A4", 0, 4, 1),
            Pick("a", "nut", "B8", 3, 8, 2),
            Pick("a", "nut", "B2", 3, 2, 1),
        ),
        path=(DEPOT, (1.5, 0), (0, 0), (0, 10), (3, 10), (3, 0), (1.5, 0), DEPOT),
    )
    there = (DEPOT, (1.5, 0), (3, 0), (3, 2), (3, 0), (7.1, 0), (7.1, 0.3))
    there_and_back = Batch(
        orders=("b", "c"),
        length=17.8,
        picks=(Pick("b", "nut", "B2", 3, 2, 1), Pick("c", "gear", "C1", 7.1, 0.3, 1)),
        path=(*there, (7.1, 0), (1.5, 0), DEPOT),
    )
    statistics = Statistics(3, 7, 2, 39.5, (ComponentStatistics("pricer search", 4, 0.125, 7),))
    return Result("feasible", "optimal", 45.8, 40, 0.25, (round_trip, there_and_back), statistics)
