"""A plug-in's answers are checked, and its exceptions pass unchanged."""

import math
import traceback
from itertools import combinations
from random import Random

import pytest

import bpc
from bpc.plugins.guarded_branching import _lost_plans
from pricing.searches import ExactSearch
from tests.support.brute_force import respects
from tests.support.strategies import cases

INSTANCE = bpc.generate(orders=18, capacity=20, seed=0)
D = bpc.Decisions


@pytest.fixture(scope="module")
def best():
    return bpc.solve(INSTANCE).cost


def answering(answer):
    class Mine:
        def price(self, problem):
            return answer(problem) if callable(answer) else answer

        separate = branch = price

    return Mine


def solve(**parts):
    return bpc.solve(INSTANCE, **{"enumeration": False, "cuts": "none", **parts})


def accounts(result):
    return {part.name: part for part in result.statistics.components}


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "returned None"),
        ([range(18)], "more than the cart's capacity of 20"),
        ([[]], "one or more order indices"),
        ([[18]], "from 0 to 17"),
        ([[-1]], "from 0 to 17"),
        ([["0"]], "order indices"),
        ([0, 1], "0 as a batch"),
        ([[1, 1]], "twice"),
        (bpc.PricingResult([], math.nan), "the bound nan"),
        (bpc.PricingResult([], 0.0), "unsound bound 0"),
        (bpc.PricingResult([[0]], -1e-3), "unsound bound -0.001"),
        (bpc.PricingResult([], math.inf), "unsound bound inf"),
        (lambda problem: problem.decisions.apart, "keeps apart"),
        (lambda problem: [pair[:1] for pair in problem.decisions.together], "keeps together"),
    ],
)
def test_a_pricer_s_false_answer_is_named(answer, message):
    with pytest.raises(bpc.PluginError, match=f"the pricer Mine .*{message}"):
        solve(pricers=[answering(answer)], branching="ryan-foster")


@pytest.mark.parametrize(
    "answer", [[], lambda problem: problem.support, bpc.PricingResult([], -math.inf)]
)
def test_a_useless_pricer_does_no_harm(answer, best):
    result = solve(pricers=answering(answer))
    assert (result.status, result.cost) == ("optimal", best)
    assert accounts(result)["pricer Mine"].calls == accounts(result)["pricer exact-search"].calls


def test_an_exact_plug_in_does_all_the_pricing(best):
    result = solve(pricers=[answering(ExactSearch().price)])
    assert (result.status, result.cost) == ("optimal", best)
    assert accounts(result)["pricer Mine"].found >= result.statistics.columns > 0
    assert accounts(result)["bound check"].calls > 0
    assert "pricer exact-search" not in accounts(result)


def test_pricers_run_in_the_order_given_and_are_counted_apart():
    calls = accounts(solve(pricers=[answering([]), "vnd", answering([])]))
    assert calls["pricer Mine"].calls == calls["pricer vnd"].calls > calls["pricer Mine (3)"].calls


def test_changing_the_duals_harms_only_the_plug_in(best):
    def vandalise(problem):
        problem.duals[:] = 0
        return []

    assert solve(pricers=[answering(vandalise)]).bound == best


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        ((0, 1, 2), "objects of bpc.Cut"),
        (bpc.Cut((0, 0), (1, 1), (2,), upper=1), "distinct indices"),
        (bpc.Cut((0, 18), (1, 1), (2,), upper=1), "distinct indices"),
        (bpc.Cut((0, 1), (1,), (2,), upper=1), "a weight for each order"),
        (bpc.Cut((0, 1), (0.5, 0.5), (1,), upper=1), "positive integers"),
        (bpc.Cut((0, 1), (1, 1), (0,), upper=1), "positive integers"),
        (bpc.Cut((0, 1), (1, 1), (2,)), "a lower or an upper side"),
        (bpc.Cut(tuple(range(18)), (1,) * 18, (2,), upper=1), "cuts off the plan"),
        (bpc.Cut((0, 1), (1, 1), (2,), lower=1), "cuts off the plan"),
    ],
)
def test_a_false_cut_is_named(cut, message):
    with pytest.raises(bpc.PluginError, match=f"the cut family Mine .*{message}"):
        solve(cuts=[answering([cut])])


def test_a_family_s_cuts_are_used(best):
    def every_triple(solution):
        return [
            bpc.Cut(list(orders), [1, 1, 1], [2], upper=1) for orders in combinations(range(18), 3)
        ]

    result = solve(cuts=[answering(every_triple)])
    assert (result.status, result.cost) == ("optimal", best)
    assert 0 < result.statistics.cuts < 18 * 17 * 16 / 6


def fractional_pairs(solution):
    share = solution.togetherness
    return [pair for pair in combinations(range(18), 2) if 0.01 < share[pair] < 0.99]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (None, "returned None"),
        ([D(apart=[(0, 1)])], "a tuple of bpc.Decisions"),
        ([(D(together=(0, 1)), D(apart=(0, 1)))], "pairs of"),
        ([(D(), D())], "keeps the fractional solution"),
        (lambda solution: [[D(apart=fractional_pairs(solution)[:1])]], "lose the plans"),
        ([(D(max_batches=1), D(min_batches=12))], "lose the plans"),
        ([()], "lose the plans"),
    ],
)
def test_a_false_branching_is_named(answer, message):
    with pytest.raises(bpc.PluginError, match=f"the branching rule Mine .*{message}"):
        solve(branching=[answering(answer)])


def test_a_rule_with_three_children(best):
    def three_ways(solution):
        a, b = fractional_pairs(solution)[0], fractional_pairs(solution)[-1]
        yield D(together=[a]), D(apart=[a, b]), D(apart=[a], together=[b])

    result = solve(branching=[answering(three_ways), "batch-count"])
    assert (result.status, result.cost) == ("optimal", best)
    assert accounts(result)["branching Mine"].found > 0


def partitions(orders):
    if not orders:
        yield []
        return
    for rest in partitions(orders[1:]):
        yield [[orders[0]], *rest]
        for index in range(len(rest)):
            yield [*rest[:index], [orders[0], *rest[index]], *rest[index + 1 :]]


@cases(200)
def test_lost_plans_against_all_partitions(seed):
    rng = Random(seed)

    def draw():
        pairs = [tuple(rng.sample(range(4), 2)) for _ in range(rng.randint(1, 2))]
        split = rng.randint(0, len(pairs))
        return D(tuple(pairs[:split]), tuple(pairs[split:]))

    def holds(decisions, plan):
        return all(respects(decisions, batch) for batch in plan)

    node, children = draw(), [draw() for _ in range(rng.randint(1, 6))]
    plans = [plan for plan in partitions([0, 1, 2, 3]) if holds(node, plan)]
    lost = any(not any(holds(child, plan) for child in children) for plan in plans)
    assert (_lost_plans(node, children, 4) is not None) == lost


@pytest.mark.parametrize("part", ["pricers", "cuts", "branching"])
@pytest.mark.parametrize("lazy", [False, True])
def test_an_exception_keeps_its_type_and_traceback(part, lazy):
    def at_once(_):
        raise KeyError("mine")

    def on_the_way(_):
        yield at_once(_)

    with pytest.raises(KeyError, match="mine") as caught:
        solve(**{part: [answering(on_the_way if lazy else at_once)]})
    assert traceback.extract_tb(caught.value.__traceback__)[-1].name == "at_once"
    assert caught.value.__notes__ == ["Raised by the plug-in Mine."]
