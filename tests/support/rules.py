"""The routing policies as a picker would follow them, by exhaustion where they leave a choice.

Nothing here comes from the solver. Lengths are in ticks.
"""

from functools import cache
from itertools import combinations, pairwise, product

from bpc.checker.policy_lengths import length_range
from instances.model import to_ticks
from tests.support.brute_force import BruteForce

RULES = ("return", "traversal", "largest-gap", "midpoint", "combined", "composite")
ONE_BLOCK_POLICIES = ("optimal", *RULES)
BLOCK_RULES = ("traversal", "largest-gap", "aisle-by-aisle", "combined", "combined+")


def ticks_of(path):
    return sum(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in pairwise(path))


def in_ticks(points):
    return [(to_ticks(x), to_ticks(y)) for x, y in points]


def turns_of(path):
    """A polyline without repeated points and those that it passes straight through."""
    turns = []
    for point in path:
        while len(turns) > 1 and _is_straight(*turns[-2:], point):
            turns.pop()
        if not turns or point != turns[-1]:
            turns.append(point)
    return turns


def _is_straight(a, b, c):
    in_line = a[0] == b[0] == c[0] or a[1] == b[1] == c[1]
    return in_line and ticks_of([a, b, c]) == ticks_of([a, c])


def prescribed_paths(rule, layout, points):
    """Every path that a picker may walk for these picks: several only where the rule ties."""
    depot, (depot_x, near) = in_ticks([layout.depot, layout.depot_junction])
    far = to_ticks(layout.front) + to_ticks(layout.back) - near
    picks = in_ticks(points)
    aisles = {
        x: sorted((y for at, y in picks if at == x), key=lambda y: abs(y - near))
        for x in sorted({x for x, _ in picks})
    }
    if rule in ("largest-gap", "midpoint") and len(aisles) > 1:
        ways = _around(rule, aisles, depot_x, near, far)
    else:
        ways = _sweeps(rule, aisles, near, far)
    paths = [turns_of([depot, (depot_x, near), *way, (depot_x, near), depot]) for way in ways]
    shortest = min(map(ticks_of, paths))
    return [path for path in paths if ticks_of(path) == shortest]


def _sweeps(rule, aisles, near, far):
    count = len(aisles)
    choices = [[rule == "traversal" and (count % 2 == 0 or n < count - 1) for n in range(count)]]
    if rule == "combined":
        choices = [some for some in product([False, True], repeat=count) if sum(some) % 2 == 0]
    for passes in choices:
        way, side, other = [], near, far
        for (x, ys), passing in zip(aisles.items(), passes, strict=True):
            if passing:
                way += (x, side), (x, other)
                side, other = other, side
            else:
                way += (x, side), (x, ys[-1] if side == near else ys[0]), (x, side)
        yield way


def _around(rule, aisles, depot_x, near, far):
    first, *middle, last = aisles
    gaps = [list(pairwise([near, *aisles[x], far])) for x in middle]
    if rule == "midpoint":
        halves = [sum(abs(y - near) <= abs(y - far) for y in aisles[x]) for x in middle]
        gaps = [[of_aisle[half]] for of_aisle, half in zip(gaps, halves, strict=True)]
    for chosen in product(*gaps):
        out, back, home = [], [], []
        for x, (turn, far_turn) in zip(middle, chosen, strict=True):
            back += (x, far), (x, far_turn), (x, far)
            (out if x < depot_x else home)[:0] = (x, near), (x, turn), (x, near)
        yield [*out, (first, near), (first, far), *back, (last, far), (last, near), *home]


def rule_ticks(rule, layout, points):
    if rule == "composite":
        return _composite_ticks(layout, points)
    return ticks_of(prescribed_paths(rule, layout, points)[0])


def _composite_ticks(layout, points):
    """No aisle is entered twice, and no two aisles have more than two walks between them.

    Such a tour passes an even number of aisles. Between the first and second of them, the third
    and fourth, and so on, it walks both cross aisles. Elsewhere it walks one, there and back.
    """
    (_, depot_y), (depot_x, near) = in_ticks([layout.depot, layout.depot_junction])
    length = to_ticks(layout.back) - to_ticks(layout.front)
    depths = {}
    for x, y in in_ticks(points):
        depths.setdefault(x, []).append(abs(y - near))
    lengths = []
    for count in range(0, len(layout.aisles) + 1, 2):
        for passed in combinations(map(to_ticks, layout.aisles), count):
            total = count * length
            stretches = {}  # by the number of passes to the left
            for x in depths.keys() - {*passed}:
                trips = 2 * max(depths[x]), 2 * (length - min(depths[x]))
                stretches.setdefault(sum(at < x for at in passed), []).append(trips)
            for passes, trips in stretches.items():
                front, back = map(sum, zip(*trips, strict=True))
                if passes % 2:
                    total += sum(map(min, trips))
                elif depot_x not in passed and passes == sum(at < depot_x for at in passed):
                    total += front
                else:
                    total += min(front, back) if passed else front
            xs = [depot_x, *depths, *passed]
            lengths.append(total + 2 * (max(xs) - min(xs) + abs(depot_y - near)))
    return min(lengths)


class RuleBruteForce(BruteForce):
    """Tries every smallest choice of positions that supplies a batch."""

    def __init__(self, instance, rule):
        super().__init__(instance)
        self.ticks_through = cache(lambda points: rule_ticks(rule, instance.layout, points))

    def _ticks(self, batch):
        choices = {frozenset()}
        for sku, wanted in self.demand(batch).items():
            enough = []
            for size in range(1, len(self._points_of[sku]) + 1):
                for points in map(frozenset, combinations(self._points_of[sku], size)):
                    if self.supply(sku, points) >= wanted and not any(map(points.__ge__, enough)):
                        enough.append(points)
            choices = {chosen | points for chosen in choices for points in enough}
        return min(map(self.ticks_through, choices))


class BlockRuleBruteForce(RuleBruteForce):
    """On any layout. The lengths are the checker's formulas, which the solver does not use."""

    def __init__(self, instance, rule):
        super().__init__(instance, rule)
        self.ticks_through = cache(
            lambda points: length_range(rule, instance.layout, in_ticks(points))[1]
        )


def brute_force(instance, policy):
    return BruteForce(instance) if policy == "optimal" else RuleBruteForce(instance, policy)
