"""Pick lists, reports and plots on floors other than plain rectangles."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

import pytest
from openpyxl import load_workbook

import bpc
from bpc.plans.result import Delivery
from bpc.report import lines
from bpc.report.drawing import drawings_of
from bpc.report.summary import tour_summary
from instances.floors.open_floor import OpenFloor
from instances.floors.walkways import Walkways
from tests.support.floor_tours import (
    bare_walkways,
    mezzanine,
    obstacles,
    one_tour,
    one_way_aisles,
    table,
)
from tests.support.reports import csv_rows, page, text, words

COLUMNS = ["batch", "stop", "bin", "x", "y", "sku", "quantity", "order", "box"]


def classes_in(tree):
    return {path.get("class") for path in tree.iter("path") if path.get("d")}


def places_in(folder):
    rows = (row.findall("td") for row in page(folder / "pick-lists.html").iter("tr"))
    return [text(cells[3]) for cells in rows if cells]


@pytest.mark.parametrize(
    ("form", "more", "place", "shapes", "finish"),
    [
        (one_way_aisles, {}, "0, 12", {"one-ways", "end-depots"}, "Finish at 10, 0"),
        (obstacles, {}, "4, 3", {"racks"}, None),
        (
            mezzanine,
            {"node": "bay", "floor": "ground"},
            "ground: 6, 8",
            {"one-ways", "end-depots", "racks", "stairs"},
            "Finish at packing",
        ),
    ],
)
def test_pages_draw_what_the_floor_has(form, more, place, shapes, finish, tmp_path):
    bpc.write_report(*form(), tmp_path)
    header, first, *_ = csv_rows(tmp_path)
    assert (header, first[len(COLUMNS) :]) == ([*COLUMNS, *more], [*more.values()])
    assert places_in(tmp_path)[0] == place
    lists = page(tmp_path / "pick-lists.html")
    assert finish in words(lists) if finish else "Finish" not in words(lists)
    for tree in lists, page(tmp_path / "report.html"):
        assert classes_in(tree) - {"walkways"} == shapes | {"depot", "cart", "arrows", "stops"}
        defined = [f"#{group.get('id')}" for group in tree.findall(".//defs/g")]
        assert [use.get("href") for use in tree.iter("use")] == defined


@pytest.mark.parametrize("form", [bare_walkways, table])
def test_without_coordinates_nodes_replace_the_map(form, tmp_path):
    instance, plan = form()
    bpc.write_report(instance, plan, tmp_path)
    header, first, _ = csv_rows(tmp_path)
    assert (header, first[3:5], first[-1]) == ([*COLUMNS, "node"], ["", ""], "p")
    assert places_in(tmp_path) == ["p", "q"]
    report = page(tmp_path / "report.html")
    assert "there is no map" in words(report)
    assert not classes_in(report) | classes_in(page(tmp_path / "pick-lists.html"))
    assert tour_summary(plan).splitlines()[-2].split() == ["bolt", "p", "p", "1", "a"]
    for plot in bpc.plot.layout, bpc.plot.zones, lambda instance: bpc.plot.tours(instance, plan):
        with pytest.raises(bpc.InputError, match="has no coordinates"):
            plot(instance)


@pytest.mark.parametrize(("floor", "node"), [("<b>up</b>", "=1+1"), ("=sum(1)", "</svg><i>")])
def test_names_of_nodes_and_floors_stay_text(floor, node, tmp_path):
    instance, plan = mezzanine(floor, node)
    bpc.write_report(instance, plan, tmp_path)
    assert csv_rows(tmp_path)[-1][-2:] == [name.replace("=", "'=") for name in (node, floor)]
    *_, last = load_workbook(tmp_path / "pick-lists.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in last[-2:]] == [(node, "s"), (floor, "s")]
    assert places_in(tmp_path)[-1] == f"{floor}: 3, 6"
    for name in "pick-lists.html", "report.html":
        tree = page(tmp_path / name)
        assert [*map(text, tree.iter("figcaption"))] == ["ground", floor]
        assert f"to {floor}" in map(text, tree.iter("text"))


def test_a_tour_is_split_between_the_storeys():
    instance, plan = mezzanine(upper="2")
    ground, upper = drawings_of(instance.layout)
    below, above = (drawing.tour(plan.batches[0]) for drawing in (ground, upper))
    place = ground.sheet.place
    assert (below.stops, above.stops) == (place([(6, 8)]), place([(3, 6)]))
    assert [[number for _, number in part.numbers] for part in (below, above)] == [[1], [2]]
    assert [sign.text for sign in below.signs + above.signs] == ["to floor 2", "to ground"]
    assert (ground.stairs, upper.stairs) == (place([(6, 0), (0, 8)]), place([(6, 2), (3, 6)]))
    ((arrival, departure),) = above.cart
    assert max(map(math.dist, (arrival, departure), upper.stairs)) < 4
    assert (len(ground.depots), len(ground.ends), upper.depots, upper.ends) == (1, 1, [], [])


def test_a_pick_list_leaves_out_the_storeys_that_its_tour_does_not_visit(tmp_path):
    bins, nodes = [bpc.Location("bolt", node="bay")], ["dock", "hall", "bay", "packing"]
    bpc.write_report(*one_tour(mezzanine()[0].layout, bins, 20, nodes=nodes), tmp_path)
    assert [*map(text, page(tmp_path / "pick-lists.html").iter("figcaption"))] == ["ground"]


def test_arrows_point_the_way_and_only_where_there_is_no_way_back():
    (drawing,) = drawings_of(one_way_aisles()[0].layout)
    (up, _), (down, _) = drawing.sheet.place([(0, 0), (4, 0)])
    assert {(x, y < wing[1]) for wing, (x, y), _ in drawing.one_ways} == {(up, True), (down, False)}
    there_and_back = [("a", "b", None, True), ("b", "a", None, True)]
    (drawing,) = drawings_of(Walkways(there_and_back, [("a", 0, 0), ("b", 5, 0)], "a"))
    assert (len(drawing.walkways), drawing.one_ways) == (1, [])


def test_a_straight_run_of_short_walkways_is_one_line_and_a_winding_tour_has_arrows():
    steps = [((x, 0), (x + 1, 0)) for x in range(50)] + [((50, 0), (50, 9))]
    assert sorted(lines.joined(steps[::-1])) == [((0, 0), (50, 0)), ((50, 0), (50, 9))]
    nodes = [(str(at), (at + 1) // 2, at // 2) for at in range(121)]
    names = [name for name, *_ in nodes]
    layout = Walkways([(a, b, 1) for a, b in pairwise(names)], nodes, 0, 120)
    _, plan = one_tour(layout, [bpc.Location("bolt", node="9")], 120, nodes=names)
    assert len(drawings_of(layout)[0].tour(plan.batches[0]).arrows) > 5


def test_very_many_walkways_are_thinned_but_still_cover_the_floor():
    draws = random.Random(0)
    starts = [(draws.uniform(0, 300), draws.uniform(0, 300)) for _ in range(25_000)]
    thin = lines.thinned([((x, y), (x + 2, y)) for x, y in starts])
    assert 5_000 < len(thin) <= 20_000
    assert len({(x // 30, y // 30) for (x, y), _ in thin if max(x, y) < 300}) == 100


@pytest.mark.parametrize(
    ("layout", "point"),
    [
        (OpenFloor([], (0, 0)), (0, 0)),
        (OpenFloor([], (0, 0)), (0, 1e7)),
        (OpenFloor([[(1, 1), (2, 1), (2, 1.000001)]], (0, 0), (-4, 9)), (90, -70)),
        (bpc.Layout([0, 5], [3], (0, 3)), (5, 3)),
        (Walkways([("a", "b", 1)], [("a", 1, 1, "G"), ("b", 1, 1, "U")], "a"), (1, 1)),
    ],
)
def test_any_floor_fits_its_sheet(layout, point):
    for drawing in drawings_of(layout, [bpc.Location("bolt", *point)]):
        sheet = drawing.sheet
        shapes = [sheet.place([point]), drawing.depots, drawing.ends, *drawing.racks]
        assert all(0 < x < sheet.width and 0 < y < sheet.height for at in shapes for x, y in at)
        assert max(sheet.width, sheet.height) < 1100


def test_plots_have_a_panel_for_each_storey():
    instance, plan = mezzanine()

    def marks(axes, label):
        return sum(
            len(each.get_offsets()) for each in axes.collections if each.get_label() == label
        )

    ground, upper = bpc.plot.tours(instance, plan).axes
    assert [axes.get_title("left").split("\n")[1] for axes in (ground, upper)] == [
        "ground",
        "upper",
    ]
    for label, counts in ("Stop", [1, 1]), ("Depot", [1, 0]), ("Stairs or lift", [2, 2]):
        assert [marks(axes, label) for axes in (ground, upper)] == counts
    zones = bpc.plot.zones(instance, {"bolt": "A", "nut": "B"})
    assert [marks(axes, "Class B") for axes in zones.axes] == [0, 1]
    (legend,) = bpc.plot.layout(instance.layout).legends
    named = {"Depot", "End", "Stairs or lift", "Rack or obstacle", "One way"}
    assert {entry.get_text() for entry in legend.texts} == named


def test_a_plan_for_another_floor_is_refused(tmp_path):
    for (instance, _), (_, plan) in permutations([mezzanine(), table(), obstacles()], 2):
        with pytest.raises(bpc.InputError, match="the instance has no SKU"):
            bpc.write_report(instance, plan, tmp_path)
    instance, plan = mezzanine()
    for damage, message in ({"nodes": ("roof",)}, "no node 'roof'"), ({"path": ()}, "incomplete"):
        damaged = replace(plan, batches=(replace(plan.batches[0], **damage),))
        with pytest.raises(bpc.InputError, match=message):
            bpc.write_report(instance, damaged, tmp_path)


def test_times_and_deliveries_are_checked_and_reported_without_coordinates(tmp_path):
    instance, plan = table()
    instance = replace(instance, orders=[replace(instance.orders[0], customer=(3, 4))])
    plan = replace(
        plan,
        batches=(replace(plan.batches[0], picker=1, start=0, end=9.5),),
        shift=bpc.Shift(pickers=1, setup_time=0, item_time=0, speed=1),
        fleet=bpc.Fleet(vehicles=1, warehouse=(0, 0), loading_time=0, unloading_time=0, speed=1),
        deliveries=(Delivery(1, ("a",), 9.5, (14.5,), 19.5),),
        tardiness=13.5,
    )
    bpc.check(instance, plan)
    bpc.write_report(instance, plan, tmp_path)
    assert csv_rows(tmp_path)[0] == [*COLUMNS, "picker", "start", "end", "node"]
    assert "Tardiness 13.5 min" in words(page(tmp_path / "report.html"))
