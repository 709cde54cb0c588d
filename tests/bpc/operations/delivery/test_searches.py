import math
import random
from functools import cache
from itertools import accumulate, combinations_with_replacement, pairwise, permutations

import numpy as np
import pytest

from bpc.operations.delivery.construction import first_plan
from bpc.operations.delivery.methods import loaded_search
from bpc.operations.delivery.plan import Plan, releases, tardiness, timed_trips
from bpc.operations.delivery.problem import Problem
from bpc.running.incumbent import Incumbent
from pricing.deadline import Deadline


def random_problem(seed, orders):
    draw = random.Random(seed)
    x, y = (np.array([*(draw.uniform(-50, 50) for _ in range(orders)), 0]) for _ in "xy")
    picking = np.array([draw.uniform(5, 40) for _ in range(orders)])
    due = np.array([draw.uniform(40, 160) for _ in range(orders)])
    limit = draw.choice([170.0, 480.0])
    return Problem(picking, due, x, y, 1 + seed % 3, 1 + seed // 3 % 3, 20.0, 5.0, limit)


def searched(method, problem):
    search, incumbent = loaded_search(method), Incumbent(Deadline())
    search(problem, incumbent, 0)
    return incumbent.solution


def all_releases(problem):
    count, found = len(problem.due), set()
    for line in permutations(range(count)):
        for cuts in combinations_with_replacement(range(count + 1), problem.pickers - 1):
            picked = {}
            for begin, end in pairwise((0, *cuts, count)):
                own = line[begin:end]
                picked.update(zip(own, accumulate(problem.picking[list(own)]), strict=True))
            found.add(tuple(picked[order] for order in range(count)))
    return list(found)


def least_tardiness(problem, choices_of_releases):
    """Every sequence of trips for every vehicle, under all the given releases at once."""
    picked, everything = np.array(choices_of_releases).T, frozenset(range(len(problem.due)))
    points, alone = list(zip(problem.x, problem.y, strict=True)), {}

    def extend(served, back, late):
        alone[served] = np.minimum(alone.get(served, math.inf), late)
        for size in range(1, len(everything - served) + 1):
            for trip in permutations(everything - served, size):
                start = np.maximum(back, picked[list(trip)].max(axis=0))
                taken, here, later = problem.loading, (0, 0), late
                for order in trip:
                    taken += math.dist(here, points[order]) + problem.unloading
                    later = later + np.maximum(0, start + taken - problem.due[order])
                    here = points[order]
                if (taken := taken + math.hypot(*here)) <= problem.tour_limit:
                    extend(served | set(trip), start + taken, later)

    @cache
    def shared(orders, vehicles):
        if vehicles == 1:
            return alone[orders]
        splits = [alone[own] + shared(orders - own, vehicles - 1) for own in alone if own <= orders]
        return np.min(splits, axis=0)

    extend(frozenset(), 0, np.zeros(picked.shape[1]))
    return shared(everything, problem.vehicles).min()


def assert_sound(problem, plan):
    orders, trips = list(range(len(problem.due))), list(timed_trips(problem, plan))
    assert sorted(order for own in plan.pickers for order in own) == orders
    assert sorted(order for trip in trips for order in trip.orders) == orders
    assert max(trip.end - trip.start for trip in trips) <= problem.tour_limit + 1e-9


def test_the_times_of_a_trip():
    """Legs of 30, 20 and 40."""
    x, y = np.array([30, 35, 0.0]), np.array([0, math.sqrt(375), 0])
    problem = Problem(np.array([10, 15.0]), np.array([70, 100.0]), x, y, 1, 1, 20.0, 5.0, 480.0)
    plan = Plan([[0, 1]], [[[0, 1]]])
    (trip,) = timed_trips(problem, plan)
    assert (trip.start, *trip.delivered, trip.end) == pytest.approx((25, 80, 105, 145))
    assert tardiness(problem, plan) == pytest.approx(15)


@pytest.mark.parametrize("seed", range(18))
def test_both_methods_against_brute_force(seed):
    problem = random_problem(seed, 5)
    joint, apart = searched("ils", problem), searched("sequential", problem)
    assert_sound(problem, joint)
    assert_sound(problem, apart)
    least = least_tardiness(problem, all_releases(problem))
    assert tardiness(problem, joint) == pytest.approx(least)
    assert apart.pickers == first_plan(problem).pickers
    for_its_pickers = least_tardiness(problem, [releases(problem, apart.pickers)])
    assert least - 1e-6 <= for_its_pickers <= tardiness(problem, apart) + 1e-6


def neighbours(vehicles):
    """By the paper's four moves. Trips may be left empty."""
    for v, trips in enumerate(vehicles):
        for t, trip in enumerate(trips):
            for w in range(v):
                for u, other in enumerate(vehicles[w]):
                    changed = [list(own) for own in vehicles]
                    changed[v][t], changed[w][u] = other, trip
                    yield changed
            for begin, end in combinations_with_replacement(range(len(trip) + 1), 2):
                run, rest = trip[begin:end], [list(own) for own in vehicles]
                rest[v][t] = trip[:begin] + trip[end:]
                for w, own in enumerate(rest):
                    for u, target in enumerate(own):
                        for at in range(len(target) + 1) if w != v or u == t else ():
                            changed = [list(own) for own in rest]
                            changed[w][u] = target[:at] + run + target[at:]
                            yield changed
                for at in range(len(trips) + 1) if len(run) <= 2 else ():
                    changed = [list(own) for own in rest]
                    changed[v].insert(at, run)
                    yield changed


@pytest.mark.parametrize("seed", range(9))
def test_the_baseline_ends_in_a_local_optimum(seed):
    problem = random_problem(seed, 12)
    plan = searched("sequential", problem)
    assert_sound(problem, plan)
    reached = tardiness(problem, plan)
    assert reached < tardiness(problem, first_plan(problem))
    for vehicles in neighbours(plan.vehicles):
        other = Plan(plan.pickers, [[trip for trip in trips if trip] for trips in vehicles])
        if all(it.end - it.start <= problem.tour_limit for it in timed_trips(problem, other)):
            assert tardiness(problem, other) > reached - 1e-5
