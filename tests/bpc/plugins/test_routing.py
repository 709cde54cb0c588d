"""The user's own routing as `policy`. The soak compares its optima with the brute force."""

import _thread
import time
from dataclasses import replace
from random import Random

import pytest

import bpc
from bpc.heuristics.plan_search import PlanSearch
from bpc.plans.result import place_of
from bpc.plugins.blame import raised_by_plugin
from bpc.plugins.routing import policy_of
from bpc.running.standing import Standing
from instances.model import from_ticks
from pricing.oracle import Oracle
from pricing.routing.engines import own
from tests.support.any_floor import random_wave
from tests.support.own_routing import InTurn, OwnBruteForce, Returns

LAYOUT = bpc.Layout([0, 3, 6, 9], [0, 10], (0, -1))
BINS = [bpc.Location(f"s{n}", 3 * (n % 4), 1 + n) for n in range(8)]
ORDERS = [
    bpc.Order(f"o{n}", [f"s{n}", f"s{(3 * n + 1) % 8}"], due=5 + n, customer=(n, 1))
    for n in range(8)
]
WAVE = bpc.Instance(LAYOUT, BINS, ORDERS, max_orders=3)
SHIFT, BRIEF = bpc.Shift(2), {"time_limit": 0.1}


def length_of(batch):
    stops = {*map(place_of, batch.picks)}
    return 2 + 2 * max(x for x, _ in stops) + 2 * sum(y for _, y in stops)


def batch_of(instance, policy):
    return [bpc.best_batch(instance, [30] * len(instance.orders), policy=policy).batch]


USES = {
    "solve": lambda wave, policy: bpc.solve(wave, policy=policy).batches,
    "savings": lambda wave, policy: bpc.solve(wave, policy=policy, method="savings").batches,
    "route": lambda wave, policy: bpc.route(wave, policy=policy).batches,
    "best_batch": batch_of,
    "compare": lambda wave, policy: (
        bpc.compare(wave, policy=policy, **BRIEF).rows[1].result.batches
    ),
    "schedule": lambda wave, policy: bpc.schedule(wave, SHIFT, policy=policy, **BRIEF).batches,
    "blocking": lambda wave, policy: bpc.blocking(wave, SHIFT, policy=policy, **BRIEF).batches,
    "deliver": lambda wave, policy: (
        bpc.deliver(wave, SHIFT, bpc.Fleet(2), policy=policy, **BRIEF).batches
    ),
}


@pytest.mark.parametrize("use", USES)
def test_it_routes_wherever_a_policy_is_taken(use):
    batches = USES[use](WAVE, Returns)
    assert [batch.length for batch in batches] == [*map(length_of, batches)] != []


def test_its_plan_is_saved_opened_and_reported(tmp_path):
    result = bpc.solve(WAVE, policy="tests.support.own_routing:Returns")
    assert (result.status, result.policy) == ("optimal", "Returns")
    bpc.write_report(WAVE, result, tmp_path)
    assert "routing policy Returns" in (tmp_path / "report.html").read_text("utf-8")
    bpc.check(WAVE, opened := bpc.read_plan(tmp_path / "plan.json"))
    assert (opened.policy, opened.batches) == ("Returns", result.batches)
    assert bpc.solve(WAVE, policy=Returns, initial=opened, time_limit=0).cost == result.cost


@pytest.mark.parametrize(
    "call",
    [
        lambda: bpc.solve(WAVE, policy=Returns, method="compact"),
        lambda: bpc.solve(WAVE, policy=Returns, pricers="mip"),
        lambda: bpc.solve(random_wave(Random(0), "obstacles"), policy=Returns),
        lambda: bpc.route(WAVE, policy=Returns, method="steiner"),
        lambda: bpc.route(WAVE, policy=Returns, parking=bpc.Parking(2, 0.5)),
        lambda: bpc.state_space(WAVE, policy=Returns),
    ],
)
def test_what_needs_a_built_in_policy_says_so(call):
    with pytest.raises(bpc.InputError, match=r"Returns.*\. Use "):
        call()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"tour": None}, "not a routing policy"),
        ({"is_monotone": None}, "does not say whether it is monotone"),
        ({"is_monotone": lambda self: False}, "does not say whether it is monotone"),
        ({"name": "optimal"}, "another name"),
    ],
)
def test_a_class_that_is_no_routing_is_refused(members, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.solve(WAVE, policy=type("Mine", (Returns,), members))


def spoilt(change):
    """Only tours with three stops are changed, for which a kernel asks."""

    class Mine(Returns):
        def tour(self, layout, stops):
            path = super().tour(layout, stops)
            return change(path) if len(stops) == 3 else path

    return Mine


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda path: path[:2] + path[5:], "misses the stop"),
        (lambda path: [*path[:2], (0, 5), (3, 5), (3, 0), *path[1:]], r"\(0, 5\) to \(3, 5\), wh"),
        (lambda path: [*path[:2], (3, 10), (3, 0), *path[1:]], "no walkway"),
        (lambda path: [*path[:2], (0, 11), *path[1:]], "no walkway"),
        (lambda path: [*path[:2], (0, 0.25), *path[1:]], r"turns back at \(0, 0.25\)"),
        (lambda path: path[1:], "does not start at the depot"),
        (lambda path: path[:-1], r"ends at \(0, 0\)"),
        (lambda path: [*path, "door"], "'door', which is not a point"),
        (lambda path: [*path, (0, float("nan"))], "not a point"),
        (lambda path: 42, "is 42, not a list"),
    ],
)
def test_a_wrong_tour_gets_one_clear_error(change, message):
    with pytest.raises(bpc.PluginError, match=f"the routing Mine returned a wrong .*{message}"):
        bpc.solve(WAVE, policy=spoilt(change))


@pytest.mark.parametrize("form", ["directed", "aisles"])
def test_no_tour_goes_against_a_one_way_sign(form):
    class Backwards(InTurn):
        def tour(self, layout, stops):
            path = super().tour(layout, stops)
            return [*path, *path[::-1], *path]

    wave = random_wave(Random(0), form)
    if form == "aisles":
        wave = replace(WAVE, layout=replace(LAYOUT, one_way=["up", "down"] * 2))
    with pytest.raises(bpc.PluginError, match="no walkway leads straight in that direction"):
        bpc.solve(wave, policy=Backwards(wave, True))


@pytest.mark.parametrize("settings", [{}, {"pricers": "search", "heuristics": False}])
def test_a_false_claim_to_be_monotone_is_an_error(settings):
    detour = spoilt(lambda path: [*path[:2], *[(9, 0), (0, 0)] * 5, *path[1:]])
    with pytest.raises(bpc.PluginError, match=r"Mine is not monotone: it walks \d+ .* but only"):
        bpc.solve(WAVE, policy=detour, **settings)
    detour.is_monotone = False
    assert bpc.solve(WAVE, policy=detour, **settings).status == "optimal"


def test_two_lengths_for_the_same_stops_are_an_error():
    class Tiring(Returns):
        is_monotone, laps = False, 0

        def tour(self, layout, stops):
            self.laps += 1
            return [*[layout.depot, (0, 0)] * self.laps, *super().tour(layout, stops)]

    with pytest.raises(bpc.PluginError, match="for the same stops"):
        bpc.solve(WAVE, policy=Tiring)


@pytest.mark.parametrize("kind", [KeyError, KeyboardInterrupt])
@pytest.mark.parametrize("use", ["solve", "savings", "best_batch", "schedule", "check_pricer"])
def test_its_own_exception_passes_as_it_is(use, kind):
    error = kind("mine")

    def fail(path):
        raise error

    uses = USES | {
        "check_pricer": lambda wave, policy: bpc.check_pricer("vnd", wave, policy=policy)
    }
    with pytest.raises(kind) as raised:
        uses[use](WAVE, spoilt(fail))
    assert raised.value is error
    assert raised_by_plugin(error) == (kind is KeyError)


def test_ctrl_c_ends_the_test_bench_at_once_and_a_solve_with_a_plan():
    pressed = []

    def press(path):
        if not pressed:
            pressed.append(_thread.interrupt_main())
        return path

    with pytest.raises(KeyboardInterrupt):
        bpc.check_pricer("vnd", WAVE, policy=spoilt(press))
    pressed.clear()

    class Waiting:
        def price(self, problem):
            press(None)
            while not problem.deadline.expired:
                time.sleep(0.01)
            return ()

    assert bpc.solve(WAVE, policy=Returns, pricers=Waiting, heuristics=False).interrupted


@pytest.mark.parametrize("is_monotone", [True, False])
def test_a_single_tour_s_bound_holds_with_a_choice_of_bins(is_monotone):
    for seed in range(8):
        wave = random_wave(Random(seed), "two-way", 1, per_cart=None)
        routing = InTurn(wave, is_monotone, seed)
        result = bpc.route(wave, policy=routing)
        best = OwnBruteForce(wave, routing).optimum_unit_by_unit()
        assert result.bound <= best <= result.cost
        assert result.status == "optimal" or not is_monotone


def test_with_many_choices_a_quick_choice_stands_in(monkeypatch):
    wave = random_wave(Random(1), "two-way", 8)
    routing = InTurn(wave, True)
    monkeypatch.setattr(own, "_QUICK_CART", 0)
    best = OwnBruteForce(wave, routing).optimum()
    result = bpc.solve(wave, policy=routing)
    assert (result.status, result.cost) == ("optimal", best)
    assert "backtracking" not in {part.name for part in result.statistics.components}
    monkeypatch.setattr(own.OwnEngine, "proves", lambda *_: False)
    result = bpc.solve(wave, policy=routing, **BRIEF)
    assert (result.bound or 0) <= best <= result.cost


def test_the_work_of_local_search_counts_each_tour_that_a_choice_of_bins_takes():
    oracle = Oracle(bpc.example(), policy=policy_of(Returns))
    search = PlanSearch(oracle, Standing(oracle), 0)
    before = oracle.quick.work
    search.run(1e7)
    assert 0 < oracle.quick.work - before < 3 * search.work


def test_an_order_without_profit_may_shorten_the_best_batch():
    """Only that order has a choice of bins."""

    class Erratic(Returns):
        is_monotone = False

        def tour(self, layout, stops):
            return [layout.depot, (0, 0)] * 20 * (len(stops) == 1) + super().tour(layout, stops)

    bins = [bpc.Location("a", 0, 1), bpc.Location("b", 0, 2), bpc.Location("b", 0, 3)]
    wave = bpc.Instance(LAYOUT, bins, [bpc.Order("a", ["a"]), bpc.Order("b", ["b"])])
    best = bpc.best_batch(wave, {"a": 50}, policy=Erratic)
    assert best.profit == 50 - 8


def test_boxes_are_carried_on_its_tours():
    floor = bpc.Layout([0, 3], [0, 10], (0, 0), one_way=["up", "down"], end=(3, 0))
    bins = [bpc.Location(f"s{n}", 0, 1 + n) for n in range(4)]
    boxes = bpc.Boxes({at.sku: (1, 1) for at in bins}, max_weight=2)
    orders = [bpc.Order(id, [at.sku for at in bins]) for id in "ab"]
    wave = bpc.Instance(floor, bins, orders, max_orders=2, boxes=boxes)
    routing = InTurn(wave, True, 3)
    result = bpc.solve(wave, policy=routing, **BRIEF)
    for batch in result.batches:
        assert batch.length == from_ticks(routing.ticks({*map(place_of, batch.picks)}))
