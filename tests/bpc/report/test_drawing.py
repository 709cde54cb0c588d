from itertools import pairwise

import pytest

from bpc import Batch, Layout, Pick
from bpc.report.drawing import drawings_of
from tests.support.plans import small_instance, small_plan
from tests.support.reports import parked_tour


@pytest.mark.parametrize(
    "layout",
    [
        Layout([0], [0, 10], (0, 0)),
        Layout([-9, -2], [-5, 0, 7], (-30, 20)),
        Layout(range(1000), [0, 0.001], (5000, -1)),
        parked_tour()[0].layout,
    ],
)
def test_any_layout_fits_its_sheet_with_the_back_on_top(layout):
    (drawing,) = drawings_of(layout)
    points = [point for line in drawing.walkways + drawing.depot_ways for point in line]
    assert drawing.depots[0] in points
    assert all(0 < x < drawing.sheet.width and 0 < y < drawing.sheet.height for x, y in points)
    front, back = drawing.sheet.place([(0, layout.front), (0, layout.back)])
    assert back[1] < front[1]
    assert len(drawing.depot_ways) == len(layout.depot_distances)


def test_a_return_trip_shows_as_two_lanes_with_an_arrow_each():
    (drawing,) = drawings_of(Layout([0, 3], [0, 10], (0, 0)))
    path = ((0, 0), (0, 4), (0, 4), (0, 8), (0, 0))
    tour = drawing.tour(Batch(("a",), 16, (Pick("a", "s", "b", 0, 8, 1),), path))
    (x, start), (_, turn) = drawing.sheet.place([(0, 0), (0, 8)])
    assert tour.cart == [[(x + 3, start), (x + 3, turn), (x - 3, turn), (x - 3, start)]]
    (up_tip, up_base, _), (down_tip, down_base, _) = tour.arrows
    assert (up_tip[0], down_tip[0]) == (x + 3, x - 3)
    assert up_tip[1] < up_base[1]
    assert down_tip[1] > down_base[1]


def test_stops_are_numbered_in_walking_order():
    (drawing,) = drawings_of(small_instance().layout)
    tour = drawing.tour(small_plan().batches[0])
    assert tour.stops == drawing.sheet.place([(0, 4), (3, 8), (3, 2)])
    assert [number for _, number in tour.numbers] == [1, 2, 3]


def test_the_cart_stays_out_of_a_side_trip():
    instance, result = parked_tour()
    (drawing,) = drawings_of(instance.layout)
    tour = drawing.tour(result.batches[0])
    parked, pick = drawing.sheet.place([(3, 10), (3, 17)])
    assert tour.parked == [parked]
    assert min(y for line in tour.cart for _, y in line) == parked[1]
    assert min(y for _, y in tour.side_trips[0]) == pick[1]


def test_a_tour_that_never_leaves_the_depot_is_one_stop():
    (drawing,) = drawings_of(Layout([0], [0, 10], (0, 0)))
    tour = drawing.tour(Batch(("a",), 0, (Pick("a", "s", "b", 0, 0, 1),) * 2, ((0, 0),)))
    assert (tour.cart, tour.stops) == ([], drawing.depots)


def test_long_x_labels_do_not_touch():
    aisles = [17.375, 21.75, 25, 28.625, 31.875, 35.125, 38.375, 41.625, 44.875, 48.125, 51.375]
    marks = drawings_of(Layout(aisles, [5.5, 50], (0, 5.5)))[0].sheet.x_marks
    assert len(marks) > 2
    for (left, one), (right, other) in pairwise(marks):
        assert right - left >= 7 * (len(f"{one}{other}") / 2 + 1)
