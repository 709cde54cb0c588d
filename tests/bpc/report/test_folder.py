import re
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.report.folder import FILES
from tests.support.plans import small_instance, small_plan
from tests.support.reports import (
    ODD_IDS,
    TRACE,
    csv_rows,
    page,
    parked_tour,
    return_trips,
    text,
    words,
)


def report(folder, instance, result):
    bpc.write_report(instance, result, folder)
    return page(folder / "report.html").find(".//body")


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_both_pick_lists_follow_the_walk(tmp_path):
    folder = tmp_path / "new" / "plans"
    bpc.write_report(small_instance(), small_plan(), folder)
    assert bpc.read_plan(folder / "plan.json") == small_plan()
    assert [",".join(row) for row in csv_rows(folder)] == [
        "batch,stop,bin,x,y,sku,quantity,order,box",
        "1,1,A4,0,4,bolt,1,a,1",
        "1,2,B8,3,8,nut,2,a,1",
        "1,3,B2,3,2,nut,1,a,1",
        "2,1,B2,3,2,nut,1,b,1",
        "2,2,C1,7.1,0.3,gear,1,c,2",
    ]
    _, second = page(folder / "pick-lists.html").iter("section")
    assert "Batch 2 of 2" in words(second)
    assert "Box 1 b Box 2 c" in words(second)
    rows = [words(row) for row in second.iter("tr")]
    assert rows[1:] == ["1 B2 nut 1 b 1", "2 C1 gear 1 c 2"]


def test_the_report_has_totals_loads_tours_and_convergence(tmp_path):
    instance = replace(small_instance(), max_orders=3)
    body = report(tmp_path, instance, replace(small_plan(), trace=TRACE))
    assert [*map(words, body.iter("dl"))] == [
        "Distance 45.8",
        "Batches 2 Orders 3 Picks 5 Items 6",
        "Total length 45.8 Lower bound 40 Gap 12.66% Search 0.25 s",
    ]
    assert "Items 4 2 3 4 75% Orders 3 1 1.5 2 50%" in words(body)
    assert "Best plan: 45.8 Lower bound: 40" in words(body)
    first, second = body.iter("section")
    assert "items 4 of 4 orders 1 of 3" in words(first)
    assert second.find(".//path[@class='stops']").get("d").count("M") == 2
    for name in ("report.html", "pick-lists.html"):
        html = (tmp_path / name).read_text(encoding="utf-8")
        assert html.count('class="walkways"') == 1
        assert not re.search(r'<script|<link|src=|@import|(href="|url\()[^#]', html)


@pytest.mark.parametrize(
    ("changes", "claim"),
    [
        ({}, "not proven optimal. No plan is shorter than 40"),
        ({"bound": None}, "Lower bound none Gap unknown"),
        ({"bound": None, "interrupted": True}, "interrupted. No lower bound is known"),
        ({"bound": 45.799999}, "Gap <0.01%"),
        ({"bound": 45.8, "status": "optimal"}, "proven that no plan is shorter"),
        ({"policy": "return"}, "No plan under the routing policy return is shorter than 40"),
    ],
)
def test_the_report_claims_only_what_is_proven(tmp_path, changes, claim):
    assert claim in words(report(tmp_path, small_instance(), replace(small_plan(), **changes)))


def test_a_load_beyond_the_limit_is_flagged(tmp_path):
    instance = replace(small_instance(), max_orders=1)
    first, second = report(tmp_path, instance, small_plan()).iter("section")
    assert "over" not in words(first)
    assert "orders 2 of 1 over the limit" in words(second)


def test_an_infeasible_result_names_the_shortage_and_leaves_no_old_lists(tmp_path):
    bpc.write_report(small_instance(), small_plan(), tmp_path)
    infeasible = bpc.Result("infeasible", "optimal", None, None, 0, ())
    body = report(tmp_path, small_instance(nuts_in_front=1), infeasible)
    assert words(body).endswith("SKU Ordered In stock Missing Wanted by nut 4 3 1 a, b")
    assert len(csv_rows(tmp_path)) == 1
    assert not list(page(tmp_path / "pick-lists.html").iter("section"))


def test_side_trips_and_the_end_depot_reach_the_picker(tmp_path):
    bpc.check(*parked_tour())
    body = report(tmp_path, *parked_tour())
    assert "Total cost 22" in words(body)
    assert body.find(".//section//path[@class='side-trips']").get("d")
    assert [row[-3:] for row in csv_rows(tmp_path)] == [
        ["side_trip", "cart_x", "cart_y"],
        ["1", "3", "10"],
    ]
    sheet = words(page(tmp_path / "pick-lists.html"))
    assert "Finish at the end depot at 3, 10" in sheet
    assert "Trip 1: park at 3, 10" in sheet


def test_ids_stay_text(tmp_path):
    body = report(tmp_path, *return_trips(ODD_IDS, name="</title><i>"))
    assert [text(span) for span in body.findall(".//*[@class='id']")] == ["</title><i>", *ODD_IDS]
    marked = ["'=1+1", "'+cmd", "'@x", "'-2+3", "<b>", "$x$", "007", *ODD_IDS[7:]]
    assert [(r[2], r[3], r[5], r[7]) for r in csv_rows(tmp_path)[1:]] == [
        (id, "-3", id, id) for id in marked
    ]


def test_bad_arguments_are_named_and_write_nothing(tmp_path):
    instance, plan = small_instance(), small_plan()
    moved = replace(instance, locations=[replace(at, y=5) for at in instance.locations])
    for arguments, message in [
        ((plan, instance, tmp_path), "is not an Instance"),
        ((instance, "plan.json", tmp_path), "is not a Result"),
        ((instance, plan, None), "is not a folder name"),
        ((bpc.example(), plan, tmp_path), "has no order 'a'"),
        ((moved, plan, tmp_path), "has no SKU 'bolt' in bin 'A4'"),
        ((instance, replace(plan, batches=plan.batches[:1]), tmp_path), "'b' is in no batch"),
    ]:
        with pytest.raises(bpc.InputError, match=message):
            bpc.write_report(*arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["solve", "route"])
def test_the_commands_write_the_folder(tmp_path, command, monkeypatch):
    monkeypatch.setattr(bpc, command, lambda *_, **__: small_plan())
    monkeypatch.setattr(f"bpc.cli.{command}.explain_weak_bound", lambda *_: None)
    bpc.write(small_instance(), tmp_path / "wave.json")
    shown = run(command, tmp_path / "wave.json", "--out", tmp_path / "out", "--json")
    assert shown.exit_code == 0
    assert {file.name for file in (tmp_path / "out").iterdir()} == set(FILES)
    assert ("Cart loads" in words(page(tmp_path / "out" / "report.html"))) == (command == "solve")


@pytest.mark.parametrize("command", ["solve", "route"])
@pytest.mark.parametrize("name", FILES)
def test_no_file_replaces_an_input(tmp_path, command, name):
    bpc.write(small_instance(), tmp_path / "wave.json")
    file = (tmp_path / "wave.json").rename(tmp_path / name)
    refused = run(command, file, "--out", tmp_path)
    assert (refused.exit_code, "already uses this file" in refused.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == [file]


def test_picks_at_one_stop_are_grouped_by_bin():
    bins = [bpc.Location("a", 0, 1, "A-2"), bpc.Location("b", 0, 1, "A-1")]
    orders = [bpc.Order(id, ["a", "b"]) for id in "12"]
    (batch,) = bpc.solve(bpc.Instance(bpc.Layout([0], [0, 9], (0, 0)), bins, orders, 4)).batches
    assert [pick.bin for pick in batch.picks] == ["A-1", "A-1", "A-2", "A-2"]
