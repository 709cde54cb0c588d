from dataclasses import replace

import bpc
from bpc.heuristics.baselines.fixed_bins import fix_bins
from instances.demand import has_choice_of_bins

LAYOUT = bpc.Layout([0, 3, 6], [0, 20], (0, 0))


def kept(layout, bins, quantity=1):
    locations = [bpc.Location("a", x, y, stock=stock) for x, y, stock in bins]
    instance = bpc.Instance(layout, locations, [bpc.Order("A", {"a": quantity})])
    return [(at.x, at.y) for at in fix_bins(instance).locations]


def test_the_nearest_bin_is_measured_along_the_ways():
    bins = [(0, 10, None), (6, 2, None), (3, 18, None)]
    assert kept(LAYOUT, bins) == [(6, 2)]
    assert kept(replace(LAYOUT, depot=(0, 25)), bins) == [(3, 18)]
    own_ways = bpc.Layout([0, 3, 6], [0, 20], (0, -1), depot_distances=[2.5, 3.5, 4])
    assert kept(own_ways, [(0, 4, None), (6, 2, None)]) == [(6, 2)]


def test_further_bins_are_kept_as_far_as_the_stock_requires():
    bins = [(0, 1, 0), (0, 2, 2), (0, 3, 2), (0, 4, None), (0, 5, 9)]
    assert [len(kept(LAYOUT, bins, quantity)) for quantity in (2, 3, 4, 50)] == [1, 2, 2, 3]
    assert kept(LAYOUT, bins) == [(0, 2)]


def test_the_proof_for_the_fixed_bins_is_not_passed_on():
    bins = [bpc.Location("tea", 0, 4), bpc.Location("tea", 6, 10), bpc.Location("rice", 6, 15)]
    instance, seen = bpc.Instance(LAYOUT, bins, [bpc.Order("A", ["tea", "rice"])]), []
    result = bpc.solve(instance, method="fixed-bins", on_progress=seen.append)
    assert (result.status, result.cost, bpc.solve(instance).cost) == ("feasible", 50, 42)
    bounds = {at.bound for at in [*seen, *result.trace, result]}
    assert bounds == {result.statistics.root_bound} == {None}
    assert has_choice_of_bins(instance)
    assert not has_choice_of_bins(fix_bins(instance))
