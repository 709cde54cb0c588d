"""Whole solves of waves with boxes, against exhaustion over all packings."""

import json
from dataclasses import replace

import pytest
from click.testing import CliRunner

import bpc
from bpc.cli import main
from bpc.running.supervisor import running_searches
from tests.support.boxes import boxed_wave, optimum_over_packings
from tests.support.clock import until
from tests.support.paths import SAMPLES, SHARED
from tests.support.strategies import SOAK

SAMPLE = str(SAMPLES / "happychic.txt")


def run(*arguments):
    return CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)


def solve_until(instance, cost, **settings):
    """Presses Ctrl-C once the plan is so short, since a time limit would be slow or unsure."""

    def watch(progress):
        is_short = progress.cost is not None and progress.cost <= cost
        if is_short and running_searches() and not pressed:
            pressed.append(progress)
            raise KeyboardInterrupt

    pressed = []
    return bpc.solve(instance, time_limit=20, on_progress=watch, **settings)


@pytest.mark.parametrize("seed", range(30 * SOAK))
def test_the_search_finds_the_best_packing_and_claims_no_more(seed):
    policy = "sequence" if seed % 3 == 0 else "optimal"
    instance = boxed_wave(
        seed, *[(2, 3), (1, 6), (3, 2)][seed // 3 % 3], one_way=policy == "optimal"
    )
    best = optimum_over_packings(instance, in_sequence=True)
    result = solve_until(instance, best, policy=policy)
    assert result.bound <= best == result.cost


@pytest.mark.parametrize("seed", range(20 * SOAK))
def test_with_one_packing_the_bound_still_holds_for_all(seed):
    instance = boxed_wave(seed, one_way=seed % 4 == 0, bins=1 + seed % 2)
    best, seen = optimum_over_packings(instance), []
    result = bpc.solve(instance, method="exact", on_progress=seen.append)
    assert 0 <= result.bound <= best <= result.cost
    assert (result.status == "optimal") == (result.bound == result.cost)
    assert max(progress.bound or 0 for progress in seen) <= best


def test_the_proof_for_one_packing_is_none_for_the_wave():
    instance = boxed_wave(1)
    result = bpc.solve(instance, method="exact")
    assert result.cost > optimum_over_packings(instance)
    assert (result.status, result.statistics.root_bound) == ("feasible", None)


def test_orders_of_one_box_each_get_the_ordinary_proof():
    instance = boxed_wave(1, orders=5, units=1, spare=0)
    result = bpc.solve(instance)
    assert (result.status, result.cost) == ("optimal", optimum_over_packings(instance))


def test_a_long_search_keeps_its_plans_valid_and_can_be_continued():
    instance, plans = replace(boxed_wave(2, orders=8, units=25, points=70), max_orders=4), []
    first = bpc.solve(instance, time_limit=0)
    is_shorter = until(lambda progress: plans and progress.cost < 0.95 * first.cost)
    settings = {"threads": 2, "on_plan": plans.append, "on_progress": is_shorter}
    result = bpc.solve(instance, time_limit=20, **settings)
    assert result.bound < result.cost < 0.95 * first.cost
    assert result.interrupted
    for plan in plans:
        bpc.check(instance, plan)
    for method in "auto", "fcfs":
        assert bpc.solve(instance, method=method, time_limit=0, initial=result).cost <= result.cost


def test_lines_of_very_many_units_are_shared_out():
    wave = boxed_wave(3)
    orders = [bpc.Order(name, dict.fromkeys(wave.boxes.sizes, 10**9)) for name in "ab"]
    boxes = bpc.Boxes(dict.fromkeys(wave.boxes.sizes, (1, 3)), max_volume=7 * 10**9)
    instance = replace(wave, orders=orders, boxes=boxes, max_orders=2)
    result = bpc.solve(instance, time_limit=0.1)
    assert sum(pick.quantity for batch in result.batches for pick in batch.picks) == 12 * 10**9


def test_boxes_keep_the_other_limits_of_a_cart_on_parallel_aisles():
    bins = [bpc.Location(sku, x, 2) for sku, x in zip("abc", (0, 3, 6), strict=True)]
    boxes = bpc.Boxes(dict.fromkeys("abc", (2, 1)), max_weight=8)
    orders = [bpc.Order("7", {"c": 3, "a": 3}), bpc.Order("7/1", {"b": 1})]
    layout = bpc.Layout([0, 3, 6], [0, 5], (0, 0))
    result = bpc.solve(bpc.Instance(layout, bins, orders, max_items=3, boxes=boxes))
    assert sorted(batch.orders for batch in result.batches) == [("7/1",), ("7/1/1",), ("7/2",)]
    assert (result.cost, result.bound) == (30, 16)


def test_a_baseline_gives_no_bound_and_too_little_stock_no_plan():
    instance = bpc.read(SAMPLE)
    assert bpc.solve(instance, method="fcfs").bound is None
    short = replace(instance, locations=[replace(at, stock=1) for at in instance.locations])
    bpc.check(short, result := bpc.solve(short))
    assert result.status == "infeasible"


def test_an_initial_plan_must_hold_the_orders():
    instance = bpc.read(SAMPLE)
    result = bpc.solve(instance, time_limit=0)
    with pytest.raises(bpc.InputError, match=r"in the initial plan, order '.' needs"):
        bpc.solve(instance, initial=replace(result, batches=result.batches[1:]))


@pytest.mark.parametrize(
    "call",
    [
        bpc.compare,
        lambda instance: bpc.best_batch(instance, [9, 9]),
        lambda instance: bpc.schedule(instance, bpc.Shift(1)),
        lambda instance: bpc.blocking(instance, bpc.Shift(1)),
        lambda instance: bpc.deliver(instance, bpc.Shift(1), bpc.Fleet(1)),
    ],
)
def test_what_takes_whole_orders_says_so(call):
    with pytest.raises(bpc.InputError, match="takes whole orders, but these are cut into boxes"):
        call(bpc.read(SAMPLE))


def test_from_the_file_to_checked_pick_lists(tmp_path):
    printed = run("solve", SAMPLE, "--time-limit", 0.2, "--out", tmp_path).stdout
    assert "4 boxes in 2 batches" in printed
    assert "however the orders are packed" in printed
    assert "7/2" in (tmp_path / "pick-lists.csv").read_text("utf-8")
    assert "however it packs the boxes" in (tmp_path / "report.html").read_text("utf-8")
    assert json.loads(run("check", SAMPLE, tmp_path / "plan.json", "--json").stdout)["valid"]
    assert bpc.plot.tours(bpc.read(SAMPLE), bpc.read_plan(tmp_path / "plan.json")).axes


def test_a_single_tour_ignores_the_boxes(tmp_path):
    instance = bpc.read(SAMPLE)
    result = bpc.route(instance)
    assert (result.cost, result.batches[0].orders) == (320, ("7", "8"))
    bpc.write_report(instance, result, tmp_path)


def test_a_published_wave_gets_well_below_the_listed_plan():
    file = SHARED / "happychic" / "instances" / "instance_0116_131948_Z1.txt.xz"
    if not file.exists():
        pytest.skip("the public benchmarks are not here")
    result = solve_until(bpc.read(file), 0.8 * 84_000)
    assert result.cost <= 0.8 * 84_000
