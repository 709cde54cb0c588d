from itertools import product

import pytest

from instances import InputError
from instances.floors.open_floor import OpenFloor, straight_ticks

U = [(0, 0), (6, 0), (6, 6), (4, 6), (4, 2), (2, 2), (2, 6), (0, 6)]


@pytest.mark.parametrize("corners", [U, U[::-1], [*U, U[0]]])
def test_only_the_inside_of_an_obstacle_is_closed(corners):
    points = list(product([half / 2 for half in range(-1, 14)], repeat=2))
    expected = [
        0 if 0 < x < 6 and 0 < y < 6 and not (2 <= x <= 4 and y >= 2) else None for x, y in points
    ]
    assert OpenFloor([corners], (9, 9)).around(points) == expected


def test_a_rounded_point_on_a_slanted_side_only_touches_it():
    floor = OpenFloor([[(0, 0), (3, 0), (3, 1)]], (9, 9))
    assert floor.around([(1, 0.333333), (1, 0.3333)]) == [None, 0]


def test_a_step_is_rounded_up():
    steps = [straight_ticks((0, 0), end) for end in [(0, 0), (3, 4), (1, 1)]]
    assert steps == [0, 5_000_000, 1_414_214]


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([], "has no area"),
        ([(0, 0), (1, 1), (2, 2)], "has no area"),
        ([(0, 0), (2, 2), (2, 0), (0, 2)], r"crosses itself: the side from \(0, 0\) to \(2, 2\)"),
        ([(0, 0), (4, 0), (4, 4), (2, 0), (0, 4)], "crosses itself"),
        ([(0, 0), (4, 0), (2, 0), (2, 2)], "crosses itself"),
        ([(0, 0), (1,), (2, 0)], "not a point"),
        ([(8, 8), (12, 8), (8, 12)], r"the depot at \(9, 9\) lies inside obstacle 2"),
    ],
)
def test_bad_obstacles_are_refused(corners, message):
    with pytest.raises(InputError, match=message):
        OpenFloor([U, corners], (9, 9))
