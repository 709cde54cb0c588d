"""The user's own primal heuristic runs, and what it proposes is checked."""

import pytest

import bpc
from tests.bpc.plugins.test_guards import INSTANCE, accounts, solve


def proposing(answer):
    class Mine:
        def propose(self, solution):
            return answer(solution) if callable(answer) else answer

    return Mine


@pytest.mark.parametrize(
    "rules", [{}, {"tour_cost": 7, "together": [[INSTANCE.orders[n].id for n in (0, 3)]]}]
)
def test_its_plan_becomes_the_best(rules):
    best = bpc.solve(INSTANCE, **rules)

    def oracle_s(solution):
        solution.values[:] = solution.duals[:] = 0  # which must not reach the solver
        index = {order.id: at for at, order in enumerate(solution.oracle.instance.orders)}
        return ([index[id] for id in batch.orders if id in index] for batch in best.batches)

    result = solve(heuristics=[proposing(oracle_s)], **rules)
    assert (result.status, result.cost) == ("optimal", best.cost)
    assert accounts(result)["heuristic Mine"].found == 1
    assert [name for name in accounts(result) if name.startswith("heur")] == ["heuristic Mine"]


def test_it_may_run_beside_ours_and_propose_nothing():
    found = accounts(solve(heuristics=["built-in", proposing(None)]))
    assert found["heuristic Mine"].calls > found["heuristic Mine"].found == 0
    assert "heuristic local-search" in found


SINGLES = [[order] for order in range(18)]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (7, "returned 7. Return a list of batches"),
        ([range(18)], "more than the cart's capacity"),
        (SINGLES[1:], "order 0 in 0 batches"),
        ([*SINGLES, [3]], "order 3 in 2 batches"),
        ([*SINGLES, [18]], "from 0 to 17"),
        ([*SINGLES, []], "one or more order indices"),
        (range(18), "0 as a batch"),
    ],
)
def test_what_is_no_plan_is_an_error(answer, message):
    with pytest.raises(bpc.PluginError, match=f"the heuristic Mine .*{message}"):
        solve(heuristics=proposing(answer))


def test_its_own_exception_passes_as_it_is():
    with pytest.raises(ZeroDivisionError):
        solve(heuristics=proposing(lambda solution: 1 / 0))


def test_a_method_that_would_never_ask_it_says_so():
    with pytest.raises(bpc.InputError, match="runs no heuristic of yours"):
        bpc.solve(INSTANCE, method="heuristic", heuristics=[proposing(None)])
