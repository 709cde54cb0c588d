from collections import Counter
from dataclasses import replace
from functools import cache
from random import Random

from bpc.checker.check import check
from bpc.plans.result import Result
from bpc.tours.parked_route import _batch
from instances.demand import pick_list_of
from instances.model import Instance, Layout, Location, Order
from instances.parking import Parking
from pricing.deadline import Deadline
from pricing.routing.parking.floor import Floor
from pricing.routing.parking.model import ParkingModel
from pricing.routing.parking.shapes import Shapes
from pricing.routing.parking.sweep import Sweep
from tests.support.parking import quickest, random_case
from tests.support.strategies import cases

_NEVER = 10**40
_shapes = cache(Shapes)  # they take longer to list than a small case takes to solve


def _sweep(instance, parking):
    floor, items = Floor(instance.layout, parking), Counter()
    for _, sources in pick_list_of(instance, [0]).values():
        items.update(sources)
    sweep = Sweep(floor, items, _shapes(len(floor.rows)))
    return floor, sweep, sweep.relax(Deadline())


def _checked_cost(instance, parking, tour, takes=None):
    floor, picks = Floor(instance.layout, parking), pick_list_of(instance, [0])
    takes = takes or {(sku, at): n for sku in picks for at, n in picks[sku][1].items()}
    cost, batches = floor.to_cost(tour.time), (_batch(instance, floor, tour, takes),)
    check(instance, Result("feasible", "optimal", cost, None, 0, batches, parking=parking))
    return cost


def _by_model(instance, parking, slower_than):
    """The cost of the model's best tour, and its bound."""
    floor, found = Floor(instance.layout, parking), []
    cutoff = round(2 * (slower_than + 1) * 10**6) * floor.pace.denominator
    model = ParkingModel(floor, pick_list_of(instance, [0]))
    bound = model.solve(cutoff, Deadline(), lambda *offer: found.append(offer))
    return min(_checked_cost(instance, parking, *offer) for offer in found), floor.to_cost(bound)


@cases(30)
def test_the_sweep_agrees_with_the_brute_force(seed):
    instance, parking = random_case(Random(seed))
    _, sweep, relaxed = _sweep(instance, parking)
    tour, bound = sweep.run(10**6, _NEVER, Deadline())
    assert relaxed <= bound == tour.time
    assert _checked_cost(instance, parking, tour) == quickest(instance, parking)


@cases(20)
def test_the_model_agrees_with_the_brute_force(seed):
    rng = Random(seed)
    storage, decimals = rng.choice(["dedicated", "scattered"]), rng.choice([0, 1, 2])
    instance, parking = random_case(rng, points=4, storage=storage, decimals=decimals)
    best = quickest(instance, parking)
    assert _by_model(instance, parking, best) == (best, best)


@cases(6)
def test_the_sweep_and_the_model_agree_on_longer_pick_lists(seed):
    rng = Random(seed)
    instance, parking = random_case(rng, rng.randint(1, 2), points=14, decimals=0)
    tour, _ = _sweep(instance, parking)[1].run(10**6, _NEVER, Deadline())
    best = _checked_cost(instance, parking, tour)
    assert _by_model(instance, parking, best) == (best, best)


@cases(20)
def test_a_narrow_sweep_gives_valid_tours_and_bounds(seed):
    rng = Random(seed)
    instance, parking = random_case(rng, rng.randint(1, 3), points=14)
    _, sweep, _ = _sweep(instance, parking)
    best = sweep.run(10**6, _NEVER, Deadline())[0].time
    for width in 1, 2, 5:
        tour, bound = sweep.run(width, _NEVER, Deadline())
        assert bound <= best
        if tour:
            assert tour.time >= best
            _checked_cost(instance, parking, tour)
    assert sweep.run(10**6, best, Deadline()) == (None, best)
    stopped, bound = sweep.run(10**6, _NEVER, Deadline(0))
    assert stopped is None
    assert bound <= best


def test_times_and_loads_may_be_huge():
    layout = Layout([0, 9e6, 9e6 + 1e-6], [0, 5e6, 9999999.999999], (0, 0))
    bins = [Location("a", 9e6, 1), Location("b", 9e6 + 1e-6, 7e6), Location("c", 0, 9e6)]
    few = Instance(layout, bins, [Order("o", {"a": 1, "b": 1, "c": 1})])
    many = replace(few, orders=[Order("o", dict.fromkeys("abc", 10**11), 1)])
    parking = Parking(2 * 10**11, 0.333333)
    tour, _ = _sweep(many, parking)[1].run(10**6, _NEVER, Deadline())
    assert tour.time > 1 << 64
    assert _checked_cost(many, parking, tour) == quickest(few, Parking(2, 0.333333))
