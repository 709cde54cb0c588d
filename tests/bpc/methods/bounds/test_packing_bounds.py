"""The bounds over all packings, against exhaustion."""

from dataclasses import replace

import networkx
import numpy as np

from bpc.heuristics.packing.wave import Course, build_wave
from bpc.methods.bounds.far_boxes import far_boxes_bound
from bpc.methods.bounds.stretches import stretch_bounds
from pricing.deadline import Deadline
from tests.support.boxes import boxed_wave, optimum_over_packings
from tests.support.strategies import SOAK


def bounds_of(instance, deadline=None):
    """That of the far boxes, and those of the stretches."""
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(way[:3] for way in instance.layout.walkways)
    lengths = networkx.floyd_warshall_numpy(graph, sorted(graph, key=int))
    ways = np.triu(2 * lengths).astype(np.int64)
    point_of = {at.sku: int(at.node) for at in instance.locations}
    least = {sku: ways[0, point] + ways[point, -1] for sku, point in point_of.items()}
    wave = build_wave(instance, instance.boxes, Course(ways, [], point_of))
    rising = [units / 2 for units in stretch_bounds(wave, deadline or Deadline())]
    return far_boxes_bound(instance, instance.boxes, least) / 2, rising


def test_no_packing_is_shorter_and_the_stretches_often_tell_the_optimum():
    met = 0
    for seed in range(count := 120 * SOAK):
        instance = boxed_wave(seed, *[(2, 3), (1, 6), (3, 2)][seed % 3])
        (far, rising), best = bounds_of(instance), optimum_over_packings(instance)
        assert max(far, *rising) <= best, seed
        met += max(rising) == best
    assert met > count / 2


def test_with_room_for_all_boxes_on_one_cart_the_bounds_stay_below_its_tour():
    instance = replace(boxed_wave(0, orders=1, units=60, points=2), max_orders=None)
    far, rising = bounds_of(instance)
    assert max(far, *rising) <= sum(way.length for way in instance.layout.walkways[:3])


def test_there_are_no_stretch_bounds_after_the_deadline():
    assert bounds_of(boxed_wave(0), Deadline(0))[1] == []
