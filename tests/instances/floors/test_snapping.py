from random import Random

import pytest

from instances.floors.snapping import nearest_walkways, with_nodes_at
from instances.floors.walkways import Walkways


def distance(point, a, b):
    along = ((point - a) / (b - a)).real
    return abs(point - a - min(max(along, 0), 1) * (b - a))


@pytest.mark.parametrize("seed", range(3))
def test_the_nearest_walkway_is_found_among_many(seed):
    rng = Random(seed)
    spots = [complex(rng.randrange(10**4), rng.randrange(10**4)) / 100 for _ in range(360)]
    nodes, points = sorted(spots[:60], key=abs), spots[60:]
    ways = [(at - 1, at, None) for at in range(1, 60)]
    floor = Walkways(ways, [(at, node.real, node.imag) for at, node in enumerate(nodes)], 0)
    feet = nearest_walkways(floor, [(point.real, point.imag, None) for point in points])
    least = [min(distance(point, nodes[a], nodes[b]) for a, b, _ in ways) for point in points]
    assert [foot.distance for foot in feet] == pytest.approx(least, abs=1e-8)


def test_both_directions_are_cut_in_proportion_to_their_lengths():
    floor = Walkways([("a", "b", 8, True), ("b", "a", 4, True)], [("a", 0, 0), ("b", 4, 0)], "a")
    cut, names = with_nodes_at(floor, [(1, 1, None), (1, -1, None), (9, 0, None)])
    assert names == ["(1, 0)", "(1, 0)", "b"]
    assert cut.walkways == (
        ("a", "(1, 0)", 2, True),
        ("(1, 0)", "b", 6, True),
        ("b", "(1, 0)", 3, True),
        ("(1, 0)", "a", 1, True),
    )
    assert len(floor.nodes) == 2


def test_a_point_stays_on_its_floor_and_off_the_stairs():
    nodes = [("a", 0, 0, 0), ("b", 4, 0, 0), ("top", 8, 0, 1)]
    floor = Walkways([("a", "b", None), ("b", "top", 9)], nodes, "a")
    assert with_nodes_at(floor, [(7, 0, "0"), (1, 0, "1")]) == (floor, ["b", "top"])
